package org.wimpscope.engine.estimate.modulation;

import java.util.OptionalInt;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;

/**
 * One detector's counts against time.
 *
 * @param degree of the polynomial in the trend exp(polynomial)
 * @param scale the counts a day that a unit amplitude stands for
 */
public record Series(TimeBins bins, double[] counts, int degree, double scale) {
  /** Below this many events the likelihood ratio is far from a chi2. */
  static final int MIN_EVENTS = 20;

  public double events() {
    return Vectors.sum(counts);
  }

  public Series withScale(double changed) {
    return new Series(bins, counts, degree, changed);
  }

  /** This series, or the reason why no cycle can be fitted to it. */
  public Outcome<Series> fittable() {
    if (events() < MIN_EVENTS) {
      return Outcome.unavailable("fewer than " + MIN_EVENTS + " events with times");
    }
    if (bins.spanDays() < bins.cycle.periodDays() / 4 || bins.size() < degree + 4) {
      return Outcome.unavailable(
          "the data span too little time: under a quarter of the period, or too few bins");
    }
    return Outcome.of(this);
  }

  /** The length in days of a gap without events that continuous running cannot explain. */
  public OptionalInt implausibleGap() {
    int longest = 0;
    int run = 0;
    for (double count : counts) {
      run = count > 0 ? 0 : run + 1;
      longest = Math.max(longest, run);
    }
    double rate = events() / counts.length;
    double chance = Math.min(events(), counts.length) * Math.exp(-rate * longest);
    return longest > 0 && chance < ChiSquared.IMPLAUSIBLE
        ? OptionalInt.of(longest)
        : OptionalInt.empty();
  }
}
