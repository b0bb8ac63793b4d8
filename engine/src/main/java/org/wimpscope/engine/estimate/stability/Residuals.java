package org.wimpscope.engine.estimate.stability;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.math.Vectors;

/**
 * What some terms leave of monthly values, by least squares. Values are in units of their errors.
 */
final class Residuals {
  /** A change of which the terms leave less than this share, squared, cannot be told from them. */
  private static final double LEAST_LEFT = 0.01;

  private final double[] weights;
  private final List<double[]> axes = new ArrayList<>();

  /** The terms are by month, and the weights are one over the errors. */
  Residuals(double[][] terms, double[] weights) {
    this.weights = weights;
    for (double[] term : terms) {
      double[] weighted = MathArrays.ebeMultiply(term, weights);
      double[] rest = of(weighted);
      if (Vectors.dot(rest, rest) > 1e-14 * Vectors.dot(weighted, weighted)) {
        axes.add(Vectors.times(rest, 1 / Math.sqrt(Vectors.dot(rest, rest))));
      }
    }
  }

  double[] of(double[] values) {
    double[] rest = values.clone();
    axes.forEach(axis -> Vectors.addScaled(rest, -Vectors.dot(axis, rest), axis));
    return rest;
  }

  /** The share of one month's variance that is left; 0 if it cannot be tested. */
  double leftOf(int month) {
    double left = 1 - axes.stream().mapToDouble(axis -> axis[month] * axis[month]).sum();
    return left > LEAST_LEFT && weights[month] > 0 ? left : 0;
  }

  /** In standard deviations, of what {@link #of} left. */
  double pull(double[] rest, int month) {
    return leftOf(month) > 0 ? rest[month] / Math.sqrt(leftOf(month)) : 0;
  }

  /** The same of a step at the start of a month, which is in each month as large as given. */
  double pullOfStep(double[] rest, double[] sizes, int month) {
    double[] step = Vectors.tabulate(sizes.length, m -> m < month ? 0 : sizes[m]);
    double[] left = of(step);
    double square = Vectors.dot(left, left);
    return square > 1e-9 * Vectors.dot(step, step)
        ? Vectors.dot(left, rest) / Math.sqrt(square)
        : 0;
  }
}
