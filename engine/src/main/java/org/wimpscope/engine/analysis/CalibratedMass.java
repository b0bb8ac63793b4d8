package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonProperty;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.FoldedMass;
import org.wimpscope.engine.estimate.limits.ToyTask;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.inference.Distribution;
import org.wimpscope.engine.math.Tails;

/**
 * Intervals of the mass whose levels of z come from experiments that are simulated at the best fit.
 * Each of those gives the level at which its own interval would just hold that mass.
 *
 * @param simulatedAt that mass, in GeV
 * @param level68 in place of 1
 * @param level95 in place of 1.96
 */
public record CalibratedMass(
    @JsonProperty("interval_68") @Nullable Interval interval68,
    @JsonProperty("interval_95") @Nullable Interval interval95,
    double simulatedAt,
    int experiments,
    @JsonProperty("level_68") double level68,
    @JsonProperty("level_95") double level95) {
  /** With fewer, even the highest of their levels would not cover 95%. */
  public static final int FEWEST = 19;

  private static final int BATCH = 10;

  /** A level that would have to be higher counts as this. */
  private static final double HIGHEST = 4;

  /** The estimate itself is known only to about this much in z. */
  private static final double LOWEST = 0.2;

  static Outcome<CalibratedMass> of(FoldedMass fit, int experiments, Workers workers) {
    return fit.truth()
        .map(
            truth -> {
              Distribution levels =
                  Distribution.ofColumn(
                      ToyTask.executor(workers).simulate(truth, experiments, BATCH), 0);
              double inner = level(levels, 1 - Tails.twoSided(1));
              double outer = level(levels, 0.95);
              return new CalibratedMass(
                  fit.interval(inner),
                  fit.interval(outer),
                  truth.mass(),
                  experiments,
                  inner,
                  outer);
            });
  }

  /** One more experiment falls below the k-th of n with the chance k/(n + 1). */
  private static double level(Distribution levels, double share) {
    double level = levels.quantile((share * (levels.size() + 1) - 0.5) / levels.size());
    return level < HIGHEST ? Math.max(LOWEST, level) : HIGHEST;
  }
}
