package org.wimpscope.engine.math;

import java.util.function.ToLongFunction;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.apache.commons.rng.sampling.distribution.SharedStateDiscreteSampler;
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

  /** The same draws, for a mean that is used again and again. */
  public static ToLongFunction<UniformRandomProvider> sampler(double mean) {
    if (!(mean > 1e-15 && mean < NORMAL_FROM)) {
      return random -> draw(mean, random);
    }
    SharedStateDiscreteSampler prepared = PoissonSampler.of(new SplitMix64(0L), mean);
    return random -> prepared.withUniformRandomProvider(random).sample();
  }

  /** The chance of exactly a count. */
  public static double chance(double count, double mean) {
    return RegularizedGamma.P.derivative(count + 1, mean);
  }

  /** The chance of at most a count. */
  public static double atMost(double count, double mean) {
    return RegularizedGamma.Q.value(count + 1, mean);
  }

  /** −2 ln of a count's likelihood over its largest; infinite if the mean cannot give it. */
  public static double deviance(double count, double mean) {
    if (count == 0 || mean <= 0) {
      return count == 0 && mean >= 0 ? 2 * mean : Double.POSITIVE_INFINITY;
    }
    double x = (mean - count) / count;
    // The series keeps the digits that the logarithm would lose with many events.
    return Math.abs(x) < 1e-3
        ? count * x * x * (1 - x * (2.0 / 3 - x * (0.5 - 0.4 * x)))
        : 2 * (mean - count + count * Math.log(count / mean));
  }
}
