package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.model.Fineness;

/** Could the spectra be those of any WIMP, in any halo? */
public final class Consistency {
  /** In GeV: what is tried first if no mass is known. */
  private static final double FIRST_GUESS = 50;

  /** A fit that does not converge shows a misfit only if its deviance has a p-value below this. */
  private static final double HOPELESS = 1e-9;

  /** Around so many of the survey's best masses the search goes on. */
  private static final int REFINED = 3;

  /**
   * Up to so many events without background, the finest splines follow any halo, even one with a
   * sharp end. With more, a misfit counts only as it would with these.
   */
  private static final double RESOLVED = 1e7;

  /** What does not fit. */
  public enum Kind {
    SHAPES,
    RATES
  }

  /** A misfit whose p-value is below {@link ChiSquared#IMPLAUSIBLE}. */
  public record Fault(Kind kind, double pValue) {}

  private final List<RecordedSpectrum> spectra;
  private final @Nullable Double given;

  /** The share of a misfit that counts. */
  private final double weight;

  /**
   * For some detectors.
   *
   * @param given the mass in GeV; null to try every mass
   * @param mostEvents with more, the detectors' different seasons alone would make them disagree
   */
  public Consistency(List<RecordedSpectrum> spectra, @Nullable Double given, double mostEvents) {
    this.spectra = spectra;
    this.given = given;
    weight =
        Math.min(
            1,
            Math.min(
                mostEvents / spectra.stream().mapToDouble(RecordedSpectrum::events).sum(),
                resolvedShare(spectra)));
  }

  /** Below 1 if the events could show features of a halo that are finer than the splines. */
  public static double resolvedShare(List<RecordedSpectrum> spectra) {
    return RESOLVED / spectra.stream().mapToDouble(RecordedSpectrum::effectiveEvents).sum();
  }

  /** A fitted mass, if there is one, is tried first. */
  public Optional<Fault> fault(@Nullable Double fitted) {
    List<RecordedSpectrum> seen = spectra.stream().filter(RecordedSpectrum::bearsOnShapes).toList();
    if (seen.stream().allMatch(each -> each.detector().isControlRegion())) {
      return Optional.empty();
    }
    Problem shapes = Problem.whole(seen, false);
    ConditionalFit best =
        fit(shapes, given != null ? given : requireNonNullElse(fitted, FIRST_GUESS));
    double p = pValue(best);
    if (p < ChiSquared.IMPLAUSIBLE && given == null) {
      best = search(shapes, best);
      p = pValue(best);
    }
    if (p < ChiSquared.IMPLAUSIBLE && shapes.fineness() != Fineness.FINE) {
      // A cold stream is a halo too.
      Problem finest = Problem.of(seen, Fineness.FINE, 1, false);
      p = Math.max(p, pValue(new ConditionalFit(finest, best.mass, Fineness.FINE.splines(), null)));
    }
    return p < ChiSquared.IMPLAUSIBLE ? Optional.of(new Fault(Kind.SHAPES, p)) : ofRates(best.mass);
  }

  /**
   * Tying the detectors together by their exposures takes one degree of freedom from each but one.
   */
  private Optional<Fault> ofRates(double massOfShapes) {
    List<RecordedSpectrum> exposed =
        spectra.stream().filter(each -> each.signalKgDays() != null).toList();
    int searching =
        (int) exposed.stream().filter(each -> !each.detector().isControlRegion()).count();
    if (searching < 2 || exposed.stream().allMatch(each -> each.events() == 0)) {
      return Optional.empty();
    }
    double apart = fit(Problem.whole(exposed, false), massOfShapes).deviance();
    // The deviance of a small count has a mean of up to 1.17, not 1.
    double mean =
        exposed.stream()
            .mapToDouble(each -> 1 + Math.min(0.17, 0.25 / each.events()))
            .average()
            .orElseThrow();
    ToDoubleFunction<ConditionalFit> test =
        tied -> Tails.chiSquared(weight * (tied.deviance() - apart) / mean, searching - 1);
    Problem rates = Problem.whole(exposed, true);
    ConditionalFit first = fit(rates, massOfShapes);
    double p = test.applyAsDouble(first);
    p = p < ChiSquared.IMPLAUSIBLE && given == null ? test.applyAsDouble(search(rates, first)) : p;
    return p < ChiSquared.IMPLAUSIBLE ? Optional.of(new Fault(Kind.RATES, p)) : Optional.empty();
  }

  private static ConditionalFit fit(Problem problem, double mass) {
    return new ConditionalFit(problem, mass, null);
  }

  private double pValue(ConditionalFit conditional) {
    Outcome<SpectrumFit> fit = SpectrumFit.of(conditional, given == null);
    if (!fit.isKnown()) {
      double p = Tails.chiSquared(conditional.deviance(), conditional.problem.bins());
      return conditional.basis.size() == 0 ? 0 : p < HOPELESS ? p : 1;
    }
    return fit.get()
        .goodnessOfFit()
        .optional()
        .map(
            test ->
                Tails.chiSquared(
                    weight * test.chi2() + (1 - weight) * test.degreesOfFreedom(),
                    test.degreesOfFreedom()))
        .orElse(1.0);
  }

  /** The best fit at any mass. */
  private ConditionalFit search(Problem problem, ConditionalFit known) {
    double[] grid =
        DoubleStream.concat(
                Arrays.stream(MassScan.grid(spectra, 1)), DoubleStream.of(Math.log(known.mass)))
            .sorted()
            .distinct()
            .toArray();
    return BestFit.search(problem, problem, grid, REFINED);
  }
}
