package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.FileFinder;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.DetectorSpec;
import org.wimpscope.jobs.study.Study;

/**
 * What an analysis will read.
 *
 * @param ignored files in the folders that are no data
 * @param ruledOut files in year= or date= folders outside the time range of all their detectors
 */
public record ArchivePlan(List<Entry> entries, List<DataFile> ignored, List<DataFile> ruledOut) {
  /** A file and the passes over it. */
  public record Entry(DataFile file, List<Pass> passes) {}

  /** How one file was matched. */
  private static final class Match {
    private final DataFile file;
    private final Set<String> owners = new HashSet<>();
    private boolean shared;
    private boolean isData;
    private boolean isNamed;
    private @Nullable Long timeOrigin;

    /** Named by a folder below what the user spelled out, so not chosen by the user. */
    private @Nullable String folder;

    Match(DataFile file) {
      this.file = file;
    }
  }

  /** Lists the files; opens none. Whatever lies in the excluded folders is passed over. */
  public static ArchivePlan of(Storage storage, Study study, List<String> excludedFolders) {
    List<DetectorSpec> detectors =
        study.detectors().stream().filter(each -> each.binned() == null).toList();
    Map<String, Match> matches = new TreeMap<>();
    Map<String, List<FileFinder.Found>> listings = new HashMap<>();
    for (DetectorSpec detector : detectors) {
      if (detector.events().isEmpty() && study.sharedEvents().isEmpty()) {
        throw study.error(
            detector,
            "has no data: give `events`, `counts`, `rates` or `histogram`, or `events` for all"
                + " detectors");
      }
      for (Study.Source source : detector.events()) {
        listings
            .computeIfAbsent(source.pattern(), key -> find(storage, source, excludedFolders))
            .forEach(
                found -> {
                  Match match = note(matches, found, source);
                  String folder =
                      Partitions.value(
                          "detector", found.file().path().substring(found.root().length()));
                  if (folder == null || folder.equals(detector.name())) {
                    match.owners.add(detector.name());
                  }
                  match.folder = folder == null ? match.folder : folder;
                });
      }
    }
    for (Study.Source source :
        detectors.isEmpty() ? List.<Study.Source>of() : study.sharedEvents()) {
      find(storage, source, excludedFolders)
          .forEach(found -> note(matches, found, source).shared = true);
    }
    Set<String> tables = study.namedFiles();
    Stream.concat(
            study.sharedEvents().stream(),
            detectors.stream().flatMap(each -> each.events().stream()))
        .forEach(source -> tables.remove(source.pattern()));
    ArchivePlan plan = new ArchivePlan(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Map<List<Object>, List<Pass>> known = new HashMap<>();
    for (Match match : matches.values()) {
      if (!match.isData || tables.contains(match.file.path())) {
        plan.ignored.add(match.file);
      } else {
        plan.add(match, detectors, known);
      }
    }
    return plan;
  }

  private static Match note(
      Map<String, Match> matches, FileFinder.Found found, Study.Source source) {
    Match match = matches.computeIfAbsent(found.identity(), key -> new Match(found.file()));
    if (match.isNamed && !Objects.equals(match.timeOrigin, source.timeOrigin())) {
      throw InputException.at(
          source.studyFile(),
          source.line(),
          "events: "
              + Storage.display(found.file().path())
              + " is named twice, with different time origins");
    }
    match.isNamed = true;
    match.timeOrigin = source.timeOrigin();
    match.isData |= found.isData();
    return match;
  }

  private static List<FileFinder.Found> find(
      Storage storage, Study.Source source, List<String> excludedFolders) {
    List<FileFinder.Found> found =
        new FileFinder(storage)
            .find(source.pattern()).stream()
                .filter(
                    each ->
                        excludedFolders.stream()
                            .noneMatch(
                                folder ->
                                    folder.startsWith(each.root() + "/")
                                        && each.file().path().startsWith(folder + "/")))
                .toList();
    if (found.stream().noneMatch(FileFinder.Found::isData)) {
      throw InputException.at(
          source.studyFile(),
          source.line(),
          "events: no such file, or no data file in or matching "
              + Storage.display(source.pattern()));
    }
    return found;
  }

  /**
   * Files that are read alike share their passes, which keeps the plan of a large archive small.
   */
  private void add(Match match, List<DetectorSpec> detectors, Map<List<Object>, List<Pass>> known) {
    String folder = match.shared ? Partitions.value("detector", match.file.path()) : match.folder;
    List<DetectorSpec> takers =
        detectors.stream()
            .filter(
                each ->
                    match.owners.contains(each.name())
                        || (match.shared && (folder == null || folder.equals(each.name()))))
            .map(each -> match.timeOrigin == null ? each : each.withTimeOrigin(match.timeOrigin))
            .toList();
    Span span = Partitions.span(match.file.path());
    if (!takers.isEmpty()
        && takers.stream()
            .allMatch(
                each ->
                    each.timeRange().last() < span.first()
                        || each.timeRange().first() > span.last())) {
      ruledOut.add(match.file);
      return;
    }
    Set<String> names = takers.stream().map(DetectorSpec::name).collect(Collectors.toSet());
    Set<String> owners =
        folder != null ? names : match.owners.isEmpty() ? Pass.soleOwner(takers) : match.owners;
    entries.add(
        new Entry(
            match.file,
            known.computeIfAbsent(
                List.of(
                    names,
                    owners,
                    Optional.ofNullable(folder),
                    Optional.ofNullable(match.timeOrigin)),
                key ->
                    takers.isEmpty()
                        ? List.of(Pass.counting(requireNonNull(folder)))
                        : Pass.over(takers, owners, folder == null))));
  }
}
