package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Scan;

/** The mass at which a true halo fits best: a survey of the deviance, refined around its dips. */
final class MassProfile {
  private static final int MAX_EVALUATIONS = 200;

  private final Problem problem;
  private @Nullable Pilot last;
  private @Nullable Pilot best;

  private MassProfile(Problem problem) {
    this.problem = problem;
  }

  /**
   * The best pilot of a problem.
   *
   * @param survey the same spectra, perhaps cheaper to fit
   * @param grid ln m, in order
   * @param tolerance in ln m
   */
  static Pilot best(
      Problem problem, Problem survey, List<Double> grid, int dips, double tolerance) {
    double[] deviances =
        grid.stream()
            .mapToDouble(each -> new Pilot(survey, Math.exp(each), null).deviance())
            .toArray();
    MassProfile profile = new MassProfile(problem);
    for (int i : Scan.dips(deviances, dips)) {
      double one = grid.get(Math.max(0, i - 1));
      double other = grid.get(Math.min(grid.size() - 1, i + 1));
      profile.last = null;
      if (one == other) {
        profile.deviance(one);
      } else {
        new BrentOptimizer(1e-9, tolerance)
            .optimize(
                new MaxEval(MAX_EVALUATIONS),
                new UnivariateObjectiveFunction(profile::deviance),
                GoalType.MINIMIZE,
                new SearchInterval(Math.min(one, other), Math.max(one, other), grid.get(i)));
      }
    }
    return requireNonNull(profile.best);
  }

  private double deviance(double logMass) {
    Pilot pilot = new Pilot(problem, Math.exp(logMass), last);
    last = pilot;
    best = best == null || pilot.deviance() < best.deviance() ? pilot : best;
    return pilot.deviance();
  }
}
