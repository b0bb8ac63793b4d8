package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Interaction;

/**
 * Fits a {@link Ratio}. A survey finds the values that give the measured {@link RelativeRates}. At
 * each, mass and rates are measured anew, since the ratio also changes the spectra's shapes.
 */
public final class RatioFit {
  private static final int GRID = 720;
  private static final int ZOOM = 15;
  private static final double FINEST = 2e-6;
  private static final int MAX_SOLUTIONS = 4;
  private static final int MAX_STEPS = 10;

  /**
   * Covariances between all detectors' rates are worked out, at a cost that grows as their square.
   */
  public static final int MAX_DETECTORS = 30;

  /** The logarithm of a rate is not Gaussian with fewer events, or with a larger error. */
  private static final double MIN_SIGNAL = 10;

  private static final double MAX_RATE_ERROR = 1;
  private static final double MAX_MASS_STEP = 0.3;

  /** In errors: a step this small ends the search. */
  private static final double SETTLED = 0.4;

  private static final int STEPS_TO_END = 5;
  private static final double CLEARLY_OUT = 9;

  /** A solution, with the rates as measured there. */
  private record Found(double place, double chi2, RelativeRates rates) {}

  private final List<RecordedSpectrum> spectra;
  private final Interaction assumed;
  private final Ratio ratio;
  private final boolean isMassFitted;
  private final List<Found> found = new ArrayList<>();

  private RatioFit(List<RecordedSpectrum> spectra, Ratio ratio, boolean isMassFitted) {
    this.spectra = spectra;
    this.ratio = ratio;
    this.isMassFitted = isMassFitted;
    assumed = spectra.get(0).interaction();
  }

  /** Of at least one spectrum; the mass is null unless it is given. */
  public static Outcome<RatioEstimate> of(
      List<RecordedSpectrum> spectra, Ratio ratio, @Nullable Double given) {
    if (!BestFit.haveRates(spectra) || spectra.size() > MAX_DETECTORS) {
      return Outcome.unavailable(
          spectra.size() > MAX_DETECTORS
              ? "it takes at most " + MAX_DETECTORS + " detectors"
              : "it needs every detector's exposure: set mass_kg or exposure_kg_days");
    }
    Interaction assumed = spectra.get(0).interaction();
    double start =
        ratio.placeOf(requireNonNullElse(ratio.in(assumed), ratio.isRound() ? 1.0 : 0.0));
    Interaction first = ratio.at(assumed, start);
    List<RecordedSpectrum> seeing =
        spectra.stream()
            .filter(
                each ->
                    each.effectiveEvents() >= MIN_SIGNAL
                        && !RecordedSpectrum.assuming(List.of(each), first)
                            .get(0)
                            .nuclides()
                            .isEmpty())
            .toList();
    List<Interaction> any =
        IntStream.range(0, 36).mapToObj(i -> ratio.at(assumed, (i + 0.5) / 36)).toList();
    boolean hasSpin =
        ratio.isRound()
            || seeing.stream()
                .flatMap(each -> each.nuclides().stream())
                .anyMatch(
                    each ->
                        ratio.at(assumed, 0.5).enhancement(each)
                            > ratio.at(assumed, 0).enhancement(each));
    if (RecordedSpectrum.targets(RecordedSpectrum.assuming(seeing, first)) < 2 || !hasSpin) {
      return Outcome.unavailable(
          (hasSpin
                  ? "it needs a signal in two targets that feel this interaction"
                  : "no target has a known spin")
              + "; "
              + FurtherTarget.advice(spectra, any));
    }
    return new RatioFit(seeing, ratio, given == null).fit(start, given, any);
  }

  private Outcome<RatioEstimate> fit(double start, @Nullable Double given, List<Interaction> any) {
    double mass = given != null ? given : BestFit.bestMass(assuming(start), false, false);
    RelativeRates survey = measure(start, mass, null);
    if (survey != null) {
      dips(survey).forEach(place -> add(settle(place, survey)));
      // At the right mass, what looked like one solution may be two.
      for (Found first : List.copyOf(found)) {
        dips(first.rates).stream()
            .filter(
                place ->
                    chi2(first.rates, place) < first.chi2 + MassIntervals.MISFIT
                        && found.stream()
                            .allMatch(
                                known ->
                                    distance(bottom(first.rates, known.place), place) > FINEST))
            .toList()
            .forEach(place -> add(settle(place, first.rates)));
      }
    }
    if (found.isEmpty()) {
      return Outcome.unavailable(
          survey == null
              ? "the targets cannot tell; " + FurtherTarget.advice(spectra, any)
              : "no value fits the spectra and their rates, as far as the search can find");
    }
    Found best =
        Collections.min(
            found, Comparator.comparingDouble(each -> each.chi2 + each.rates.pilot.deviance()));
    if (best.rates.largestError() > MAX_RATE_ERROR) {
      return Outcome.unavailable(
          "the mass is too uncertain to compare the targets' rates; set wimp_mass");
    }
    // With one rate, any χ² is one that no ratio can reach.
    if (Tails.chiSquared(best.chi2, Math.max(1, best.rates.count() - 1)) < ChiSquared.IMPLAUSIBLE
        || BestFit.isRuledOut(spectra, solution(best).interaction(), solution(best).mass())) {
      return Outcome.unavailable("no value fits the spectra and their rates (p < 0.001)");
    }
    return Outcome.of(describe(best));
  }

  private void add(@Nullable Found each) {
    if (each != null && found.stream().noneMatch(known -> isSame(known, each))) {
      found.add(each);
    }
  }

  private List<RecordedSpectrum> assuming(double place) {
    return RecordedSpectrum.assuming(spectra, ratio.at(assumed, place));
  }

  private @Nullable RelativeRates measure(double place, double mass, @Nullable Pilot near) {
    return RelativeRates.of(
        new Pilot(Problem.whole(assuming(place), false), mass, near),
        ratio.at(assumed, place),
        isMassFitted);
  }

  private double chi2(RelativeRates rates, double place) {
    return rates.chi2(ratio.at(assumed, place));
  }

  private double within(double place) {
    return ratio.isRound() ? place - Math.floor(place) : Math.max(0, Math.min(1, place));
  }

  private double distance(double a, double b) {
    return ratio.isRound() ? Math.min(Math.abs(a - b), 1 - Math.abs(a - b)) : Math.abs(a - b);
  }

  /**
   * The places of the lowest local minima. Near a target's blind spot two can lie very close, so
   * each is looked at more finely.
   */
  private List<Double> dips(RelativeRates rates) {
    List<Double> places = dips(rates, 0.5, 1.0 / GRID, GRID / 2);
    for (double step = 1.0 / GRID / ZOOM; step > FINEST; step /= ZOOM) {
      double finer = step;
      places =
          lowest(
              rates,
              places.stream()
                  .flatMap(
                      place ->
                          Stream.concat(
                              Stream.of(place), dips(rates, place, finer, 2 * ZOOM).stream()))
                  .map(place -> bottom(rates, place)));
    }
    return places;
  }

  private List<Double> dips(RelativeRates rates, double centre, double step, int eachSide) {
    IntToDoubleFunction place = i -> centre + (i - 1 - eachSide) * step;
    double[] curve =
        Vectors.tabulate(
            2 * eachSide + 3,
            i ->
                ratio.isRound() || Math.abs(place.applyAsDouble(i) - 0.5) < 0.5 + step / 2
                    ? chi2(rates, within(place.applyAsDouble(i)))
                    : Double.POSITIVE_INFINITY);
    return lowest(
        rates,
        IntStream.range(1, curve.length - 1)
            .filter(i -> curve[i] < curve[i - 1] && curve[i] <= curve[i + 1])
            .mapToObj(i -> within(place.applyAsDouble(i))));
  }

  private List<Double> lowest(RelativeRates rates, Stream<Double> places) {
    List<Double> kept = new ArrayList<>();
    places
        .sorted(Comparator.comparingDouble(place -> chi2(rates, place)))
        .forEachOrdered(
            place -> {
              if (kept.size() < MAX_SOLUTIONS
                  && kept.stream().allMatch(known -> distance(known, place) > FINEST)) {
                kept.add(place);
              }
            });
    return kept;
  }

  /** The local minimum that lies downhill from a place. */
  private double bottom(RelativeRates rates, double from) {
    DoubleUnaryOperator height = place -> chi2(rates, within(place));
    double step =
        height.applyAsDouble(from + FINEST) < height.applyAsDouble(from) ? FINEST : -FINEST;
    double behind = from - step;
    double place = from;
    for (int i = 0;
        i < 2 * GRID && height.applyAsDouble(place + step) < height.applyAsDouble(place);
        i++) {
      behind = place;
      place += step;
      step = Math.copySign(Math.min(1.0 / GRID, 1.5 * Math.abs(step)), step);
    }
    return within(
        new BrentOptimizer(1e-10, 1e-10)
            .optimize(
                new MaxEval(500),
                new UnivariateObjectiveFunction(height::applyAsDouble),
                GoalType.MINIMIZE,
                new SearchInterval(
                    Math.min(behind, place + step), Math.max(behind, place + step), place))
            .getPoint());
  }

  /**
   * Measures at a place, and at the mass that goes with it by some rates that were measured nearby.
   */
  private @Nullable RelativeRates measureNear(RelativeRates near, double place, double share) {
    double step =
        share
            * Math.max(
                -MAX_MASS_STEP, Math.min(MAX_MASS_STEP, near.massStep(ratio.at(assumed, place))));
    return measure(
        place, Math.min(MassEstimate.HEAVIEST, near.pilot.mass * Math.exp(step)), near.pilot);
  }

  private @Nullable Found settle(double from, RelativeRates survey) {
    double place = from;
    RelativeRates rates = survey;
    for (int step = 0; step < MAX_STEPS; step++) {
      // Late steps are shorter and end sooner, since the search is then going back and forth.
      boolean isLate = step >= MAX_STEPS / 2;
      rates = measureNear(rates, place, isLate ? 0.5 : 1);
      if (rates == null) {
        return null;
      }
      double next = bottom(rates, place);
      double least = chi2(rates, next);
      double allowed = step + 1 == MAX_STEPS ? 3 : isLate ? 1 : SETTLED;
      if (Math.abs(rates.massStep(ratio.at(assumed, place))) <= allowed * rates.massError()
          && chi2(rates, place) - least <= allowed * allowed) {
        return new Found(next, least, rates);
      }
      place = next;
    }
    return null;
  }

  /** True if χ² does not rise between them. */
  private boolean isSame(Found a, Found b) {
    return distance(a.place, b.place) < 0.25
        && distance(bottom(a.rates, b.place), a.place) < FINEST;
  }

  private RatioEstimate describe(Found best) {
    // The shapes of the spectra may rule a solution out.
    List<Found> fitting =
        found.stream()
            .filter(
                each ->
                    each.rates.pilot.deviance()
                        < best.rates.pilot.deviance() + MassIntervals.MISFIT)
            .toList();
    // One rate is a test of each ratio by itself. That stays exact where two solutions meet.
    boolean isAbsolute =
        best.rates.count() == 1 && (ratio.isRound() || (best.place > 0 && best.place < 1));
    double floor = isAbsolute ? 0 : fitting.stream().mapToDouble(Found::chi2).min().orElseThrow();
    RatioCurve curve =
        new RatioCurve(ratio.isRound(), GRID, fitting.stream().map(Found::place).toList());
    fitting.forEach(each -> curve.anchor(each.place, place -> chi2(each.rates, place) - floor));
    double wider = Tails.SIGMAS_95 * Tails.SIGMAS_95;
    for (Interval piece : curve.below(wider)) {
      List<Found> inside =
          fitting.stream()
              .filter(each -> piece.contains(each.place))
              .sorted(Comparator.comparingDouble(Found::place))
              .toList();
      if (!inside.isEmpty()) {
        walk(curve, inside.get(0), piece.low(), isAbsolute ? null : floor);
        walk(curve, inside.get(inside.size() - 1), piece.high(), isAbsolute ? null : floor);
      }
    }
    List<RatioEstimate.Solution> solutions =
        fitting.stream()
            .filter(each -> each.equals(best) || each.chi2 - floor < wider)
            .map(this::solution)
            .sorted(Comparator.comparingDouble(RatioEstimate.Solution::value))
            .toList();
    List<Interval> outer = curve.below(wider);
    List<Interaction> allowed =
        outer.stream()
            .flatMap(piece -> Stream.of(piece.low(), piece.low() + piece.width() / 2, piece.high()))
            .map(place -> ratio.at(assumed, place))
            .toList();
    List<Interval> pieces95 = values(outer);
    return new RatioEstimate(
        solution(best).value(),
        solutions,
        values(curve.below(1)),
        pieces95,
        pieces95.size() > 1 || pieces95.stream().anyMatch(Interval::isOpen)
            ? FurtherTarget.advice(spectra, allowed)
            : null);
  }

  /**
   * Measures anew, step by step, from a solution to well beyond the first guess at an end. Errors
   * depend on the mass, and the mass on the ratio. Without a floor, χ² counts as it is.
   */
  private void walk(RatioCurve curve, Found from, double end, @Nullable Double floor) {
    RelativeRates near = from.rates;
    for (int step = 1; step <= 3 * STEPS_TO_END; step++) {
      double place = from.place + (end - from.place) * step / STEPS_TO_END;
      boolean isOthers =
          found.stream()
              .anyMatch(each -> distance(each.place, place) < distance(from.place, place));
      RelativeRates there =
          place <= 0 || place >= 1 || isOthers ? null : measureNear(near, place, 1);
      if (there == null) {
        return;
      }
      double own = floor == null ? 0 : chi2(there, bottom(there, place)) - (from.chi2 - floor);
      curve.anchor(place, other -> chi2(there, other) - own);
      if (chi2(there, place) - own > CLEARLY_OUT) {
        return;
      }
      near = there;
    }
  }

  private RatioEstimate.Solution solution(Found each) {
    Interaction interaction = ratio.at(assumed, each.place);
    return new RatioEstimate.Solution(
        ratio.valueAt(Math.min(each.place, 1 - 1e-12)),
        each.rates.pilot.mass * Math.exp(each.rates.massStep(interaction)),
        interaction);
  }

  private List<Interval> values(List<Interval> places) {
    return places.stream()
        .map(piece -> new Interval(ratio.valueAt(piece.low()), ratio.valueAt(piece.high())))
        .toList();
  }
}
