package org.wimpscope.engine.estimate.modulation;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Tails;

/**
 * Whether a modulation may be claimed.
 *
 * @param goodnessOfFit of all detectors together, each with its own trend and cycle
 * @param flexiblePValue the largest p-value under the more flexible trends; null unless all other
 *     tests were passed
 */
public record ModulationClaim(
    State state,
    String reason,
    Outcome<ChiSquared> goodnessOfFit,
    @JsonProperty("flexible_p_value") @Nullable Double flexiblePValue) {
  /** The p-value below which a modulation is significant: three standard deviations. */
  public static final double SIGNIFICANT = Tails.twoSided(3);

  /** The possible answers. */
  public enum State {
    SEEN,
    NOT_SEEN,
    UNRELIABLE;

    /** As results spell it. */
    @JsonValue
    public String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
