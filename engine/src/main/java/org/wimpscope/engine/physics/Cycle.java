package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.time.Instant;
import org.wimpscope.engine.math.Checks;

/**
 * The modulation that is looked for: cos ω(t − peak).
 *
 * @param periodDays 2π/ω
 * @param peak a time of greatest Earth speed, see {@link Times}
 */
public record Cycle(double periodDays, long peak) implements Serializable {
  public static final Cycle ANNUAL =
      new Cycle(365.25, Times.of(Instant.parse("2000-06-02T12:00:00Z")));

  /** One turn of the Earth against the stars, in days. */
  public static final double SIDEREAL_DAY = 0.99726956633;

  /** Counts by the day cannot follow a shorter period. */
  private static final double SHORT_DAYS = 4;

  public Cycle {
    Checks.require(
        periodDays >= 0.001 && periodDays <= 20_000,
        "the period must lie between 0.001 and 20000 days");
  }

  /** ω in radians a day. */
  public double omega() {
    return 2 * Math.PI / periodDays;
  }

  /** Periods since the peak. */
  public double turns(long time) {
    return Times.days(time - peak) / periodDays;
  }

  /** ω(t − peak) in radians. */
  public double angle(long time) {
    return 2 * Math.PI * turns(time);
  }

  /** The time this many periods after the peak. */
  public long timeAt(double turns) {
    return peak + Math.round(turns * periodDays * Times.DAY);
  }

  /** True if its events are counted by phase. */
  public boolean isShort() {
    return periodDays < SHORT_DAYS;
  }

  /** Which of some equal steps of each period, counted from the peak, holds a time. */
  public long step(long time, int steps) {
    long step = (long) Math.floor(turns(time) * steps);
    // A time on an edge must fall where the live time does, whatever the rounding.
    return time < startOf(step, steps)
        ? step - 1
        : time < startOf(step + 1, steps) ? step : step + 1;
  }

  /** The time at which such a step starts. */
  public long startOf(long step, int steps) {
    return peak + Math.round((double) step * (periodDays * Times.DAY / steps));
  }

  /** The peak in days since 1 January, 00:00, of its own year. */
  public double peakDay() {
    return Times.days(peak - Times.startOfYear(Times.year(peak)));
  }
}
