package org.wimpscope.engine.detector;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * How much of a detector was listening, and when. Each part may be unknown.
 *
 * @param kgDays given directly; it takes precedence over mass × live time
 */
public record Exposure(
    @Nullable LiveTime liveTime, @Nullable Double massKg, @Nullable Double kgDays)
    implements Serializable {
  public static final Exposure UNKNOWN = new Exposure(null, null, null);

  public Exposure withLiveTime(@Nullable LiveTime live) {
    return new Exposure(live, massKg, kgDays);
  }

  /** In kg days, or null if it cannot be known. */
  public @Nullable Double total() {
    if (kgDays != null) {
      return kgDays;
    }
    return massKg == null || liveTime == null ? null : massKg * liveTime.liveDays();
  }
}
