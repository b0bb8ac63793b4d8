package org.wimpscope.engine.estimate.modulation;

import java.util.List;
import java.util.stream.Stream;

/**
 * How a rate changes slowly: a polynomial in the time, and some decays of any size and sign.
 *
 * @param halfLives in days
 * @param isExponential true if their sum is the logarithm of the rate, and not the rate itself
 */
public record Trend(int degree, List<Double> halfLives, boolean isExponential) {
  public Trend {
    halfLives = halfLives.stream().distinct().sorted().toList();
  }

  Trend withOneMoreDegree() {
    return new Trend(degree + 1, halfLives, isExponential);
  }

  Trend withDecay(double halfLife) {
    return new Trend(
        degree, Stream.concat(halfLives.stream(), Stream.of(halfLife)).toList(), isExponential);
  }
}
