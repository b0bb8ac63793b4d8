package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.inference.Calibration;
import org.wimpscope.engine.inference.Minima;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.physics.Interaction;

/**
 * Fits a {@link Ratio}. A survey finds the values that give the measured {@link RelativeRates}. At
 * each, mass and rates are measured anew, since the ratio also changes the spectra's shapes.
 */
public final class RatioFit {
  private static final int GRID = 720;
  private static final double FINEST = 2e-6;

  /** Around a place the grid has points at distances that grow by this factor from the finest. */
  private static final double ZOOM = 1.4;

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

  /** Beyond this many errors by the rates at a solution, a ratio is not measured anew. */
  private static final double CLEARLY_OUT = 6;

  /**
   * Where the spectra say little of the mass, the statistic wanders. Gaps this deep are bridged.
   */
  private static final double DEEPEST_GAP = 0.6;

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
    Outcome<RatioEstimate> estimate =
        new RatioFit(seeing, ratio, given == null).fit(start, given, any);
    return seeing.size() == spectra.size()
        ? estimate
        : estimate.map(each -> bestFor(spectra, each));
  }

  /** Detectors with too few events to measure a rate can still choose among the solutions. */
  private static RatioEstimate bestFor(List<RecordedSpectrum> spectra, RatioEstimate estimate) {
    ToDoubleFunction<RatioEstimate.Solution> deviance =
        each ->
            BestFit.at(spectra, each.interaction(), each.mass(), true)
                .map(BestFit::deviance)
                .optional()
                .orElse(Double.POSITIVE_INFINITY);
    return new RatioEstimate(
        Collections.min(estimate.solutions(), Comparator.comparingDouble(deviance)).value(),
        estimate.solutions(),
        estimate.pieces68(),
        estimate.pieces95(),
        estimate.advice());
  }

  private Outcome<RatioEstimate> fit(double start, @Nullable Double given, List<Interaction> any) {
    double mass = given != null ? given : BestFit.bestMass(assuming(start), false, false);
    RelativeRates survey = measure(start, mass, null);
    if (survey != null) {
      minima(survey).forEach(place -> add(settle(place, survey)));
      // At the right mass, what looked like one solution may be two.
      for (Found first : List.copyOf(found)) {
        List<Double> places = minima(first.rates);
        List<Double> known = found.stream().map(each -> nearest(places, each.place)).toList();
        places.stream()
            .filter(
                place ->
                    chi2(first.rates, place) < first.chi2 + FoldedMass.MISFIT
                        && !known.contains(place))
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
            found,
            Comparator.comparingDouble(each -> each.chi2 + each.rates.conditional.deviance()));
    if (!best.rates.conditional.hasConverged()) {
      return Outcome.unavailable(SpectrumFit.NO_CONVERGENCE);
    }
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

  /** Unless χ² falls all the way from it to a solution that is known. */
  private void add(@Nullable Found each) {
    if (each != null
        && found.stream()
            .noneMatch(
                known ->
                    distance(known.place, each.place) < 0.25
                        && distance(bottom(known.rates, each.place), known.place) < FINEST)) {
      found.add(each);
    }
  }

  private List<RecordedSpectrum> assuming(double place) {
    return RecordedSpectrum.assuming(spectra, ratio.at(assumed, place));
  }

  private @Nullable RelativeRates measure(
      double place, double mass, @Nullable ConditionalFit near) {
    return RelativeRates.of(
        new ConditionalFit(Problem.whole(assuming(place), false), mass, near),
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

  /** Even places, and ever closer ones around some. A round ratio's ends are one place. */
  private double[] grid(int steps, List<Double> centres) {
    DoubleStream near =
        centres.stream()
            .flatMapToDouble(
                centre ->
                    DoubleStream.iterate(FINEST, gap -> gap < 2.0 / steps, gap -> gap * ZOOM)
                        .flatMap(gap -> DoubleStream.of(centre - gap, centre, centre + gap)));
    return DoubleStream.concat(
            IntStream.rangeClosed(0, steps).mapToDouble(i -> (double) i / steps),
            near.map(this::within))
        .sorted()
        .distinct()
        .toArray();
  }

  /** The lowest local minima. Two can lie very close, on either side of a target's blind spot. */
  private List<Double> minima(RelativeRates rates) {
    return minima(rates, grid(GRID, minima(rates, grid(GRID, List.of()))));
  }

  private List<Double> minima(RelativeRates rates, double[] grid) {
    DoubleUnaryOperator chi2 = place -> chi2(rates, place);
    return Arrays.stream(Minima.among(Arrays.stream(grid).map(chi2).toArray(), 0))
        .mapToObj(i -> Minima.near(chi2, grid, i, 1e-10))
        .filter(
            place ->
                !ratio.isRound() || (place > 1e-8 && place < 1 - 1e-8) || isMinimum(chi2, place))
        .sorted(Comparator.comparingDouble(chi2::applyAsDouble))
        .limit(MAX_SOLUTIONS)
        .toList();
  }

  private boolean isMinimum(DoubleUnaryOperator chi2, double place) {
    return DoubleStream.of(-FINEST, FINEST)
        .allMatch(step -> chi2.applyAsDouble(within(place + step)) >= chi2.applyAsDouble(place));
  }

  private double nearest(List<Double> places, double to) {
    return places.stream().min(Comparator.comparingDouble(each -> distance(each, to))).orElse(to);
  }

  /** The local minimum that lies downhill from a place. */
  private double bottom(RelativeRates rates, double from) {
    return within(Minima.downhill(place -> chi2(rates, within(place)), from, FINEST, 1.0 / GRID));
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
        place,
        Math.min(MassEstimate.HEAVIEST, near.conditional.mass * Math.exp(step)),
        near.conditional);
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

  private RatioEstimate describe(Found best) {
    // The shapes of the spectra may rule a solution out.
    found.removeIf(
        each ->
            each.rates.conditional.deviance()
                > best.rates.conditional.deviance() + FoldedMass.MISFIT);
    // One rate is a test of each ratio by itself. That stays exact where two solutions meet.
    boolean isAbsolute =
        best.rates.count() == 1 && (ratio.isRound() || (best.place > 0 && best.place < 1));
    double floor = isAbsolute ? 0 : found.stream().mapToDouble(Found::chi2).min().orElseThrow();
    List<Double> places = found.stream().map(Found::place).toList();
    Scan scan =
        new Scan(
            place -> statistic(place, isAbsolute, floor),
            steps(places, floor),
            new Scan.Tolerance(1e-10, 0.03));
    List<Scan.Piece> outer = pieces(scan, Tails.SIGMAS_95, places);
    List<Interaction> allowed =
        outer.stream()
            .flatMap(
                piece -> Stream.of(piece.low(), (piece.low() + piece.high()) / 2, piece.high()))
            .map(place -> ratio.at(assumed, place))
            .toList();
    List<Interval> pieces95 = values(outer);
    return new RatioEstimate(
        solution(best).value(),
        found.stream()
            .filter(each -> each.equals(best) || Math.sqrt(each.chi2 - floor) < Tails.SIGMAS_95)
            .map(this::solution)
            .sorted(Comparator.comparingDouble(RatioEstimate.Solution::value))
            .toList(),
        values(pieces(scan, 1, places)),
        pieces95,
        pieces95.size() > 1 || pieces95.stream().anyMatch(Interval::isOpen)
            ? FurtherTarget.advice(spectra, allowed)
            : null);
  }

  private Found nearest(double place) {
    return Collections.min(found, Comparator.comparingDouble(each -> distance(each.place, place)));
  }

  /** In errors, by the rates at the nearest solution. */
  private double roughly(double place, double floor) {
    return Math.sqrt(Math.max(0, chi2(nearest(place).rates, place) - floor));
  }

  /** The solutions, the ends, and places between them that lie about an error apart. */
  private DoubleStream steps(List<Double> solutions, double floor) {
    double[] grid = grid(GRID, solutions);
    double[] errors =
        Arrays.stream(grid)
            .map(place -> Math.floor(Math.min(CLEARLY_OUT, roughly(place, floor))))
            .toArray();
    return IntStream.range(0, grid.length)
        .filter(
            i ->
                i == 0
                    || i + 1 == grid.length
                    || solutions.contains(grid[i])
                    || errors[i] > Math.min(errors[i - 1], errors[i + 1]))
        .mapToDouble(i -> grid[i]);
  }

  /**
   * In errors. The rates are measured anew: errors depend on the mass, and the mass on the ratio.
   */
  private double statistic(double place, boolean isAbsolute, double floor) {
    Found from = nearest(place);
    double rough = roughly(place, floor);
    RelativeRates rates =
        rough < CLEARLY_OUT && place != from.place ? measureNear(from.rates, place, 1) : null;
    for (int step = 0;
        rates != null
            && step < 2
            && Math.abs(rates.massStep(ratio.at(assumed, place))) > rates.massError();
        step++) {
      rates = measureNear(rates, place, 1);
    }
    if (rates == null) {
      return Math.min(CLEARLY_OUT, rough);
    }
    double least = isAbsolute ? 0 : chi2(rates, bottom(rates, place)) - (from.chi2 - floor);
    return Math.sqrt(Math.max(0, chi2(rates, place) - least));
  }

  /** Those that hold a solution. The two at the ends of a round ratio count as one. */
  private List<Scan.Piece> pieces(Scan scan, double level, List<Double> solutions) {
    List<Scan.Piece> all =
        scan.pieces(Calibration.critical(level), DEEPEST_GAP).stream()
            .map(piece -> new Scan.Piece(Math.max(0, piece.low()), Math.min(1, piece.high())))
            .toList();
    Predicate<Scan.Piece> holdsOne = piece -> solutions.stream().anyMatch(piece::contains);
    Predicate<Scan.Piece> isAtEnd =
        piece -> ratio.isRound() && (piece.low() == 0 || piece.high() == 1);
    boolean endsCount = all.stream().anyMatch(isAtEnd.and(holdsOne));
    return all.stream().filter(endsCount ? holdsOne.or(isAtEnd) : holdsOne).toList();
  }

  private List<Interval> values(List<Scan.Piece> places) {
    return places.stream()
        .map(piece -> new Interval(ratio.valueAt(piece.low()), ratio.valueAt(piece.high())))
        .toList();
  }

  private RatioEstimate.Solution solution(Found each) {
    Interaction interaction = ratio.at(assumed, each.place);
    return new RatioEstimate.Solution(
        ratio.valueAt(Math.min(each.place, 1 - 1e-12)),
        each.rates.conditional.mass * Math.exp(each.rates.massStep(interaction)),
        interaction);
  }
}
