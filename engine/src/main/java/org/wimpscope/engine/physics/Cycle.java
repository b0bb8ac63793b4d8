package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.time.Instant;
import org.wimpscope.engine.math.Checks;

/**
 * The modulation that is looked for: cos ω(t − peak).
 *
 * @param periodDays 2π/ω, from 4 days up, since events are counted by the day
 * @param peak a time of greatest Earth speed, see {@link Times}
 */
public record Cycle(double periodDays, long peak) implements Serializable {
  public static final Cycle ANNUAL =
      new Cycle(365.25, Times.of(Instant.parse("2000-06-02T12:00:00Z")));

  public Cycle {
    Checks.require(
        periodDays >= 4 && periodDays <= 20_000, "the period must lie between 4 and 20000 days");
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

  /** The peak in days since 1 January, 00:00, of its own year. */
  public double peakDay() {
    return Times.days(peak - Times.startOfYear(Times.year(peak)));
  }
}
