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
import org.wimpscope.engine.estimate.limits.BestModel;
import org.wimpscope.engine.estimate.limits.ExcessTest;
import org.wimpscope.engine.estimate.limits.Misfit;

/**
 * Whether the energies show a signal.
 *
 * @param pValue of the background alone, over all masses; null unless a background is stated
 * @param significance the same in standard deviations, one-sided
 * @param localSignificance the same at the best mass, without the look-elsewhere effect
 * @param detectors those that the test rests on; null without a test
 * @param marginEvents of an excess: the further events of background that would remove it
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
    @Nullable Double localSignificance,
    @Nullable List<String> detectors,
    @Nullable Double marginEvents,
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

  /** Without the local significance, the detectors and the margin in events. */
  public Verdict(
      State state,
      String reason,
      @Nullable Double pValue,
      @Nullable Double significance,
      @Nullable Double margin,
      @Nullable Outcome<ChiSquared> goodnessOfFit,
      @Nullable List<Misfit> misfits,
      @Nullable Map<String, NuisanceResult> nuisances) {
    this(
        state,
        reason,
        pValue,
        significance,
        null,
        null,
        null,
        margin,
        goodnessOfFit,
        misfits,
        nuisances);
  }

  static Verdict of(ExcessTest.Excess test, List<String> detectors, String remark) {
    boolean isExcess = test.pValue() < EXCESS;
    return new Verdict(
        isExcess ? State.EXCESS : State.NO_EXCESS,
        (isExcess
                ? "a WIMP fits far better than the stated background alone"
                : "no WIMP fits significantly better than the stated background alone")
            + remark,
        test.pValue(),
        test.sigmas(),
        test.localSigmas(),
        detectors,
        null,
        null,
        null,
        null,
        null);
  }

  /** With another answer to the same test. */
  Verdict because(State other, String why) {
    return new Verdict(
        other,
        why,
        pValue,
        significance,
        localSignificance,
        detectors,
        other == State.EXCESS ? marginEvents : null,
        other == State.EXCESS ? margin : null,
        goodnessOfFit,
        misfits,
        nuisances);
  }

  Verdict withChance(double p, double sigmas) {
    return new Verdict(
        state,
        reason,
        p,
        sigmas,
        localSignificance,
        detectors,
        marginEvents,
        margin,
        goodnessOfFit,
        misfits,
        nuisances);
  }

  Verdict withFit(
      BestModel.@Nullable Margin found, Outcome<ChiSquared> goodness, List<Misfit> failed) {
    return new Verdict(
        state,
        reason,
        pValue,
        significance,
        localSignificance,
        detectors,
        found == null ? null : found.events(),
        found == null ? null : found.share(),
        goodness,
        failed,
        nuisances);
  }

  Verdict with(@Nullable Map<String, NuisanceResult> fitted) {
    return new Verdict(
        state,
        reason,
        pValue,
        significance,
        localSignificance,
        detectors,
        marginEvents,
        margin,
        goodnessOfFit,
        misfits,
        fitted);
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
