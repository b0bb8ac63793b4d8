package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonValue;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Misfit;

/**
 * Whether the energies show a signal.
 *
 * @param pValue of the background alone, over all masses; null unless every background is stated
 * @param significance the same in standard deviations, one-sided
 * @param margin of an excess: the share by which the background under it must be wrong to remove it
 * @param goodnessOfFit of the best model of the detectors whose backgrounds are stated; null if
 *     none is
 * @param misfits of that model; null likewise
 * @param nuisances by name, as that model or the fit of a free halo finds them; null if there are
 *     none
 */
public record Verdict(
    State state,
    String reason,
    @Nullable Double pValue,
    @Nullable Double significance,
    @Nullable Double margin,
    @Nullable Outcome<ChiSquared> goodnessOfFit,
    @Nullable List<Misfit> misfits,
    @JsonIgnore @Nullable Map<String, NuisanceResult> nuisances)
    implements Serializable {
  /** The p-value below which there is an excess: three standard deviations, one-sided. */
  public static final double EXCESS = 0.00135;

  /** Without a test of the fit. */
  public Verdict(
      State state, String reason, @Nullable Double pValue, @Nullable Double significance) {
    this(state, reason, pValue, significance, null, null, null, null);
  }

  Verdict with(@Nullable Map<String, NuisanceResult> fitted) {
    return new Verdict(state, reason, pValue, significance, margin, goodnessOfFit, misfits, fitted);
  }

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
