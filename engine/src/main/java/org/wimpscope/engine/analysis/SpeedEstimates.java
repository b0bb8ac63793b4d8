package org.wimpscope.engine.analysis;

import java.util.List;
import java.util.function.Supplier;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.CrossSection;
import org.wimpscope.engine.estimate.speeds.Speeds;

/**
 * What the spectra of one detector, or of several of one target, say about the halo.
 *
 * @param mass the given or the fitted one
 */
public record SpeedEstimates(List<Observation> group, Supplier<Outcome<WimpMass>> mass) {
  public Outcome<Speeds> speeds() {
    return spectra().flatMap(spectra -> mass.get().flatMap(used -> Speeds.estimate(spectra, used)));
  }

  public Outcome<Measurement> densityCrossSection() {
    return spectra()
        .flatMap(spectra -> mass.get().flatMap(used -> CrossSection.timesDensity(spectra, used)));
  }

  /** Detectors without a spectrum are left out; if none has one, the first gives the reason. */
  private Outcome<List<RecoilSpectrum>> spectra() {
    List<RecoilSpectrum> spectra = Estimates.spectra(group);
    return spectra.isEmpty() ? group.get(0).spectrum().map(List::of) : Outcome.of(spectra);
  }
}
