package org.wimpscope.engine.estimate;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SpeedDistribution;

/**
 * Points of f1(v), or of η̃(v), and their covariance.
 *
 * @param kernels null if each point's kernel is exactly the biweight between its ends
 */
public record Velocity(List<Point> points, double[][] covariance, @Nullable TrueKernels kernels) {
  /**
   * What the points measure, on a grid of speeds: point i is ∫ points[i] f1 dv, over the same
   * integral with the normalisation if there is one.
   */
  public record TrueKernels(
      double[] speeds, double[][] points, double @Nullable [] normalisation) {}

  /** With exact kernels. */
  public Velocity(List<Point> points, double[][] covariance) {
    this(points, covariance, null);
  }

  /** f1 in s/km at a speed in km/s, from the speeds between low and high. */
  public record Point(double speed, double low, double high, double value, double error) {}

  /** chi2 against a model's value at each point. */
  public Outcome<ChiSquared> against(double[] model) {
    Cholesky factors = new Cholesky(covariance);
    double[] residuals = Vectors.tabulate(model.length, i -> points.get(i).value() - model[i]);
    return ChiSquared.of(factors.chi2(residuals), factors.rank());
  }

  /** A model's f1 at the points' speeds. */
  public double[] densitiesOf(SpeedDistribution model) {
    return points.stream().mapToDouble(point -> model.density(point.speed())).toArray();
  }
}
