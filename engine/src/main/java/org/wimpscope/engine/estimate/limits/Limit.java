package org.wimpscope.engine.estimate.limits;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;

/**
 * An upper limit on the strength of a {@link Hypothesis}.
 *
 * @param expected null unless every background behind it is stated
 * @param events of signal at a limit on the cross section; else null
 * @param unconstrained of a two-sided interval: its upper end, before the power constraint; else
 *     null
 * @param lower its lower end, which is 0 for most
 */
public record Limit(
    double value,
    String method,
    @Nullable Expected expected,
    @Nullable Double events,
    @Nullable Double unconstrained,
    @Nullable Double lower)
    implements Serializable {
  public static final String OPTIMUM_INTERVAL = "optimum-interval";
  public static final String PROFILE_LIKELIHOOD = "profile-likelihood";
  public static final String COUNTING = "counting";
  public static final String TWO_SIDED = "two-sided";

  /** Why there may be none. */
  public static final String UNSEEN = "the signal may give no event in the energy range";

  public static final String NET_RATES =
      "net rates give none where they do not fit, or beside a free background; check the"
          + " subtraction";

  public static final String ONLY_TAIL =
      "all recoils lie far below the threshold, and only the tail of the resolution could lift them"
          + " over it";

  /** Without its events. */
  public Limit(double value, String method, @Nullable Expected expected) {
    this(value, method, expected, null, null, null);
  }

  /** The limits that background alone would give: their median, and their central 68% and 95%. */
  public record Expected(
      double median,
      @JsonProperty("band_68") Interval band68,
      @JsonProperty("band_95") Interval band95)
      implements Serializable {}

  /** What is worth the time. */
  public enum Wanted {
    OBSERVED,
    EXPECTED,
    BOTH
  }
}
