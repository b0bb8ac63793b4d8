package org.wimpscope.engine.estimate.speeds;

import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.physics.Maxwellian;

/** The shifted Maxwellian that best fits measured points of f1(v). Speeds in km/s. */
public record HaloFit(
    Measurement v0, Measurement earthSpeed, double correlation, Outcome<ChiSquared> goodnessOfFit) {
  private static final double[] START = {Math.log(220), Math.log(231)};
  private static final Interval LOG_RANGE = new Interval(Math.log(20), Math.log(2000));

  private static final double LOG_STEP = 1e-4;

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
    LeastSquares misfit =
        new LeastSquares(
            logs ->
                LeastSquares.ofPoints(
                    speeds, errors, Maxwellian.shifted(Math.exp(logs[0]), Math.exp(logs[1]))),
            LOG_STEP);
    double[] best = misfit.minimum(START, LOG_RANGE, LOG_RANGE).orElse(null);
    if (best == null) {
      return undetermined;
    }
    Cholesky curvature = new Cholesky(misfit.curvature(best));
    double[][] covariance = curvature.inverse();
    double[] relative = {Math.sqrt(covariance[0][0]), Math.sqrt(covariance[1][1])};
    if (!curvature.isFullRank() || !(Math.max(relative[0], relative[1]) < MAX_RELATIVE_ERROR)) {
      return undetermined;
    }
    return Outcome.of(
        new HaloFit(
            new Measurement(1, relative[0]).times(Math.exp(best[0])),
            new Measurement(1, relative[1]).times(Math.exp(best[1])),
            covariance[0][1] / (relative[0] * relative[1]),
            ChiSquared.of(misfit.chi2(best), errors.rank() - 2)));
  }
}
