package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Target;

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

  /** A mass is ruled out if its deviance exceeds the estimate's by this; a true one seldom does. */
  private static final double MISFIT = 16;

  /** A root or an end is interpolated once a mass this near to it in z has been tried. */
  private static final double TOLERANCE = 0.1;

  /** Over this much in ln m, z is straight. */
  private static final double STRAIGHT = 0.03;

  /** A search that stays this far from 0 after some steps has found a jump, not a crossing. */
  private static final double CLEARLY_OFF = 100;

  private static final int MAX_STEPS = 24;

  /** The p-value of the best pilot below which no mass fits. */
  private static final double HOPELESS = 1e-9;

  /** With less signal a root means nothing. */
  private static final double MIN_SIGNAL = 6;

  /**
   * Where the spectra say little, z wanders and breaks the interval into pieces, each of which
   * covers too seldom. Gaps are bridged up to a depth in z of this factor times the square of how
   * far z falls on its way up, and at most the next constant. Both come from ensembles of 25 and
   * 250 events.
   */
  private static final double BRIDGING = 0.02;

  private static final double DEEPEST_GAP = 0.6;

  private final MassScan scan;
  private final Outcome<Crossing> root;
  private final double leastDeviance;
  private final double deepestGap;
  private final Lazy<Optional<Interval>> interval68 = new Lazy<>(() -> mainPiece(1));
  private final Lazy<Optional<Interval>> interval95 = new Lazy<>(() -> mainPiece(Tails.SIGMAS_95));
  private final Lazy<Outcome<SpectrumFit>> bestFit;

  /** Where a function of ln m is 0, and the nearest mass that was tried. */
  private record Crossing(double logMass, MassScan.Tried near) {
    MassScore score() {
      return requireNonNull(near.score());
    }
  }

  private FoldedMass(List<RecordedSpectrum> spectra, boolean withRates, List<Double> grid) {
    scan = new MassScan(spectra, withRates, grid);
    root = chooseRoot();
    leastDeviance =
        root.optional().map(found -> found.near.deviance()).orElseGet(this::leastPlausible);
    deepestGap = Math.min(DEEPEST_GAP, BRIDGING * Math.pow(wandering(), 2));
    // In a fixed order, since each search goes on from the masses that were tried before.
    interval95.get();
    interval68.get();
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
    if (spectra.stream()
            .filter(each -> each.events() > 0)
            .map(
                each ->
                    each.detector().target().components().stream()
                        .map(Target.Component::nuclide)
                        .collect(Collectors.toSet()))
            .distinct()
            .count()
        < 2) {
      return Outcome.unavailable(MassFit.ONE_TARGET);
    }
    List<Double> grid = grid(spectra);
    return grid.size() < 2
        ? Outcome.unavailable(
            "no WIMP below "
                + Digits.of(Fineness.TOP_SPEED)
                + " km/s could give events in two of the detectors")
        : Outcome.of(new FoldedMass(spectra, withRates, grid));
  }

  /** ln m from the heaviest down, as far as two detectors could see any recoil. */
  private static List<Double> grid(List<RecordedSpectrum> spectra) {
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
                              && each.model().thresholdSpeed(trial) < Fineness.TOP_SPEED)
                  .count()
              < 2) {
        return grid;
      }
      // α is in proportion to 1 + m_N/m.
      mass =
          Math.max(
              LIGHTEST, Math.max(mass / 6, nucleus / ((1 + nucleus / mass) * Math.exp(STEP) - 1)));
    }
  }

  /** The sum of the falls of z with rising mass, within ±3 and where a halo fits. */
  private double wandering() {
    double[] z =
        scan.all().stream()
            .filter(each -> each.deviance() < leastDeviance + MISFIT)
            .mapToDouble(each -> Math.max(-3, Math.min(3, each.z())))
            .toArray();
    return IntStream.range(1, z.length).mapToDouble(i -> Math.max(0, z[i - 1] - z[i])).sum();
  }

  /** Without a root, masses are allowed only if some halo fits at one of them. */
  private double leastPlausible() {
    double least = leastTried();
    return Double.isFinite(least) && Tails.chiSquared(least, scan.bins()) > HOPELESS
        ? least
        : Double.NEGATIVE_INFINITY;
  }

  private double leastTried() {
    return scan.all().stream().mapToDouble(MassScan.Tried::deviance).min().orElseThrow();
  }

  /** A mass without a score may lie on either side of a root. */
  private static boolean mayRise(double below, double above) {
    return (below < 0 && !(above < 0)) || (Double.isNaN(below) && above >= 0);
  }

  /** Of the roots at which z rises, the one that a true halo fits best. */
  private Outcome<Crossing> chooseRoot() {
    List<MassScan.Tried> survey = scan.all();
    IntToDoubleFunction misfit =
        i -> Math.min(scan.coarseMisfit(survey.get(i - 1)), scan.coarseMisfit(survey.get(i)));
    List<Integer> rising =
        IntStream.range(1, survey.size())
            .filter(i -> mayRise(survey.get(i - 1).z(), survey.get(i).z()))
            .boxed()
            .sorted(Comparator.comparingDouble(misfit::applyAsDouble))
            .toList();
    Crossing best = null;
    for (int i : rising) {
      if (best != null
          && Double.isFinite(best.near.deviance())
          && misfit.applyAsDouble(i) > MISFIT) {
        break;
      }
      double unscored = Double.isNaN(survey.get(i).z()) ? 3 : -3;
      Crossing found =
          crossing(
              survey.get(i - 1),
              survey.get(i),
              each -> Double.isNaN(each.z()) ? unscored : each.z());
      if (Math.abs(found.near.z()) < 1
          && (best == null || found.near.deviance() < best.near.deviance())) {
        best = found;
      }
    }
    if (best == null || !(best.near.deviance() < leastTried() + MISFIT)) {
      return Outcome.unavailable("no mass from 0.05 GeV to 10 TeV makes the targets' speeds match");
    }
    if (!best.score().pilot().hasConverged()) {
      return Outcome.unavailable(SpectrumFit.NO_CONVERGENCE);
    }
    return best.score().pilot().signalEvents() < MIN_SIGNAL
        ? Outcome.unavailable("the events show no signal above the background")
        : Outcome.of(best);
  }

  /**
   * Where a function that changes as z does passes 0 between two masses. Far from there it takes
   * Newton's steps with the expected slope of z, and else false position or halving.
   */
  private Crossing crossing(
      MassScan.Tried first, MassScan.Tried second, ToDoubleFunction<MassScan.Tried> f) {
    MassScan.Tried a = first;
    MassScan.Tried b = second;
    for (int step = 0; ; step++) {
      MassScan.Tried near = Math.abs(f.applyAsDouble(a)) < Math.abs(f.applyAsDouble(b)) ? a : b;
      MassScan.Tried far = near.logMass() == a.logMass() ? b : a;
      double rest = f.applyAsDouble(near);
      double width = far.logMass() - near.logMass();
      double share = rest / (rest - f.applyAsDouble(far));
      double newton = Math.abs(rest / near.slope() / width);
      share = Math.abs(f.applyAsDouble(far)) > 5 && newton < 1 ? newton : share;
      boolean isLost = step >= MAX_STEPS / 3 && Math.abs(rest) > CLEARLY_OFF;
      boolean isStraight =
          Math.abs(width) < STRAIGHT && Math.abs(width * near.slope()) < 3 && near.slope() > 0;
      if (Math.abs(rest) < TOLERANCE
          || (isStraight && Math.abs(rest) < 1)
          || step == MAX_STEPS
          || isLost) {
        return new Crossing(near.logMass() + share * width, near);
      }
      MassScan.Tried next = scan.at(near.logMass() + (step % 4 == 3 ? 0.5 : share) * width);
      a = f.applyAsDouble(next) * rest > 0 ? far : near;
      b = next;
    }
  }

  /** Above 0 if a mass is excluded at a level of z. */
  private double excess(MassScan.Tried tried, double level) {
    double misfit =
        Double.isFinite(tried.deviance())
            ? Math.min(3, (tried.deviance() - leastDeviance) / MISFIT - 1)
            : 3;
    return Double.isNaN(tried.z()) ? misfit : Math.max(Math.abs(tried.z()) - level, misfit);
  }

  private Optional<Interval> mainPiece(double level) {
    if (!root.isKnown()) {
      List<Interval> pieces = pieces(level);
      return pieces.isEmpty()
          ? Optional.empty()
          : Optional.of(new Interval(pieces.get(0).low(), pieces.get(pieces.size() - 1).high()));
    }
    return Optional.of(new Interval(end(level, -1), end(level, 1)));
  }

  /** Walks down or up from the root, over gaps that are only jitter, to where the piece ends. */
  private double end(double level, int direction) {
    MassScan.Tried start = root.get().near;
    double offset = (direction * level - start.z()) / start.slope();
    List<MassScan.Tried> all = scan.all();
    if (level > 1
        && Math.abs(offset) < STEP / 2
        && start.logMass() + offset > all.get(0).logMass()
        && start.logMass() + offset < Math.log(HEAVIEST)) {
      scan.at(start.logMass() + offset);
      all = scan.all();
    }
    int inside = all.indexOf(start);
    for (int i = inside + direction;
        i >= 0 && i < all.size() && excess(all.get(i), level) < deepestGap;
        i += direction) {
      inside = excess(all.get(i), level) < 0 ? i : inside;
    }
    int outside = inside + direction;
    return outside < 0 || outside == all.size()
        ? direction * Double.POSITIVE_INFINITY
        : edge(all.get(inside), all.get(outside), level);
  }

  private double edge(MassScan.Tried a, MassScan.Tried b, double level) {
    return Math.exp(crossing(a, b, each -> excess(each, level)).logMass);
  }

  private List<Interval> pieces(double level) {
    List<MassScan.Tried> all = scan.all();
    List<Interval> pieces = new ArrayList<>();
    double start = Double.NEGATIVE_INFINITY;
    for (int i = 1; i < all.size(); i++) {
      boolean inside = excess(all.get(i), level) < 0;
      if (inside != excess(all.get(i - 1), level) < 0) {
        double edge = edge(all.get(i - 1), all.get(i), level);
        if (!inside) {
          pieces.add(new Interval(start, edge));
        }
        start = edge;
      }
    }
    if (excess(all.get(all.size() - 1), level) < 0) {
      pieces.add(new Interval(start, Double.POSITIVE_INFINITY));
    }
    return pieces;
  }

  /** The main piece stands for those that it has bridged. */
  private List<Interval> piecesBeside(@Nullable Interval main, double level) {
    if (main == null || !root.isKnown()) {
      return pieces(level);
    }
    return Stream.concat(
            Stream.of(main),
            pieces(level).stream()
                .filter(piece -> piece.high() < main.low() || piece.low() > main.high()))
        .sorted(Comparator.comparingDouble(Interval::low))
        .toList();
  }

  @Override
  public Outcome<Double> value() {
    return root.map(found -> Math.exp(found.logMass));
  }

  @Override
  public List<Interval> pieces68() {
    return piecesBeside(interval68(), 1);
  }

  @Override
  public List<Interval> pieces95() {
    return piecesBeside(interval95(), Tails.SIGMAS_95);
  }

  @Override
  public @Nullable Interval interval68() {
    return interval68.get().orElse(null);
  }

  @Override
  public @Nullable Interval interval95() {
    return interval95.get().orElse(null);
  }

  /** z is left out where only the deviance rules a mass out. */
  @Override
  public List<MassFit.Point> curve() {
    return scan.all().stream()
        .map(
            each ->
                new MassFit.Point(
                    Math.exp(each.logMass()),
                    Math.abs(each.z()) > Tails.SIGMAS_95 || excess(each, Tails.SIGMAS_95) <= 0
                        ? each.z()
                        : null))
        .toList();
  }

  /** Its correlation with the events is in {@link #doubt}. */
  @Override
  public Outcome<WimpMass> asInput() {
    Interval interval = interval68();
    return interval == null || Double.isInfinite(interval.low())
        ? Outcome.unavailable(WimpMass.TOO_UNCERTAIN)
        : value().map(mass -> new WimpMass(mass, interval, spectrum -> root -> 0));
  }

  /** Of the estimate, which must exist. */
  public MassDoubt doubt() {
    return new MassDoubt(root.get().score());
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
