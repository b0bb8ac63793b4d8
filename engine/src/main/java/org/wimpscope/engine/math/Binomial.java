package org.wimpscope.engine.math;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ChengBetaSampler;

/** Binomial counts of any size. Commons RNG's sampler needs a table for each number of trials. */
public final class Binomial {
  /** Up to this mean, the successes are counted one by one. */
  private static final double FEW = 16;

  private Binomial() {}

  /** By the order statistic of the trials that lies near the chance (Devroye, 1986). */
  public static long draw(long trials, double chance, UniformRandomProvider random) {
    if (trials == 0 || chance <= 0) {
      return 0;
    }
    if (chance > 0.5) {
      return trials - draw(trials, 1 - chance, random);
    }
    if (trials * chance < FEW) {
      long successes = -1;
      for (double tried = 0; tried <= (double) trials; successes++) {
        tried += 1 + Math.floor(Math.log1p(-random.nextDouble()) / Math.log1p(-chance));
      }
      return successes;
    }
    long rank = (long) (trials * chance);
    double cut = ChengBetaSampler.of(random, (double) rank, (double) (trials + 1 - rank)).sample();
    return cut < chance
        ? rank + draw(trials - rank, (chance - cut) / (1 - cut), random)
        : draw(rank - 1, chance / cut, random);
  }
}
