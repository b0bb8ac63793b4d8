package org.wimpscope.jobs.archive;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.FileFinder;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.EventSource;
import org.wimpscope.jobs.study.tables.Layout;

/**
 * What an analysis will read.
 *
 * @param tables what goes through Spark's data sources
 * @param ignored files and folders that are passed over
 * @param ruledOut files in year= or date= folders outside the time range of all their detectors
 */
public record ArchivePlan(
    List<Entry> entries, List<Table> tables, List<DataFile> ignored, List<DataFile> ruledOut) {
  /** Endings of files that hold some bytes even when they hold no rows. */
  private static final Pattern NEVER_EMPTY =
      Pattern.compile(
          "(?i).*\\.(parquet|parq|pq|orc|root|h5|hdf5?|lh5|npy|xlsx|zip|gz|bz2|xz|zst)");

  private static final int NAMED = 3;

  /** For rows that come from no files. */
  public static final ArchivePlan NONE =
      new ArchivePlan(List.of(), List.of(), List.of(), List.of());

  /** A file and the passes over it. */
  public record Entry(DataFile file, List<Pass> passes) {}

  /** A table of a data source and the passes over it. */
  public record Table(EventSource source, List<Pass> passes) {}

  /** Lists the files; opens none. Whatever lies in the excluded folders is passed over. */
  public static ArchivePlan of(Storage storage, Study study, List<String> excludedFolders) {
    return of(
        storage,
        study,
        study.detectors().stream().filter(each -> each.binned() == null).toList(),
        study.sharedEvents(),
        excludedFolders);
  }

  /** The same of some samples of backgrounds, each for another detector. */
  public static ArchivePlan ofSamples(Storage storage, Study study, List<DetectorSpec> samples) {
    return of(storage, study, samples, List.of(), List.of());
  }

  private static ArchivePlan of(
      Storage storage,
      Study study,
      List<DetectorSpec> detectors,
      List<EventSource> shared,
      List<String> excludedFolders) {
    Set<String> others = study.namedFiles();
    Matches matches;
    try (FileFinder finder = new FileFinder(storage)) {
      matches = new Matches(finder, excludedFolders);
      for (DetectorSpec detector : detectors) {
        if (detector.events().isEmpty() && shared.isEmpty()) {
          throw study.error(
              detector,
              "has no data: give `events`, `counts`, `rates` or `histogram`, or `events` for all"
                  + " detectors");
        }
        for (EventSource source : detector.events()) {
          matches.addOwn(source, detector.name());
          others.remove(source.pattern());
        }
      }
      for (EventSource source : detectors.isEmpty() ? List.<EventSource>of() : shared) {
        matches.addShared(source);
        others.remove(source.pattern());
      }
    }
    ArchivePlan plan =
        new ArchivePlan(new ArrayList<>(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Map<List<Object>, List<Pass>> known = new HashMap<>();
    for (Matches.Match match : matches.all()) {
      if (!match.isData || others.contains(match.found.file().path())) {
        plan.ignored.add(match.found.file());
      } else {
        plan.add(match, detectors, known);
      }
    }
    return plan;
  }

  /**
   * Files that are read alike share their passes, which keeps the plan of a large archive small.
   */
  private void add(
      Matches.Match match, List<DetectorSpec> detectors, Map<List<Object>, List<Pass>> known) {
    DataFile file = match.found.file();
    String folder = Partitions.value("detector", match.scope);
    List<DetectorSpec> takers =
        detectors.stream()
            .filter(
                each ->
                    match.owners.contains(each.name())
                        || (match.isShared && (folder == null || folder.equals(each.name()))))
            .toList();
    Span span = Partitions.span(match.found.belowRoot());
    if (!takers.isEmpty()
        && takers.stream()
            .allMatch(
                each ->
                    each.timeRange().last() < span.first()
                        || each.timeRange().first() > span.last())) {
      ruledOut.add(file);
      return;
    }
    Set<String> names = takers.stream().map(DetectorSpec::name).collect(Collectors.toSet());
    Set<String> owners =
        folder != null ? names : match.owners.isEmpty() ? Pass.soleOwner(takers) : match.owners;
    Map<Layout, Layout> layouts = new HashMap<>();
    takers.forEach(each -> layouts.computeIfAbsent(each.layout(), layout -> adapt(layout, match)));
    List<Pass> passes =
        known.computeIfAbsent(
            List.of(names, owners, Optional.ofNullable(folder), layouts),
            key ->
                takers.isEmpty()
                    ? List.of(Pass.counting(requireNonNull(folder)))
                    : Pass.over(
                        takers.stream()
                            .map(
                                each -> each.withLayout(requireNonNull(layouts.get(each.layout()))))
                            .toList(),
                        owners,
                        folder == null));
    if (match.source.format() == null) {
      entries.add(new Entry(file, passes));
    } else {
      tables.add(new Table(match.source, passes));
    }
  }

  private static Layout adapt(Layout layout, Matches.Match match) {
    Layout placed =
        layout.inFolders(Partitions.of(match.scope), Partitions.of(match.found.file().path()));
    Long origin = match.source.timeOrigin();
    return origin == null ? placed : placed.withTimeOrigin(origin);
  }

  public List<DataFile> files() {
    return entries.stream().map(Entry::file).toList();
  }

  /** The path of each file, then of each table: a tally knows them by their place here. */
  public List<String> paths() {
    return Stream.concat(
            entries.stream().map(entry -> entry.file().path()),
            tables.stream().map(table -> table.source().pattern()))
        .toList();
  }

  /** About files whose events may be lost. */
  public List<String> warnings() {
    return remark(
        entries.stream()
            .map(Entry::file)
            .filter(file -> file.length() == 0 && NEVER_EMPTY.matcher(file.name()).matches()),
        "have no bytes at all, as after a failed write, so their events may be lost; write them"
            + " again or remove them");
  }

  /** About the state of the archive during this run. */
  public List<String> notes() {
    return remark(
        ignored.stream().filter(file -> FileFinder.isUnfinished(file.name())),
        "are unfinished copies, and were passed over; run again once they are whole");
  }

  private static List<String> remark(Stream<DataFile> files, String what) {
    List<String> paths = files.map(file -> Storage.display(file.path())).toList();
    return paths.isEmpty()
        ? List.of()
        : List.of(
            paths.size()
                + " file(s) "
                + what
                + ": "
                + paths.stream().limit(NAMED).collect(Collectors.joining(", "))
                + (paths.size() > NAMED ? ", ..." : ""));
  }
}
