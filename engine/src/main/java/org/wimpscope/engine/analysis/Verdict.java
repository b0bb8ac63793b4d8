package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Whether the energies show a signal.
 *
 * @param pValue of the background alone, over all masses; null unless every background is stated
 * @param significance the same in standard deviations, one-sided
 */
public record Verdict(
    State state, String reason, @Nullable Double pValue, @Nullable Double significance) {
  /** The p-value below which there is an excess: three standard deviations, one-sided. */
  public static final double EXCESS = 0.00135;

  /** The possible answers. */
  public enum State {
    EXCESS,
    NO_EXCESS,
    ASSUMED,
    INCONSISTENT;

    /** As results spell it. */
    @JsonValue
    public String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** True if a mass and speeds mean anything, if only under an assumption. */
    public boolean admitsSignal() {
      return this == EXCESS || this == ASSUMED;
    }
  }

  static Verdict assumed(String reason) {
    return new Verdict(State.ASSUMED, reason, null, null);
  }
}
