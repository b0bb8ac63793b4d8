package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Scan;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.math.Roots;

/** The deviance of the best true halo against the mass: a survey, refined around its dips. */
final class MassProfile {
  private static final int MAX_EVALUATIONS = 200;

  /** The barrier's cost changes with the mass by up to this much deviance, which is no evidence. */
  private static final double OF_BARRIER = 1;

  private final Problem problem;
  private final double tolerance;

  /** Against ln m. */
  private final TreeMap<Double, Double> deviances = new TreeMap<>();

  private @Nullable Pilot last;
  private @Nullable Pilot best;

  /**
   * Finds the best pilot of a problem.
   *
   * @param survey the same spectra, perhaps cheaper to fit
   * @param grid ln m, in order
   * @param tolerance in ln m
   */
  MassProfile(Problem problem, Problem survey, List<Double> grid, int dips, double tolerance) {
    this.problem = problem;
    this.tolerance = tolerance;
    double[] rough =
        grid.stream()
            .mapToDouble(each -> new Pilot(survey, Math.exp(each), null).deviance())
            .toArray();
    for (int i = 0; survey.equals(problem) && i < rough.length; i++) {
      deviances.put(grid.get(i), rough[i]);
    }
    for (int i : Scan.dips(rough, dips)) {
      double one = grid.get(Math.max(0, i - 1));
      double other = grid.get(Math.min(grid.size() - 1, i + 1));
      last = null;
      if (one == other) {
        deviance(one);
      } else {
        new BrentOptimizer(1e-9, tolerance)
            .optimize(
                new MaxEval(MAX_EVALUATIONS),
                new UnivariateObjectiveFunction(this::deviance),
                GoalType.MINIMIZE,
                new SearchInterval(Math.min(one, other), Math.max(one, other), grid.get(i)));
      }
    }
  }

  private double deviance(double logMass) {
    Pilot pilot = new Pilot(problem, Math.exp(logMass), last);
    last = pilot;
    best = best == null || pilot.deviance() < best.deviance() ? pilot : best;
    deviances.put(logMass, pilot.deviance());
    return pilot.deviance();
  }

  Pilot best() {
    return requireNonNull(best);
  }

  /**
   * From the least to the largest mass whose likelihood ratio stays within some standard
   * deviations.
   */
  Interval interval(double level) {
    double least = best().deviance();
    double[] logs = deviances.keySet().stream().mapToDouble(Double::doubleValue).toArray();
    DoubleUnaryOperator excess =
        logMass -> {
          Double known = deviances.get(logMass);
          return sigmas(known != null ? known : deviance(logMass), least) - level;
        };
    return new Scan(
            Arrays.stream(logs).map(excess).toArray(),
            i -> Math.exp(Roots.between(excess, logs[i], logs[i + 1], tolerance)))
        .intervals(Double.POSITIVE_INFINITY)
        .get(0);
  }

  private static double sigmas(double deviance, double least) {
    return Math.sqrt(Math.max(0, deviance - least - OF_BARRIER));
  }

  /** Those standard deviations at each mass that was tried, negative below the best. */
  List<MassFit.Point> curve() {
    Pilot least = best();
    return deviances.entrySet().stream()
        .map(
            each ->
                new MassFit.Point(
                    Math.exp(each.getKey()),
                    Math.copySign(
                        sigmas(each.getValue(), least.deviance()),
                        each.getKey() - Math.log(least.mass))))
        .toList();
  }
}
