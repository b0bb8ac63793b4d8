package org.wimpscope.jobs.study.detector;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.math.NumberUtils;
import org.wimpscope.jobs.study.tables.RunTable;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * Sorts runs into groups that share one response. Where there would be too many, runs whose numbers
 * nearly agree take their mean, which errs only by the square of their spread.
 */
final class Configurations {
  static final int MOST = 32;

  /** Numbers are not joined while there are at most so many groups. */
  private static final int FEW = 16;

  /** The relative spreads of a resolution that are tried within a group. */
  private static final double[] SPREADS = {0, 0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32};

  /** Any other number matters more, and may spread only by this share of that. */
  private static final double OF_OTHERS = 0.1;

  private final RunTable table;
  private final double[] exposures;

  /** By column: the share of a spread that it may have; 0 if it must agree. */
  private final Map<String, Double> leeway = new LinkedHashMap<>();

  /** The places of each group's runs. */
  final List<List<Integer>> groups;

  /** The uses are those of the columns that tell them apart, and the exposures are by run. */
  Configurations(RunTable table, double[] exposures, List<Placeholders.Use> uses, Field runs) {
    this.table = table;
    this.exposures = exposures;
    for (Placeholders.Use use : uses) {
      boolean isNumber =
          use.isWhole() && table.rows().stream().allMatch(row -> numberOf(row, use.column()) > 0);
      leeway.merge(
          use.column(),
          !isNumber
              ? 0
              : use.field().path().matches(".*(\\]|detectors\\.[^.]*)\\.resolution.*")
                  ? 1
                  : OF_OTHERS,
          Math::min);
    }
    List<List<Integer>> found = List.of();
    for (double spread : SPREADS) {
      List<List<Integer>> joined = groups(spread);
      found = found.isEmpty() || found.size() > MOST || joined.size() <= FEW ? joined : found;
      if (found.size() <= FEW) {
        break;
      }
    }
    if (found.size() > MOST) {
      throw runs.error(
          "the values of "
              + String.join(", ", leeway.keySet())
              + " give "
              + found.size()
              + " different responses, and the limit is "
              + MOST
              + "; give like runs the same values. Only `efficiency`, a background's `rate` or"
              + " `events`, the mass, the gain, the offset and the threshold may differ in every"
              + " run");
    }
    groups = found;
  }

  private double numberOf(RunTable.Row row, String column) {
    return NumberUtils.toDouble(table.value(row, column), Double.NaN);
  }

  private List<List<Integer>> groups(double spread) {
    Map<List<Object>, List<Integer>> byKey = new LinkedHashMap<>();
    for (int i = 0; i < exposures.length; i++) {
      RunTable.Row row = table.rows().get(i);
      List<Object> key = new ArrayList<>();
      leeway.forEach(
          (column, share) ->
              key.add(
                  spread * share == 0
                      ? table.value(row, column)
                      : (Object) Math.floor(Math.log(numberOf(row, column)) / (spread * share))));
      byKey.computeIfAbsent(key, unknown -> new ArrayList<>()).add(i);
    }
    return List.copyOf(byKey.values());
  }

  /** What stands for a column in a group. */
  String value(List<Integer> group, String column) {
    String first = table.value(table.rows().get(group.get(0)), column);
    double exposure = group.stream().mapToDouble(i -> exposures[i]).sum();
    return leeway.getOrDefault(column, 0.0) == 0
            || exposure == 0
            || group.stream().allMatch(i -> table.value(table.rows().get(i), column).equals(first))
        ? first
        : Double.toString(
            group.stream()
                    .mapToDouble(i -> exposures[i] * numberOf(table.rows().get(i), column))
                    .sum()
                / exposure);
  }
}
