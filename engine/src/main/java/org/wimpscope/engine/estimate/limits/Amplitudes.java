package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;

/**
 * One detector's amplitudes at the expected phase, by range of its source.
 *
 * @param errors infinite for a range that has no amplitude
 * @param leaks the share of a cycle a quarter of a period later that each holds too
 */
public record Amplitudes(
    AmplitudeSearch.Source source, double[] values, double[] errors, double[] leaks) {
  /** Without leaks. */
  public Amplitudes(AmplitudeSearch.Source source, double[] values, double[] errors) {
    this(source, values, errors, new double[values.length]);
  }

  /** The cosine's part alone, of a cycle whose sine is some share of that. */
  Amplitudes withoutLeaks(double sineShare) {
    return new Amplitudes(
        source,
        Vectors.tabulate(values.length, i -> values[i] / (1 + sineShare * leaks[i])),
        Vectors.tabulate(values.length, i -> errors[i] / Math.abs(1 + sineShare * leaks[i])));
  }

  /** The ranges that a fit can use. */
  public int[] used() {
    return IntStream.range(0, values.length)
        .filter(i -> Double.isFinite(errors[i]) && source.ranges().describes(i))
        .toArray();
  }

  /** Those ranges' entries of an array, in units of their errors. */
  double[] inErrors(double[] byRange) {
    return Arrays.stream(used()).mapToDouble(i -> byRange[i] / errors[i]).toArray();
  }

  /** The weighted mean of two detectors that expect the same. */
  Amplitudes join(Amplitudes other) {
    double[] weights = Vectors.tabulate(values.length, i -> weight(i) + other.weight(i));
    return new Amplitudes(
        source,
        Vectors.tabulate(
            values.length,
            i ->
                weights[i] > 0
                    ? (weight(i) * values[i] + other.weight(i) * other.values[i]) / weights[i]
                    : 0),
        Vectors.tabulate(values.length, i -> 1 / Math.sqrt(weights[i])));
  }

  private double weight(int range) {
    return 1 / (errors[range] * errors[range]);
  }
}
