package org.wimpscope.engine.inference;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;

/**
 * The distribution of a test statistic, from toys or from all possible outcomes. NaN marks a fit
 * that failed, and counts as the largest value: against an exclusion, and against a claim.
 */
public final class Distribution implements Serializable {
  private static final long serialVersionUID = 1;

  /** Values of −2 ln L this close are the same outcome, but for the fits' tolerance. */
  public static final double TIE = 1e-3;

  private final double[] rising;

  /** The sum of the weights below each value, and then of all. */
  private final double[] below;

  /** Of equally likely values. */
  public Distribution(DoubleStream values) {
    rising = values.sorted().toArray();
    below = Vectors.tabulate(rising.length + 1, i -> (double) i / rising.length);
  }

  /** The weights are chances, which add up to 1 within their Monte Carlo error. */
  public Distribution(double[] values, double[] weights) {
    List<Integer> order =
        IntStream.range(0, values.length)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> values[i]))
            .toList();
    rising = Vectors.tabulate(values.length, i -> values[order.get(i)]);
    below = Vectors.cumulative(Vectors.tabulate(values.length, i -> weights[order.get(i)]));
  }

  /** Of one of the statistics that each toy gives. */
  public static Distribution ofColumn(List<double[]> toys, int column) {
    return new Distribution(toys.stream().mapToDouble(toy -> toy[column]));
  }

  public int size() {
    return rising.length;
  }

  /** The chance of at least a value, with its ties. */
  public double tail(double value) {
    int found = Arrays.binarySearch(rising, value - TIE);
    return below[rising.length] - below[found >= 0 ? found : -found - 1];
  }

  /** The least value that more than a share lie at or below; NaN if there are no values. */
  public double quantile(double share) {
    int found = Arrays.binarySearch(below, share * below[rising.length]);
    return rising.length == 0
        ? Double.NaN
        : rising[Math.min(rising.length - 1, found >= 0 ? found : -found - 2)];
  }
}
