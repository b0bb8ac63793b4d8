package org.wimpscope.jobs.archive;

import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.lang3.StringUtils;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.FileFinder;
import org.wimpscope.jobs.io.ManagedTable;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.data.EventSource;

/** Finds what a study's `events` name, and notes who named each file. */
final class Matches {
  /** How one file, or one table of a data source, was matched. */
  static final class Match {
    final FileFinder.Found found;
    final EventSource source;
    final Set<String> owners = new HashSet<>();
    boolean isShared;
    boolean isData;

    /** The part of its path whose folders may say whose the rows are. */
    String scope = "";

    Match(FileFinder.Found found, EventSource source) {
      this.found = found;
      this.source = source;
    }
  }

  /** A match, under the name by which one entry found it. */
  private record Named(FileFinder.Found found, Match match) {}

  /** Spark's own data sources, which read whatever lies in a folder. */
  private static final Set<String> LOOSE =
      Set.of("parquet", "orc", "csv", "json", "avro", "text", "xml");

  private final FileFinder finder;
  private final List<String> excludedFolders;
  private final Map<String, Match> matches = new TreeMap<>();
  private final Map<List<Object>, List<Named>> listings = new HashMap<>();

  /** Whatever lies in the excluded folders is passed over. */
  Matches(FileFinder finder, List<String> excludedFolders) {
    this.finder = finder;
    this.excludedFolders = excludedFolders;
  }

  /** In order of name. */
  Collection<Match> all() {
    return matches.values();
  }

  /** A folder that the user spelled out was chosen for this detector, whatever its name. */
  void addOwn(EventSource source, String detector) {
    for (Named named : listing(source)) {
      Match match = named.match;
      String below = named.found.belowRoot();
      String folder = below.contains("=") ? Partitions.value("detector", below) : null;
      if (folder == null || folder.equals(detector)) {
        match.owners.add(detector);
      }
      match.scope = below.length() > match.scope.length() ? below : match.scope;
    }
  }

  /** All folders count here, but those that the study file lies in too. */
  void addShared(EventSource source) {
    for (Named named : listing(source)) {
      Match match = named.match;
      String path = named.found.file().path();
      String common = StringUtils.getCommonPrefix(path, source.studyFile());
      match.isShared = true;
      match.scope =
          path.substring(
              Math.max(0, Math.min(common.lastIndexOf('/'), named.found.root().length())));
    }
  }

  private List<Named> listing(EventSource source) {
    return listings.computeIfAbsent(
        List.of(
            source.pattern(),
            Optional.ofNullable(source.timeOrigin()),
            Optional.ofNullable(source.format())),
        key ->
            (source.format() == null ? files(source) : List.of(table(source, source.format())))
                .stream().map(found -> new Named(found, note(found, source))).toList());
  }

  private Match note(FileFinder.Found found, EventSource source) {
    Match match =
        matches.computeIfAbsent(
            found.identity() + (source.format() == null ? "" : "\n" + source.format()),
            key -> new Match(found, source));
    if (!Objects.equals(match.source.timeOrigin(), source.timeOrigin())) {
      throw source.error(
          Storage.display(found.file().path()) + " is named twice, with different time origins");
    }
    match.isData |= found.isData();
    return match;
  }

  private List<FileFinder.Found> files(EventSource source) {
    List<FileFinder.Found> found =
        finder.find(source.pattern()).stream()
            .filter(
                each ->
                    excludedFolders.stream()
                        .noneMatch(
                            folder ->
                                folder.startsWith(each.root() + "/")
                                    && each.file().path().startsWith(folder + "/")))
            .toList();
    if (found.stream().noneMatch(FileFinder.Found::isData)) {
      throw source.error(
          "no such file, or no data file in or matching " + Storage.display(source.pattern()));
    }
    return found;
  }

  /** Refuses a data source that would read a managed table's files as they lie. */
  private FileFinder.Found table(EventSource source, EventSource.Format format) {
    ManagedTable table = finder.tableAround(source.pattern());
    if (LOOSE.contains(format.name().toLowerCase(Locale.ROOT))
        && !(table != null
            && table.isReadBy(format.name())
            && FileFinder.isFolderOf(table, source.pattern()))) {
      files(source);
    } else if (table != null && !table.isReadBy(format.name())) {
      throw table.refusal();
    }
    return new FileFinder.Found(new DataFile(source.pattern(), 0, 0), source.pattern(), true);
  }
}
