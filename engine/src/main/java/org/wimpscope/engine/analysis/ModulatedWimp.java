package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.AmplitudeFit;
import org.wimpscope.engine.estimate.limits.Compatibility;
import org.wimpscope.engine.estimate.modulation.Margins;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;

/**
 * What the amplitudes of the ranges of energy say of a WIMP in the chosen halo.
 *
 * @param withoutWimp the amplitudes against 0
 * @param wimpPValue the chance that noise fits a WIMP of some mass as well
 * @param caveat what these results take for granted beyond the study; null for nothing
 */
public record ModulatedWimp(
    Outcome<ChiSquared> withoutWimp,
    @JsonProperty("wimp_p_value") Outcome<Double> wimpPValue,
    Outcome<List<AmplitudeFit.Solution>> solutions,
    Outcome<AmplitudeFit.Islands> regions,
    UpperLimits limits,
    @Nullable String caveat) {
  /** True if a WIMP is significant, and yet does not describe the amplitudes. */
  public boolean isPoor() {
    return ChiSquared.isImplausible(regions.flatMap(each -> each.regions().goodnessOfFit()));
  }

  /**
   * The limits on the cross section, as in {@link Limits}.
   *
   * @param caveat why they may be too strong; null if nothing is known against them
   */
  public record UpperLimits(
      double confidence,
      List<String> detectors,
      Outcome<List<Limits.AtMass>> crossSection,
      @Nullable String caveat) {
    public UpperLimits(
        double confidence, List<String> detectors, Outcome<List<Limits.AtMass>> crossSection) {
      this(confidence, detectors, crossSection, null);
    }
  }

  /**
   * The same of all detectors, and beside the spectra.
   *
   * @param eachDetector null unless there are from two to a few
   * @param wimpState whether the modulation of a WIMP may be claimed
   */
  public record Joint(
      @JsonUnwrapped ModulatedWimp all,
      Outcome<Compatibility> compatibility,
      Outcome<Compatibility> compatibilityInAnyHalo,
      Map<String, List<Range>> amplitudes,
      @Nullable Map<String, ModulatedWimp> eachDetector,
      ModulationClaim.@Nullable State wimpState,
      @Nullable String wimpReason,
      @Nullable Outcome<Margins> margins) {
    /** Without a judgement. */
    public Joint(
        ModulatedWimp all,
        Outcome<Compatibility> compatibility,
        Outcome<Compatibility> compatibilityInAnyHalo,
        Map<String, List<Range>> amplitudes,
        @Nullable Map<String, ModulatedWimp> eachDetector) {
      this(all, compatibility, compatibilityInAnyHalo, amplitudes, eachDetector, null, null, null);
    }
  }

  /**
   * One range's amplitude in counts/day/kg/keV, and what is expected of it. Each of those is null
   * if it is unknown.
   *
   * @param fitted from the WIMP that fits all amplitudes best
   * @param fromSpectra from the spectra's signal, or from a WIMP at their limit
   * @param anyHalo the most that any halo gives, at the mass nearest to that one
   */
  public record Range(
      double low,
      double high,
      double amplitude,
      double error,
      @Nullable Double fitted,
      @Nullable Double fromSpectra,
      @Nullable Double anyHalo) {}
}
