package org.wimpscope.engine.simulate;

import java.util.function.ToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/**
 * Random streams named by numbers, so that a draw depends on the seed alone, not on who makes it.
 */
public final class RandomStreams {
  private RandomStreams() {}

  /** The stream of a seed at a path such as (grid point, experiment, detector). */
  public static UniformRandomProvider of(long seed, long... path) {
    SplitMix64 mixer = new SplitMix64(seed);
    for (long step : path) {
      mixer = new SplitMix64(mixer.nextLong() + step);
    }
    return new XoShiRo256PlusPlus(
        mixer.nextLong(), mixer.nextLong(), mixer.nextLong(), mixer.nextLong());
  }

  /** One experiment's normal deviate for each name. The detectors' streams are numbered from 0. */
  public static ToDoubleFunction<String> normals(long seed, long point, long experiment) {
    return name ->
        ZigguratSampler.NormalizedGaussian.of(of(seed, point, experiment, -1, name.hashCode()))
            .sample();
  }
}
