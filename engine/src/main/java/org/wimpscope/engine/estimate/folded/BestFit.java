package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.inference.Minima;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Interaction;

/**
 * How well a true halo fits some spectra under one interaction, at the mass that suits it best.
 *
 * @param mass in GeV
 * @param deviance −2 ln L against a perfect fit; only its differences mean anything
 */
public record BestFit(double mass, double deviance, Outcome<ChiSquared> goodnessOfFit) {
  /** A survey takes so many of the events, in coarse bins. */
  private static final double SURVEYED = 3000;

  /** The mass is null unless it is given. Rates count if every exposure is known. */
  public static Outcome<BestFit> of(
      List<RecordedSpectrum> spectra, Interaction interaction, @Nullable Double given) {
    List<RecordedSpectrum> assumed = RecordedSpectrum.assuming(spectra, interaction);
    return at(
        spectra,
        interaction,
        given != null ? given : bestMass(assumed, haveRates(spectra), true),
        given == null);
  }

  /** The same at a mass that is known already. */
  public static Outcome<BestFit> at(
      List<RecordedSpectrum> spectra, Interaction interaction, double mass, boolean isFitted) {
    ConditionalFit conditional =
        new ConditionalFit(
            Problem.whole(RecordedSpectrum.assuming(spectra, interaction), haveRates(spectra)),
            mass,
            null);
    return conditional.basis.size() == 0
        ? Outcome.unavailable("it gives no events in these detectors")
        : Outcome.of(new BestFit(mass, conditional.deviance(), goodness(conditional, isFitted)));
  }

  /** A fit that is far off need not converge; its deviance then shows how far. */
  private static Outcome<ChiSquared> goodness(ConditionalFit conditional, boolean isFitted) {
    Outcome<ChiSquared> test =
        SpectrumFit.of(conditional, isFitted).flatMap(SpectrumFit::goodnessOfFit);
    Outcome<ChiSquared> rough = ChiSquared.of(conditional.deviance(), conditional.problem.bins());
    return !test.isKnown() && ChiSquared.isImplausible(rough) ? rough : test;
  }

  static boolean isRuledOut(List<RecordedSpectrum> spectra, Interaction interaction, double mass) {
    Outcome<BestFit> fit = at(spectra, interaction, mass, true);
    return !fit.isKnown() || ChiSquared.isImplausible(fit.get().goodnessOfFit);
  }

  static boolean haveRates(List<RecordedSpectrum> spectra) {
    return spectra.stream()
        .allMatch(each -> each.signalKgDays() != null || each.detector().isControlRegion());
  }

  /** A share of the events, for finding where a fit may lie. */
  static Problem surveyed(List<RecordedSpectrum> spectra, boolean withRates) {
    double effectiveEvents = spectra.stream().mapToDouble(RecordedSpectrum::effectiveEvents).sum();
    return Problem.of(spectra, Fineness.COARSE, Math.min(1, SURVEYED / effectiveEvents), withRates);
  }

  /** From every second mass of the usual grid, then on all the events if it is to be exact. */
  static double bestMass(List<RecordedSpectrum> spectra, boolean withRates, boolean isExact) {
    double[] all = MassScan.grid(spectra, 1);
    double[] grid =
        IntStream.range(0, all.length)
            .filter(i -> i == 0 || (all.length - i) % 2 == 1)
            .mapToDouble(i -> all[i])
            .toArray();
    Problem survey = surveyed(spectra, withRates);
    return search(isExact ? Problem.whole(spectra, withRates) : survey, survey, grid, 1).mass;
  }

  /**
   * The best fit of a problem at any mass.
   *
   * @param survey the same spectra, perhaps cheaper to fit
   * @param grid rising values of ln m
   * @param minima around so many of the survey's best minima the search goes on
   */
  static ConditionalFit search(Problem problem, Problem survey, double[] grid, int minima) {
    BiFunction<Problem, Double, ConditionalFit> fit =
        (some, logMass) -> new ConditionalFit(some, Math.exp(logMass), null);
    double[] rough = Arrays.stream(grid).map(x -> fit.apply(survey, x).deviance()).toArray();
    double tolerance = Math.min(0.01, 0.2 / Math.sqrt(1 + problem.events()));
    return Arrays.stream(Minima.among(rough, 0))
        .limit(minima)
        .mapToObj(
            i ->
                fit.apply(
                    problem,
                    Minima.near(x -> fit.apply(problem, x).deviance(), grid, i, tolerance)))
        .min(Comparator.comparingDouble(ConditionalFit::deviance))
        .orElseThrow();
  }
}
