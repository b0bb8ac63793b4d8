package org.wimpscope.engine.estimate.limits;

import java.util.SortedMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;

/**
 * The amplitudes against the signal that the spectra show, or the most that they allow.
 *
 * @param pValue the largest over the masses that were tried
 * @param mass in GeV, at which that is
 * @param crossSection in cm²: that of the spectra's best fit, or their limit at this mass; null for
 *     a test in any halo
 */
public record Compatibility(
    double pValue, String reason, double mass, @Nullable Double crossSection) {
  public boolean holds() {
    return pValue >= ChiSquared.IMPLAUSIBLE;
  }

  /**
   * @deprecated it takes an internal class; read the result from {@code Analysis.of}
   */
  @Deprecated
  @SuppressWarnings("InlineMeSuggester") // The target is no supported class.
  public static Outcome<Compatibility> withLimits(
      AmplitudeFit fit, SortedMap<Double, Double> limits, double confidence) {
    return AmplitudesAgainstSpectra.withLimits(fit, limits, confidence);
  }

  /**
   * @deprecated it takes an internal class; read the result from {@code Analysis.of}
   */
  @Deprecated
  @SuppressWarnings("InlineMeSuggester")
  public static Outcome<Compatibility> withSignal(AmplitudeFit fit, Regions regions) {
    return AmplitudesAgainstSpectra.withSignal(fit, regions);
  }
}
