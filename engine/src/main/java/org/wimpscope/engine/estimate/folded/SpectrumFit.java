package org.wimpscope.engine.estimate.folded;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.model.Fineness;

/**
 * The recorded spectra as the best true halo fits them, at one mass.
 *
 * @param detectors by name
 * @param goodnessOfFit of all of them, with the constraints
 */
public record SpectrumFit(Map<String, OfDetector> detectors, Outcome<ChiSquared> goodnessOfFit) {
  static final String NO_CONVERGENCE =
      "the fit of the spectra does not converge; check the backgrounds, the resolution and the"
          + " energy range";

  static final String UNSEEN =
      "no WIMP of this mass below "
          + Digits.of(Fineness.TOP_SPEED)
          + " km/s gives an event in the energy range";

  /**
   * One detector's part.
   *
   * @param exposure the fitted one over the stated one; null if it is exact
   * @param energyScale the same of the energy scale
   */
  public record OfDetector(
      List<Bin> bins,
      Map<String, Component> backgrounds,
      @Nullable Measurement exposure,
      @Nullable Measurement energyScale,
      Outcome<ChiSquared> goodnessOfFit) {}

  /** The events between two recorded energies in keV; the residual is (events − fit) / √fit. */
  public record Bin(
      double low, double high, double events, double fit, double background, double residual) {}

  /** The events of a background component in the energy range; none are stated if it is free. */
  public record Component(double value, double error, @Nullable Double stated) {}

  /** From the shapes alone: each detector's signal has its own scale. */
  public static Outcome<SpectrumFit> of(
      List<RecordedSpectrum> spectra, double mass, boolean isMassFitted) {
    Problem problem = Problem.whole(spectra, false);
    return of(new Pilot(problem, mass, null), isMassFitted);
  }

  static Outcome<SpectrumFit> of(Pilot start, boolean isMassFitted) {
    int splines = start.problem.fineness().splines();
    Pilot fit =
        Pilot.amplitudesFor(start.problem) * 2 >= splines
            ? start
            : new Pilot(start.problem, start.mass, splines, start);
    if (fit.basis.size() == 0) {
      return Outcome.unavailable(UNSEEN);
    }
    return fit.hasConverged()
        ? Outcome.of(new FitDescription(fit, isMassFitted).describe())
        : Outcome.unavailable(NO_CONVERGENCE);
  }
}
