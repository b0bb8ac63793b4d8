package org.wimpscope.engine.detector;

import static java.util.Objects.requireNonNull;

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

  /** The same with a share of the kg days, if those were given. */
  public Exposure times(double share) {
    return new Exposure(liveTime, massKg, kgDays == null ? null : kgDays * share);
  }

  /** The part within [start, end); given kg days shrink with the live time, which must be known. */
  public Exposure within(long start, long end) {
    LiveTime kept = requireNonNull(liveTime).sharedWithin(start, end);
    return withLiveTime(kept).times(kept.liveDays() / liveTime.liveDays());
  }

  /** In kg days, or null if it cannot be known. */
  public @Nullable Double total() {
    if (kgDays != null) {
      return kgDays;
    }
    return massKg == null || liveTime == null ? null : massKg * liveTime.liveDays();
  }
}
