package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.Fineness;

/**
 * The mass from spectra that are fitted through their detectors' models: the root of the score, and
 * the masses at which it is small. The score also returns to 0 where no true halo fits, so the
 * pilot's deviance chooses among roots and rules such masses out.
 */
public final class FoldedMass implements MassEstimate {
  /**
   * Between the masses of the survey, the heaviest nuclide's speeds change by this in logarithm.
   */
  private static final double STEP = 0.22;

  /** With less signal a root means nothing. */
  private static final double MIN_SIGNAL = 6;

  private final MassScan scan;
  private final Outcome<MassScan.Crossing> root;
  private final MassIntervals intervals;
  private final boolean isByScore;
  private final @Nullable Interval interval68;
  private final @Nullable Interval interval95;
  private final Lazy<Details> details;
  private final Lazy<Outcome<SpectrumFit>> bestFit;

  /** All that needs further masses, at once, so that it does not depend on what is asked first. */
  private record Details(
      List<Interval> pieces68, List<Interval> pieces95, List<MassFit.Point> curve) {}

  private FoldedMass(List<RecordedSpectrum> spectra, boolean withRates, List<Double> grid) {
    scan = new MassScan(spectra, withRates, grid);
    Outcome<MassScan.Crossing> ofScore = chooseRoot();
    MassProfile profile = profileIfBlind(ofScore);
    intervals = new MassIntervals(scan, ofScore);
    isByScore = profile == null;
    if (profile == null) {
      root = ofScore;
      // In a fixed order, since each search goes on from the masses that were tried before.
      interval95 = intervals.mainPiece(Tails.SIGMAS_95).orElse(null);
      interval68 = intervals.mainPiece(1).orElse(null);
      details =
          new Lazy<>(
              () ->
                  new Details(
                      intervals.piecesBeside(interval68, 1),
                      intervals.piecesBeside(interval95, Tails.SIGMAS_95),
                      tried()));
    } else {
      Interval wider = profile.interval(Tails.SIGMAS_95);
      Interval inner = profile.interval(1);
      interval95 = wider;
      interval68 = inner;
      root = centre(inner, profile.best());
      details = new Lazy<>(() -> new Details(List.of(inner), List.of(wider), profile.curve()));
    }
    bestFit = new Lazy<>(() -> root.flatMap(found -> SpectrumFit.of(found.score().pilot(), true)));
  }

  /** From the shapes of the spectra alone. */
  public static Outcome<FoldedMass> ofShapes(List<RecordedSpectrum> spectra) {
    return of(spectra.stream().filter(each -> each.events() > 0).toList(), false);
  }

  /** From their shapes and their rates; every exposure must be known. */
  public static Outcome<FoldedMass> withRates(List<RecordedSpectrum> spectra) {
    return spectra.stream().anyMatch(each -> each.signalKgDays() == null)
        ? Outcome.unavailable("it needs every detector's exposure: set mass_kg or exposure_kg_days")
        : of(spectra, true);
  }

  private static Outcome<FoldedMass> of(List<RecordedSpectrum> spectra, boolean withRates) {
    if (RecordedSpectrum.targets(spectra) < 2) {
      return Outcome.unavailable(MassFit.ONE_TARGET);
    }
    List<Double> grid = grid(spectra, 2);
    return grid.size() < 2
        ? Outcome.unavailable(
            "no WIMP below "
                + Digits.of(Fineness.TOP_SPEED)
                + " km/s could give events in two of the detectors")
        : Outcome.of(new FoldedMass(spectra, withRates, grid));
  }

  /** ln m from the heaviest down, as far as so many detectors could see any recoil. */
  static List<Double> grid(List<RecordedSpectrum> spectra, int seeing) {
    double nucleus =
        spectra.stream()
            .flatMap(each -> each.detector().target().components().stream())
            .mapToDouble(each -> each.nuclide().mass())
            .max()
            .orElseThrow();
    List<Double> grid = new ArrayList<>();
    double mass = HEAVIEST;
    while (true) {
      double trial = mass;
      grid.add(Math.log(mass));
      if (mass <= LIGHTEST
          || spectra.stream()
                  .filter(
                      each ->
                          each.events() > 0
                              && each.model().thresholdSpeed(trial, each.interaction())
                                  < Fineness.TOP_SPEED)
                  .count()
              < seeing) {
        return grid;
      }
      // α is in proportion to 1 + m_N/m.
      mass =
          Math.max(
              LIGHTEST, Math.max(mass / 6, nucleus / ((1 + nucleus / mass) * Math.exp(STEP) - 1)));
    }
  }

  /**
   * Where the data's own bins are so wide that a halo of either sign could give any counts, the
   * score says nothing. That a true halo is never negative still bounds the mass, by the deviance.
   */
  private @Nullable MassProfile profileIfBlind(Outcome<MassScan.Crossing> ofScore) {
    Problem whole = scan.whole();
    if (whole.detectors().stream()
        .allMatch(
            each ->
                each.spectrum.model().cuts().isEmpty()
                    && each.spectrum.detector().gridCells() == 0)) {
      return null;
    }
    MassScore score =
        ofScore
            .optional()
            .map(MassScan.Crossing::score)
            .orElseGet(() -> MassScore.of(new Pilot(whole, scan.roughMass(), null)));
    if (!score.isBlind()) {
      return null;
    }
    List<Double> grid = scan.all().stream().map(MassScan.Tried::logMass).toList();
    MassProfile profile =
        new MassProfile(whole, whole, grid, 1, Math.min(0.01, 1 / Math.sqrt(1 + whole.events())));
    return Tails.chiSquared(profile.best().deviance(), whole.bins()) > MassIntervals.HOPELESS
        ? profile
        : null;
  }

  /** The deviance's valley has a flat floor, so its middle is the estimate. */
  private static Outcome<MassScan.Crossing> centre(Interval interval, Pilot best) {
    if (interval.isOpen()) {
      return Outcome.unavailable("the bins are too wide to tell the mass");
    }
    double logMass = Math.log(interval.low() * interval.high()) / 2;
    Pilot pilot = new Pilot(best.problem, Math.exp(logMass), best);
    MassScore score = MassScore.of(pilot);
    return checked(
        new MassScan.Crossing(
            logMass,
            new MassScan.Tried(logMass, score, score.z(), score.slope(), pilot.deviance())));
  }

  /** A mass without a score may lie on either side of a root. */
  private static boolean mayRise(double below, double above) {
    return (below < 0 && !(above < 0)) || (Double.isNaN(below) && above >= 0);
  }

  /** Of the roots at which z rises, the one that a true halo fits best. */
  private Outcome<MassScan.Crossing> chooseRoot() {
    List<MassScan.Tried> survey = scan.all();
    IntToDoubleFunction misfit =
        i -> Math.min(scan.coarseMisfit(survey.get(i - 1)), scan.coarseMisfit(survey.get(i)));
    List<Integer> rising =
        IntStream.range(1, survey.size())
            .filter(i -> mayRise(survey.get(i - 1).z(), survey.get(i).z()))
            .boxed()
            .sorted(Comparator.comparingDouble(misfit::applyAsDouble))
            .toList();
    MassScan.Crossing best = null;
    for (int i : rising) {
      if (best != null
          && Double.isFinite(best.near().deviance())
          && misfit.applyAsDouble(i) > MassIntervals.MISFIT) {
        break;
      }
      double unscored = Double.isNaN(survey.get(i).z()) ? 3 : -3;
      MassScan.Crossing found =
          scan.crossing(
              survey.get(i - 1),
              survey.get(i),
              each -> Double.isNaN(each.z()) ? unscored : each.z());
      if (Math.abs(found.near().z()) < 1
          && (best == null || found.near().deviance() < best.near().deviance())) {
        best = found;
      }
    }
    if (best == null || !(best.near().deviance() < scan.leastDeviance() + MassIntervals.MISFIT)) {
      return Outcome.unavailable("no mass from 0.05 GeV to 10 TeV makes the targets' speeds match");
    }
    return checked(best);
  }

  private static Outcome<MassScan.Crossing> checked(MassScan.Crossing best) {
    if (!best.score().pilot().hasConverged()) {
      return Outcome.unavailable(SpectrumFit.NO_CONVERGENCE);
    }
    return best.score().pilot().signalEvents() < MIN_SIGNAL
        ? Outcome.unavailable("the events show no signal above the background")
        : Outcome.of(best);
  }

  @Override
  public Outcome<Double> value() {
    return root.map(found -> Math.exp(found.logMass()));
  }

  @Override
  public List<Interval> pieces68() {
    return details.get().pieces68;
  }

  @Override
  public List<Interval> pieces95() {
    return details.get().pieces95;
  }

  @Override
  public @Nullable Interval interval68() {
    return interval68;
  }

  @Override
  public @Nullable Interval interval95() {
    return interval95;
  }

  @Override
  public List<MassFit.Point> curve() {
    return details.get().curve;
  }

  /** z is left out where only the deviance rules a mass out. */
  private List<MassFit.Point> tried() {
    return scan.all().stream()
        .map(
            each ->
                new MassFit.Point(
                    Math.exp(each.logMass()),
                    Math.abs(each.z()) > Tails.SIGMAS_95
                            || intervals.excess(each, Tails.SIGMAS_95) <= 0
                        ? each.z()
                        : null))
        .toList();
  }

  /** Its correlation with the events is in {@link #influence}. */
  @Override
  public Outcome<WimpMass> asInput() {
    Interval interval = interval68();
    return interval == null || Double.isInfinite(interval.low())
        ? Outcome.unavailable(WimpMass.TOO_UNCERTAIN)
        : value().map(mass -> new WimpMass(mass, interval, spectrum -> root -> 0));
  }

  /**
   * The true halo that fits best, from which experiments can be simulated.
   *
   * @param signals of the spectra, in their order
   * @param values of the parameters, by name
   */
  public record Best(
      double mass,
      List<RecordedSpectrum> spectra,
      List<CellModel.Signal> signals,
      Map<String, Double> values) {}

  /** At the estimate, or without one at the mass that fits best. */
  public Outcome<Best> best() {
    if (!isByScore) {
      return Outcome.unavailable(
          "the bins are so wide that the intervals come from the deviance, and cover too often");
    }
    Pilot pilot =
        root.optional()
            .map(found -> found.score().pilot())
            .orElseGet(() -> new Pilot(scan.whole(), scan.roughMass(), null));
    if (interval95 == null || pilot.signalEvents() < MIN_SIGNAL) {
      return Outcome.unavailable("there is no fit from which experiments could be simulated");
    }
    List<BinnedSpectrum> detectors = pilot.problem.detectors();
    return Outcome.of(
        new Best(
            pilot.mass,
            detectors.stream().map(each -> each.spectrum).toList(),
            IntStream.range(0, detectors.size()).mapToObj(pilot::signalOf).toList(),
            pilot.model.parameters().stream()
                .collect(
                    Collectors.toMap(
                        Parameter::name, pilot::valueOf, (first, same) -> first, TreeMap::new))));
  }

  /** The least level of z, up to some highest, whose interval would hold a mass. */
  public double levelHolding(double mass, double highest) {
    return intervals.levelHolding(Math.log(mass), highest);
  }

  /** The interval at any level of z; null if no mass is left. */
  public @Nullable Interval interval(double level) {
    // Each search adds to the scan, so those of the usual results come first.
    details.get();
    return intervals.mainPiece(level).orElse(null);
  }

  /** Of the estimate, which must exist. */
  public MassInfluence influence() {
    return new MassInfluence(root.get().score());
  }

  /** The spectra at the estimate, as a true halo fits them. */
  public Outcome<SpectrumFit> bestFit() {
    return bestFit.get();
  }

  @Override
  public Outcome<ChiSquared> goodnessOfFit() {
    return bestFit().flatMap(SpectrumFit::goodnessOfFit);
  }
}
