package org.wimpscope.engine.estimate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * From a statistic at some places to the intervals that it does not exclude.
 *
 * @param excess by place, in rising order: in standard deviations above the level, and so negative
 *     where it is not excluded
 * @param edge where the statistic passes the level, between a place and the next
 */
public record Scan(double[] excess, IntToDoubleFunction edge) {
  /** The places from one to another, of which both are not excluded. */
  public record Run(int first, int last) {
    public boolean holds(int place) {
      return place >= first && place <= last;
    }
  }

  /**
   * A statistic that wanders cuts an interval into pieces, each of which covers too seldom. So gaps
   * in which the excess stays below some depth are bridged.
   */
  public List<Run> runs(double bridged) {
    List<Run> runs = new ArrayList<>();
    boolean isJoined = false;
    for (int i = 0; i < excess.length; i++) {
      if (excess[i] < 0) {
        runs.add(new Run(isJoined ? runs.remove(runs.size() - 1).first : i, i));
      }
      isJoined = excess[i] < 0 || (isJoined && excess[i] < bridged);
    }
    return runs;
  }

  /** It is open where the run reaches an end of the scan. */
  public Interval interval(Run run) {
    return new Interval(
        run.first == 0 ? Double.NEGATIVE_INFINITY : edge.applyAsDouble(run.first - 1),
        run.last + 1 == excess.length ? Double.POSITIVE_INFINITY : edge.applyAsDouble(run.last));
  }

  public List<Interval> intervals(double bridged) {
    return runs(bridged).stream().map(this::interval).toList();
  }

  /** The places of at most so many local minima of some values, the lowest first. */
  public static int[] dips(double[] values, int most) {
    return IntStream.range(0, values.length)
        .filter(
            i ->
                values[i]
                    <= Math.min(
                        values[Math.max(0, i - 1)], values[Math.min(values.length - 1, i + 1)]))
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .limit(most)
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
