package org.wimpscope.engine.estimate.modulation;

import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.summary.BinSums;

/** A weight u(t) = constant + a cos ωt + b sin ωt whose mean over events is the modulated share. */
public record PhaseWeight(double constant, double cos, double sin) {
  /** 2 cos ωt: right for whole periods without gaps. */
  public static final PhaseWeight WHOLE_PERIODS = new PhaseWeight(0, 2, 0);

  /** The weight that is dual to cos under a live time: ⟨u⟩ = ⟨u sin⟩ = 0 and ⟨u cos⟩ = 1. */
  public static Outcome<PhaseWeight> dualToCos(LiveTime live, Cycle cycle) {
    double c = live.meanCos(cycle, 1);
    double s = live.meanSin(cycle, 1);
    double cc = (1 + live.meanCos(cycle, 2)) / 2;
    double cs = live.meanSin(cycle, 2) / 2;
    Cholesky gram = new Cholesky(new double[][] {{1, c, s}, {c, cc, cs}, {s, cs, 1 - cc}});
    if (!gram.isFullRank()) {
      return Outcome.unavailable("the live time covers too little of the cycle");
    }
    double[] dual = gram.solve(new double[] {0, 1, 0});
    return Outcome.of(new PhaseWeight(dual[0], dual[1], dual[2]));
  }

  /** The mean of xᵏ u over a bin's events, k ≤ 3. */
  double mean(BinSums sums, int k) {
    return constant * sums.mean(BinSums.POWER + k)
        + cos * sums.mean(BinSums.COS + k)
        + sin * sums.mean(BinSums.SIN + k);
  }

  /** The mean of xᵏ u² over a bin's events, k ≤ 2. */
  double meanSquare(BinSums sums, int k) {
    double one = sums.mean(BinSums.POWER + k);
    double cosCos = sums.mean(BinSums.COS_COS + k);
    return 2 * constant * mean(sums, k)
        - constant * constant * one
        + cos * cos * cosCos
        + sin * sin * (one - cosCos)
        + 2 * cos * sin * sums.mean(BinSums.COS_SIN + k);
  }
}
