package org.wimpscope.jobs.study.tables;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * The runs that a detector lists, before anything is made of their values.
 *
 * @param rows in order of time
 * @param columns the names of those that the study uses, but for the times and the live share
 * @param rejected how many more runs fail the cuts
 * @param openFrom the start of the last run if that has no end; else null
 */
public record RunTable(
    List<Row> rows, List<String> columns, int rejected, LiveTime live, @Nullable Long openFrom) {
  public static final int MAX_RUNS = 100_000;

  public static final String NAME = "run";
  public static final String MASS = "mass_kg";
  public static final String GAIN = "gain";
  public static final String OFFSET = "offset";
  public static final String THRESHOLD = "threshold";

  /** The columns that have a meaning of their own. */
  static final List<String> ROLES = List.of(NAME, MASS, GAIN, OFFSET, THRESHOLD);

  /**
   * One run.
   *
   * @param values by column
   * @param error turns a cause into an error at the run's line
   */
  public record Row(
      LiveTime.Period period, List<String> values, Function<String, InputException> error) {}

  public boolean has(String column) {
    return columns.contains(column);
  }

  public String value(Row row, String column) {
    return row.values.get(columns.indexOf(column));
  }

  /**
   * A run's value, which must pass a test that some words describe; another if there is no such
   * column.
   */
  public double number(
      Row row, String column, double absent, DoublePredicate isPossible, String possible) {
    if (!has(column)) {
      return absent;
    }
    double value = NumberUtils.toDouble(value(row, column), Double.NaN);
    if (!Double.isFinite(value) || !isPossible.test(value)) {
      throw row.error.apply(
          column + " must be " + possible + ", not " + InputException.quote(value(row, column)));
    }
    return value;
  }

  /** NaN unless the runs give their masses. */
  public double massOf(Row row) {
    return number(row, MASS, Double.NaN, kg -> kg > 1e-12 && kg < 1e12, "a mass in kg above 0");
  }

  /** All that it holds. */
  String text() {
    return rows.stream()
        .map(row -> StudyTables.row(row.period) + row.values)
        .collect(Collectors.joining("\n", columns + "\n", ""));
  }

  /** From a list of mappings in the study, of which it names some keys in braces. */
  static RunTable ofList(Field list, Set<String> named) {
    if (list.items().isEmpty()) {
      throw list.error("must list a run, as in [{start: 2020-01-01, end: 2021-01-01}]");
    }
    List<String> keys =
        Stream.of(List.of("start", "end", "live_fraction", "dead_fraction"), ROLES, named)
            .flatMap(Collection::stream)
            .toList();
    List<String> columns =
        Stream.concat(
                ROLES.stream()
                    .filter(
                        role ->
                            list.items().stream()
                                .anyMatch(item -> !item.allowing(keys).get(role).isAbsent())),
                named.stream())
            .distinct()
            .toList();
    List<Row> rows = new ArrayList<>();
    for (Field item : list.items()) {
      rows.add(
          new Row(
              period(item.allowing(keys)),
              columns.stream().map(column -> valueIn(item, column)).toList(),
              item::error));
    }
    rows.sort(Comparator.comparingLong(row -> row.period.start()));
    for (int i = 1; i < rows.size(); i++) {
      long end = rows.get(i - 1).period.end();
      if (rows.get(i).period.start() < end) {
        throw rows.get(i)
            .error
            .apply("this run overlaps another, which ends at " + Times.instant(end));
      }
    }
    LiveTime live = list.checked(() -> new LiveTime(rows.stream().map(Row::period).toList()));
    if (live.periods().isEmpty()) {
      throw list.error("holds no live period");
    }
    return new RunTable(rows, columns, 0, live, null);
  }

  /** A run need not repeat what changes nothing. */
  private static String valueIn(Field item, String column) {
    String neutral = Map.of(NAME, "", GAIN, "1", OFFSET, "0", THRESHOLD, "0").get(column);
    return item.get(column).isAbsent() && neutral != null ? neutral : item.get(column).text();
  }

  private static LiveTime.Period period(Field item) {
    if (!item.get("live_fraction").isAbsent()) {
      item.refuse(List.of("dead_fraction"), "cannot go with live_fraction");
    }
    double fraction =
        item.get("live_fraction").or(1.0, each -> each.between(0, 1))
            - item.get("dead_fraction").or(0.0, each -> each.between(0, 1));
    return item.checked(
        () -> new LiveTime.Period(item.get("start").time(), item.get("end").time(), fraction));
  }
}
