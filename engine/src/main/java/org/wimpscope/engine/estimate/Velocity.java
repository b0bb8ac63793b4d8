package org.wimpscope.engine.estimate;

import java.util.List;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SpeedDistribution;

/** Points of f1(v) and their covariance. */
public record Velocity(List<Point> points, double[][] covariance) {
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
