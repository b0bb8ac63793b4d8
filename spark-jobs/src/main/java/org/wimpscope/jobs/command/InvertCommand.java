package org.wimpscope.jobs.command;

import java.util.LinkedHashMap;
import java.util.Map;
import org.wimpscope.engine.analysis.Warnings;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.predict.Inversion;
import org.wimpscope.engine.predict.KnownSpectrum;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.results.InvertResults;
import org.wimpscope.jobs.study.Spectra;
import org.wimpscope.jobs.study.data.DetectorSpec;

/** f1(v) and moments from each detector's known spectrum. Starts no Spark. */
public final class InvertCommand {
  /** A spectrum that ends with more than this share of ⟨v²⟩ unseen earns a warning. */
  private static final double NOTABLE_TRUNCATION = 1e-3;

  private InvertCommand() {}

  public static InvertResults run(Run run) {
    double mass = Spectra.wimpMass(run.study);
    Warnings warnings = new Warnings();
    Map<String, InvertResults.Inverted> detectors = new LinkedHashMap<>();
    for (DetectorSpec spec : run.study.detectors()) {
      Detector detector = spec.setup().detector();
      if (detector.gridCells() > 0) {
        throw run.study.error(
            spec, "invert needs a spectrum of energies; analyze takes observables");
      }
      if (!spec.setup().isAsInThesis()) {
        throw run.study.error(
            spec,
            "invert knows "
                + Setup.BEYOND_THESIS
                + "; give the spectrum to analyze as a `histogram`");
      }
      KnownSpectrum spectrum = Spectra.of(run.study, spec);
      double alpha = spec.setup().nucleus().alpha(mass);
      if (spectrum.low() > detector.low()) {
        warnings.add(
            spec.name(),
            "the spectrum starts at "
                + Digits.of(spectrum.low())
                + " keV, which is therefore the threshold; start energy_range there, or extend the"
                + " table");
      }
      Outcome<Inversion> above =
          Inversion.of(spectrum, alpha, Math.max(spectrum.low(), detector.low()), detector.high());
      detectors.put(
          spec.name(),
          new InvertResults.Inverted(above, Inversion.of(spectrum, alpha, 0, detector.high())));
      above
          .optional()
          .filter(each -> each.truncation() > NOTABLE_TRUNCATION)
          .ifPresent(
              each ->
                  warnings.add(
                      spec.name(),
                      "the spectrum has not died out at its end, so the moments are too low and"
                          + " f1(v) too high; extend the spectrum and energy_range if you can"));
      if (spectrum.remark() != null) {
        warnings.add(spec.name(), spectrum.remark());
      }
      if (!detector.response().corrections().isEmpty()) {
        warnings.add(
            spec.name(),
            "invert takes a pure recoil spectrum, and ignores the "
                + String.join(", ", detector.response().corrections())
                + "; correct the spectrum yourself, or give the events to analyze");
      }
    }
    run.study.unused().warnings().forEach(warnings::add);
    return new InvertResults(mass, detectors, warnings.list());
  }
}
