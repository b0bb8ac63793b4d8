package org.wimpscope.engine.estimate.limits;

import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;

/**
 * Whether a detector's events are spread over time as a fit says, whatever their spectrum.
 *
 * @param misfit null if they are
 */
public record TimeTest(Outcome<ChiSquared> goodnessOfFit, @Nullable Region misfit) {
  /**
   * Where the fit misses the events by the most.
   *
   * @param firstMonth such as 2021-07
   * @param low in keV
   * @param significance in standard deviations, local; negative for a lack
   */
  public record Region(
      String firstMonth,
      String lastMonth,
      double low,
      double high,
      double events,
      double expected,
      double significance) {
    public String words() {
      return (firstMonth.equals(lastMonth)
              ? "in " + firstMonth
              : "from " + firstMonth + " to " + lastMonth)
          + " there are "
          + Math.round(events)
          + " events of "
          + Digits.of(low, 3)
          + " to "
          + Digits.of(high, 3)
          + " keV for "
          + (expected < 100 ? Digits.of(expected, 2) : Long.toString(Math.round(expected)))
          + ", which is "
          + Digits.of(Math.abs(significance), 2)
          + (significance < 0 ? " σ too few" : " σ too many");
    }
  }
}
