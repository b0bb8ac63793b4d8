package org.wimpscope.engine.fit;

import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;

/**
 * How one channel's counts scatter around their expectation, by bin.
 *
 * @param means Poisson's part of the variance; 0 for measurements with normal errors
 * @param further the rest: from the finite samples behind the templates, or the normal errors
 */
public record Scatter(double[] means, double[] further, boolean isNormal) {
  public static Scatter poisson(double[] means) {
    return new Scatter(means, new double[means.length], false);
  }

  public double variance(int bin) {
    return means[bin] + further[bin];
  }

  public double[] variances() {
    return Vectors.tabulate(means.length, this::variance);
  }

  /** A bound on the size of the third cumulant, in which counts and samples may cancel. */
  public double skew(int bin) {
    return isNormal
        ? 0
        : means[bin] + (further[bin] > 0 ? further[bin] * further[bin] / means[bin] : 0);
  }

  /** A Poisson count of so many events would be as precise. */
  public double effectiveEvents(int bin) {
    return further[bin] > 0 ? means[bin] * means[bin] / variance(bin) : means[bin];
  }

  /**
   * Of one count in the bins [from, to), against a mean whose samples are as they were measured.
   */
  public double deviance(int from, int to, double count, double mean) {
    double variance = 0;
    double fitted = 0;
    for (int bin = from; bin < to; bin++) {
      variance += further[bin];
      fitted += means[bin];
    }
    if (isNormal || variance == 0) {
      return isNormal ? (count - mean) * (count - mean) / variance : Poisson.deviance(count, mean);
    }
    // An on/off measurement, in which each event off stands for so many on.
    double weight = variance / fitted;
    double both = (weight * count + mean) / (1 + weight);
    return Poisson.deviance(count, both) + Poisson.deviance(mean, both) / weight;
  }
}
