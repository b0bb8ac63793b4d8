package org.wimpscope.engine.estimate.speeds;

import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.fitting.leastsquares.ParameterValidator;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Pair;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SpeedDistribution;

/** A χ² of a few parameters, as the sum of some squared residuals. */
record LeastSquares(UnaryOperator<double[]> residuals, double step) {
  private static final int MAX_EVALUATIONS = 200;

  /** Infinite where a residual is not a number. */
  double chi2(double[] point) {
    double[] here = residuals.apply(point);
    double chi2 = Vectors.dot(here, here);
    return Double.isNaN(chi2) ? Double.POSITIVE_INFINITY : chi2;
  }

  private Pair<RealVector, RealMatrix> linearise(RealVector point) {
    RealVector here = new ArrayRealVector(residuals.apply(point.toArray()));
    RealMatrix jacobian = MatrixUtils.createRealMatrix(here.getDimension(), point.getDimension());
    for (int i = 0; i < point.getDimension(); i++) {
      double[] moved = point.toArray();
      moved[i] += step;
      jacobian.setColumnVector(
          i, new ArrayRealVector(residuals.apply(moved)).subtract(here).mapDivide(step));
    }
    return new Pair<>(here, jacobian);
  }

  /** The inverse of the covariance at a point. */
  double[][] curvature(double[] point) {
    RealMatrix jacobian = linearise(new ArrayRealVector(point)).getSecond();
    return jacobian.transpose().multiply(jacobian).getData();
  }

  /**
   * By Levenberg and Marquardt, within a range for each parameter; empty if it does not converge.
   */
  Optional<double[]> minimum(double[] start, Interval... ranges) {
    ParameterValidator bounded =
        point ->
            new ArrayRealVector(
                Vectors.tabulate(
                    start.length,
                    i -> Math.max(ranges[i].low(), Math.min(ranges[i].high(), point.getEntry(i)))));
    try {
      return Optional.of(
          new LevenbergMarquardtOptimizer()
              .optimize(
                  new LeastSquaresBuilder()
                      .start(start)
                      .target(new double[residuals.apply(start).length])
                      .model(this::linearise)
                      .parameterValidator(bounded)
                      .maxEvaluations(MAX_EVALUATIONS)
                      .maxIterations(MAX_EVALUATIONS)
                      .build())
              .getPoint()
              .toArray());
    } catch (MathIllegalStateException noConvergence) {
      return Optional.empty();
    }
  }

  /** A model's points of f1 less the measured ones, in units of some errors. */
  static double[] ofPoints(Speeds speeds, Cholesky errors, SpeedDistribution model) {
    double[] expected = speeds.expectedPoints(model);
    return errors.whiten(
        Vectors.tabulate(
            expected.length, i -> expected[i] - speeds.velocity().points().get(i).value()));
  }
}
