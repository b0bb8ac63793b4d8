package org.wimpscope.engine.estimate.speeds;

import java.util.function.BiFunction;
import org.apache.commons.math3.exception.MathIllegalStateException;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresBuilder;
import org.apache.commons.math3.fitting.leastsquares.LeastSquaresOptimizer;
import org.apache.commons.math3.fitting.leastsquares.LevenbergMarquardtOptimizer;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.Pair;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.physics.Maxwellian;

/** The shifted Maxwellian that best fits measured points of f1(v). Speeds in km/s. */
public record HaloFit(
    Measurement v0, Measurement earthSpeed, double correlation, Outcome<ChiSquared> goodnessOfFit) {
  private static final double[] START = {Math.log(220), Math.log(231)};
  private static final double LOG_LOWEST = Math.log(20);
  private static final double LOG_HIGHEST = Math.log(2000);
  private static final double LOG_STEP = 1e-4;
  private static final int MAX_EVALUATIONS = 200;

  /** Beyond this relative error the chi2 is too far from a parabola for its errors to hold. */
  private static final double MAX_RELATIVE_ERROR = 0.25;

  /** Minimises chi2 with the points' full covariance. */
  public static Outcome<HaloFit> of(Speeds speeds) {
    Outcome<HaloFit> first = of(speeds, speeds.velocity());
    return speeds.smoothing() == null
        ? first
        : first.flatMap(
            fit ->
                of(
                    speeds,
                    speeds.judging(Maxwellian.shifted(fit.v0.value(), fit.earthSpeed.value()))));
  }

  private static Outcome<HaloFit> of(Speeds speeds, Velocity judged) {
    Outcome<HaloFit> undetermined =
        Outcome.unavailable("the points do not determine both v0 and the Earth's speed");
    Cholesky errors = new Cholesky(judged.covariance());
    double[] measured =
        errors.whiten(
            speeds.velocity().points().stream().mapToDouble(Velocity.Point::value).toArray());
    LeastSquaresOptimizer.Optimum best;
    try {
      best =
          new LevenbergMarquardtOptimizer()
              .optimize(
                  new LeastSquaresBuilder()
                      .start(START)
                      .target(measured)
                      .model(logs -> linearise(speeds, errors, logs.toArray()))
                      .parameterValidator(
                          logs -> logs.map(x -> Math.max(LOG_LOWEST, Math.min(LOG_HIGHEST, x))))
                      .maxEvaluations(MAX_EVALUATIONS)
                      .maxIterations(MAX_EVALUATIONS)
                      .build());
    } catch (MathIllegalStateException noConvergence) {
      return undetermined;
    }
    Cholesky curvature =
        new Cholesky(best.getJacobian().transpose().multiply(best.getJacobian()).getData());
    double[][] covariance = curvature.inverse();
    double[] relative = {Math.sqrt(covariance[0][0]), Math.sqrt(covariance[1][1])};
    if (!curvature.isFullRank() || !(Math.max(relative[0], relative[1]) < MAX_RELATIVE_ERROR)) {
      return undetermined;
    }
    return Outcome.of(
        new HaloFit(
            new Measurement(1, relative[0]).times(Math.exp(best.getPoint().getEntry(0))),
            new Measurement(1, relative[1]).times(Math.exp(best.getPoint().getEntry(1))),
            covariance[0][1] / (relative[0] * relative[1]),
            ChiSquared.of(best.getCost() * best.getCost(), errors.rank() - 2)));
  }

  private static Pair<RealVector, RealMatrix> linearise(
      Speeds speeds, Cholesky errors, double[] logs) {
    BiFunction<Double, Double, RealVector> model =
        (v0, earth) ->
            new ArrayRealVector(
                errors.whiten(
                    speeds.expectedPoints(Maxwellian.shifted(Math.exp(v0), Math.exp(earth)))));
    RealVector here = model.apply(logs[0], logs[1]);
    RealMatrix jacobian = MatrixUtils.createRealMatrix(here.getDimension(), 2);
    jacobian.setColumnVector(
        0, model.apply(logs[0] + LOG_STEP, logs[1]).subtract(here).mapDivide(LOG_STEP));
    jacobian.setColumnVector(
        1, model.apply(logs[0], logs[1] + LOG_STEP).subtract(here).mapDivide(LOG_STEP));
    return new Pair<>(here, jacobian);
  }
}
