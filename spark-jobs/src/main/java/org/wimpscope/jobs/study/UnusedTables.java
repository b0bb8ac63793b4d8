package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.study.yaml.Usage;
import org.wimpscope.jobs.table.Bearing;

/** The columns of a study's tables that no reading took. */
final class UnusedTables {
  private static final int MOST_LISTED = 20;

  /** Tables that are only drawn, or only name times. */
  private static final Pattern HARMLESS = Pattern.compile("limits\\.overlay\\..*|windows\\.time");

  private static final Pattern KEY = Pattern.compile("detectors\\[(\\d+)\\]\\.(\\w+).*");

  private final Field root;

  /** Several entries may share a table's columns out. Each live time chooses its rows alone. */
  private final Collection<List<Usage.Reading>> tables;

  UnusedTables(Field root) {
    this.root = root;
    tables =
        root.home().usage().readings().stream()
            .collect(
                Collectors.groupingBy(
                    each ->
                        List.of(
                            each.file().path(),
                            String.valueOf(each.conventions().dataset()),
                            key(each).equals("live_time") ? each.columns().read() : ""),
                    LinkedHashMap::new,
                    Collectors.toList()))
            .values();
  }

  private static String key(Usage.Reading reading) {
    Matcher match = KEY.matcher(reading.entry().path());
    return match.matches() ? match.group(2) : "";
  }

  private static List<Integer> unread(List<Usage.Reading> table) {
    BitSet read = new BitSet();
    table.forEach(each -> read.or(each.columns().read()));
    return IntStream.range(0, titles(table).size()).filter(i -> !read.get(i)).boxed().toList();
  }

  private static List<String> titles(List<Usage.Reading> table) {
    return table.get(table.size() - 1).columns().titles();
  }

  private boolean isIgnored(Usage.Reading reading, int place) {
    Matcher match = KEY.matcher(reading.entry().path());
    String title = reading.columns().titles().get(place);
    return Stream.of(
            reading.entry(),
            match.matches()
                ? root.get("detectors").items().get(Integer.parseInt(match.group(1)) - 1)
                : root,
            root)
        .anyMatch(keys -> keys.isMap() && ColumnsReader.isIgnored(keys, title, place));
  }

  /** Those that no `ignore` lists. */
  private List<Integer> unaccounted(List<Usage.Reading> table) {
    return unread(table).stream()
        .filter(
            place ->
                table.stream()
                    .noneMatch(
                        each -> place < each.columns().titles().size() && isIgnored(each, place)))
        .toList();
  }

  List<String> lines() {
    List<String> lines = new ArrayList<>();
    for (List<Usage.Reading> table : tables) {
      List<String> names =
          unaccounted(table).stream()
              .map(
                  place ->
                      titles(table).get(place).isEmpty()
                          ? "column " + (place + 1)
                          : InputException.quote(titles(table).get(place)))
              .toList();
      if (!names.isEmpty()) {
        lines.add(
            UnusedInputs.listed(names) + " of " + Storage.display(table.get(0).file().path()));
      }
    }
    return lines;
  }

  void warn(Warnings warnings) {
    for (List<Usage.Reading> table : tables) {
      String file = Storage.display(table.get(0).file().path());
      table.stream()
          .map(each -> each.columns().note())
          .filter(Objects::nonNull)
          .forEach(note -> warnings.add(file, note));
      table.forEach(UnusedTables::refuseIgnoredButRead);
      List<Integer> left = unaccounted(table);
      table.stream()
          .filter(each -> !HARMLESS.matcher(each.entry().path()).matches())
          .findFirst()
          .ifPresent(reading -> warn(reading, unread(table), left, warnings));
    }
  }

  private static void refuseIgnoredButRead(Usage.Reading reading) {
    Field entry = reading.entry();
    if (entry.isMap() && !entry.get("ignore").isAbsent()) {
      for (int place : reading.columns().read().stream().toArray()) {
        if (ColumnsReader.isIgnored(entry, reading.columns().titles().get(place), place)) {
          throw entry
              .get("ignore")
              .error(
                  "lists column "
                      + (place + 1)
                      + ", which is read; choose another under `columns`");
        }
      }
    }
  }

  /** The errors of a column that is itself unread do not matter. */
  private void warn(
      Usage.Reading reading, List<Integer> unread, List<Integer> left, Warnings warnings) {
    String file = Storage.display(reading.file().path());
    List<String> titles = reading.columns().titles();
    Map<String, Integer> byPosition = reading.columns().byPosition();
    // That the first column comes first is no guess.
    if (byPosition.values().stream().anyMatch(place -> place > 0) && !left.isEmpty()) {
      warnings.add(
          file,
          "it has "
              + titles.size()
              + " columns and no header, so they were taken by their places: "
              + byPosition.entrySet().stream()
                  .map(each -> each.getKey() + " from column " + (each.getValue() + 1))
                  .collect(Collectors.joining(", "))
              + ". Say which are meant, as in {file: ..., columns: {"
              + byPosition.keySet().stream()
                  .map(role -> role + ": ...")
                  .collect(Collectors.joining(", "))
              + "}}");
    }
    List<String> others =
        unread.stream().filter(place -> place < titles.size()).map(titles::get).toList();
    left.stream()
        .filter(place -> place < titles.size())
        .map(titles::get)
        .filter(title -> Bearing.of(title, key(reading)) != null)
        .filter(title -> others.stream().noneMatch(other -> Bearing.isErrorOf(title, other)))
        .limit(MOST_LISTED)
        .filter(
            title ->
                !UnusedColumn.isNeutral(
                    root.home().storage(), List.of(reading.file()), reading.conventions(), title))
        .forEach(
            title ->
                warnings.add(
                    file, UnusedColumn.warning(key(reading), title) + liveColumn(reading)));
  }

  /** Whoever is told of one column of a run table will want to know of this one. */
  private static String liveColumn(Usage.Reading reading) {
    return reading.columns().read().stream()
        .mapToObj(reading.columns().titles()::get)
        .filter(
            title -> Bearing.isOfPeriods(key(reading)) && Bearing.of(title) == Bearing.LIVE_TIME)
        .map(
            title -> ". The live share of each period is taken from " + InputException.quote(title))
        .findFirst()
        .orElse("");
  }
}
