package org.wimpscope.engine.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected: the binomial's mean n p and variance n p (1 − p), within four Monte Carlo errors. */
class BinomialTest {
  @ParameterizedTest
  @CsvSource({"1,0.3", "40,0.2", "40,0.45", "1000,0.9", "1000000000,1e-9", "1000000000000,0.02"})
  void drawsHaveTheRightMoments(long trials, double chance) {
    UniformRandomProvider random = new SplitMix64(36L);
    double variance = trials * chance * (1 - chance);
    double[] pulls =
        Vectors.tabulate(
            20_000,
            i -> (Binomial.draw(trials, chance, random) - trials * chance) / Math.sqrt(variance));
    assertEquals(0, Vectors.sum(pulls) / pulls.length, 0.03);
    assertEquals(1, Vectors.dot(pulls, pulls) / pulls.length, 0.05);
  }
}
