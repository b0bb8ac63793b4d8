package org.wimpscope.engine.predict;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Couplings;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.FoldedHalo;
import org.wimpscope.engine.estimate.folded.FoldedMass;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.HaloPosterior;
import org.wimpscope.engine.estimate.speeds.HaloPriors;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/**
 * What the fits of {@link Options.Further} give for exactly the expected spectra.
 *
 * @param couplings null unless they were asked for
 * @param posterior by target; null unless it was asked for
 */
public record FurtherForecast(
    @Nullable Outcome<Couplings> couplings,
    @Nullable Map<String, Outcome<HaloPosterior>> posterior) {
  /** The events are each detector's expected signal; where absent it follows from the exposure. */
  public static FurtherForecast of(
      List<Setup> setups, Truth truth, Map<String, Double> events, Options options) {
    if (options.further().equals(Options.Further.NONE)) {
      return new FurtherForecast(null, null);
    }
    List<RecordedSpectrum> spectra = MassForecast.expectedSpectra(setups, truth, events);
    HaloPriors priors = options.further().priors();
    return new FurtherForecast(
        options.further().couplings()
            ? RecordedSpectrum.whyNoMass(setups)
                .map(Outcome::<Couplings>unavailable)
                .orElseGet(() -> Couplings.of(spectra, options.wimpMass()))
            : null,
        priors == null ? null : posteriors(spectra, options.wimpMass(), priors));
  }

  private static Map<String, Outcome<HaloPosterior>> posteriors(
      List<RecordedSpectrum> spectra, @Nullable Double given, HaloPriors priors) {
    Outcome<FoldedMass> fit =
        given == null ? FoldedMass.ofShapes(spectra) : Outcome.unavailable("it is given");
    Outcome<WimpMass> mass =
        given == null ? fit.flatMap(FoldedMass::asInput) : Outcome.of(WimpMass.given(given));
    Map<String, Outcome<HaloPosterior>> posteriors = new LinkedHashMap<>();
    spectra.stream()
        .collect(
            Collectors.groupingBy(
                each -> each.detector().target().name(), LinkedHashMap::new, Collectors.toList()))
        .forEach(
            (target, group) ->
                posteriors.put(
                    target,
                    mass.flatMap(
                            used ->
                                FoldedHalo.of(
                                    group,
                                    used,
                                    given == null ? fit.get().influence() : null,
                                    false))
                        .flatMap(halo -> halo.speeds(false))
                        .flatMap(speeds -> HaloPosterior.of(speeds, priors))));
    return posteriors;
  }
}
