package org.wimpscope.engine.math;

import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Poisson counts of any mean. */
public final class Poisson {
  /** Above this mean a count is normal to a part in 10⁴ of its width. */
  private static final double NORMAL_FROM = 1e8;

  private Poisson() {}

  public static long draw(double mean, UniformRandomProvider random) {
    if (!(mean > 1e-15)) {
      return 0;
    }
    return mean < NORMAL_FROM
        ? PoissonSampler.of(random, mean).sample()
        : Math.round(
            mean + Math.sqrt(mean) * ZigguratSampler.NormalizedGaussian.of(random).sample());
  }

  /** The chance of exactly a count. */
  public static double chance(double count, double mean) {
    return RegularizedGamma.P.derivative(count + 1, mean);
  }

  /** The chance of at most a count. */
  public static double atMost(double count, double mean) {
    return RegularizedGamma.Q.value(count + 1, mean);
  }
}
