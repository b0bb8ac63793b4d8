package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.BestFit;
import org.wimpscope.engine.estimate.folded.Ratio;
import org.wimpscope.engine.estimate.folded.RatioEstimate;
import org.wimpscope.engine.estimate.folded.RatioFit;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.folded.SplittingEstimate;
import org.wimpscope.engine.estimate.folded.SplittingFit;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Interaction;

/**
 * What the spectra say of the kind of WIMP. The names of the components are keys of results.json.
 *
 * @param ratios by {@link Ratio#key}
 * @param interactions how well each kind fits, the assumed one first
 */
public record Couplings(
    Map<String, Outcome<RatioEstimate>> ratios,
    Outcome<SplittingEstimate> splitting,
    List<Row> interactions) {
  /** One kind of interaction. */
  public record Row(String interaction, @JsonUnwrapped Outcome<Fit> fit) {}

  /**
   * Its best fit.
   *
   * @param mass in GeV
   * @param excessDeviance −2 ln L above that of the kind that fits best
   */
  public record Fit(double mass, double excessDeviance, Outcome<ChiSquared> goodnessOfFit) {}

  /** The mass is null unless it is given. */
  public static Outcome<Couplings> of(List<RecordedSpectrum> spectra, @Nullable Double given) {
    if (spectra.stream().allMatch(each -> each.events() == 0)
        || spectra.size() > RatioFit.MAX_DETECTORS) {
      return Outcome.unavailable(
          spectra.size() > RatioFit.MAX_DETECTORS
              ? "it takes at most " + RatioFit.MAX_DETECTORS + " detectors"
              : "there is no spectrum to fit");
    }
    Map<Ratio, Lazy<Outcome<RatioEstimate>>> ratios = new EnumMap<>(Ratio.class);
    Arrays.stream(Ratio.values())
        .forEach(ratio -> ratios.put(ratio, new Lazy<>(() -> RatioFit.of(spectra, ratio, given))));
    Lazy<Outcome<SplittingEstimate>> splitting = new Lazy<>(() -> SplittingFit.of(spectra));
    Map<String, Supplier<Outcome<BestFit>>> kinds = new LinkedHashMap<>();
    Interaction assumed = spectra.get(0).interaction();
    Interaction elastic = assumed.withSplitting(0);
    Stream.of(
            assumed,
            elastic.withCouplings(Interaction.Kind.SPIN_INDEPENDENT, 1, 1),
            elastic.withCouplings(Interaction.Kind.SPIN_DEPENDENT, 1, 0),
            elastic.withCouplings(Interaction.Kind.SPIN_DEPENDENT, 0, 1))
        .forEach(each -> kinds.putIfAbsent(each.words(), () -> BestFit.of(spectra, each, given)));
    ratios.forEach(
        (ratio, estimate) ->
            kinds.put(
                "with " + ratio.words() + " fitted",
                () -> estimate.get().flatMap(each -> fitAt(each.best(), spectra, given == null))));
    kinds.put(
        "with the splitting fitted",
        () ->
            splitting
                .get()
                .flatMap(
                    best ->
                        BestFit.at(
                            spectra, assumed.withSplitting(best.value()), best.mass(), true)));

    List<Outcome<BestFit>> fits =
        List.copyOf(kinds.values()).parallelStream().map(Supplier::get).toList();
    double least =
        fits.stream()
            .flatMap(each -> each.optional().stream())
            .mapToDouble(BestFit::deviance)
            .min()
            .orElse(0);
    List<Row> rows = new ArrayList<>();
    kinds
        .keySet()
        .forEach(
            name ->
                rows.add(
                    new Row(
                        name,
                        fits.get(rows.size())
                            .map(
                                fit ->
                                    new Fit(
                                        fit.mass(),
                                        fit.deviance() - least,
                                        fit.goodnessOfFit())))));
    Map<String, Outcome<RatioEstimate>> byKey = new LinkedHashMap<>();
    ratios.forEach((ratio, estimate) -> byKey.put(ratio.key(), estimate.get()));
    return Outcome.of(new Couplings(byKey, splitting.get(), rows));
  }

  /**
   * A ratio that its own detectors rule out is withheld, so a misfit here comes from those that its
   * fit left out. Another value in its interval may suit them.
   */
  private static Outcome<BestFit> fitAt(
      RatioEstimate.Solution best, List<RecordedSpectrum> spectra, boolean isMassFitted) {
    return BestFit.at(spectra, best.interaction(), best.mass(), isMassFitted)
        .flatMap(
            fit ->
                ChiSquared.isImplausible(fit.goodnessOfFit())
                    ? Outcome.unavailable(
                        "a detector with too few events to enter the fit of the ratio rules out"
                            + " its best value, though perhaps not its whole interval")
                    : Outcome.of(fit));
  }
}
