package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;

/**
 * Where the best model misses a detector's events by the most.
 *
 * @param low of the recorded energies, in keV; or of the first observable
 * @param where the same in words, for all observables
 * @param significance in standard deviations, local; negative for a lack
 * @param isMasked true if the rest of the spectrum fits, and gives the limits
 */
public record Misfit(
    String detector,
    double low,
    double high,
    String where,
    double events,
    double expected,
    double significance,
    boolean isMasked)
    implements Serializable {
  /** Without a mask. */
  public Misfit(
      String detector,
      double low,
      double high,
      String where,
      double events,
      double expected,
      double significance) {
    this(detector, low, high, where, events, expected, significance, false);
  }

  public Misfit masked() {
    return new Misfit(detector, low, high, where, events, expected, significance, true);
  }
}
