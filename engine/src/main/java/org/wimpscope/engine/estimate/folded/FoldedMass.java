package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.estimate.mass.MassPieces;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.inference.Calibration;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Target;

/**
 * The mass from spectra that are fitted through their detectors' models: the root of the score, and
 * the masses at which it is small. The deviance rules out those at which no true halo fits.
 */
public final class FoldedMass implements MassEstimate {
  /** A mass is ruled out if its deviance exceeds the best fit's by this; a true one seldom does. */
  static final double MISFIT = 16;

  /** Where the deviance is the only statistic: what the barrier's cost may change with the mass. */
  private static final double OF_BARRIER = 1;

  /** With less signal a root means nothing. */
  private static final double MIN_SIGNAL = 6;

  private final MassScan scan;

  private final MassMinima minima;
  private final MassScan.Point best;

  private final Scan inverted;
  private final MassLevels levels;
  private final @Nullable Interval interval68;
  private final @Nullable Interval interval95;
  private final Outcome<MassScan.Point> estimate;
  private final Lazy<Outcome<SpectrumFit>> bestFit;

  private FoldedMass(List<RecordedSpectrum> spectra, MassScan scan) {
    this.scan = scan;

    minima = new MassMinima(spectra, scan);
    best = minima.best;
    inverted =
        new Scan(
            logMass -> statistic(scan.at(logMass)),
            DoubleStream.concat(
                minima.points.stream().mapToDouble(MassScan.Point::logMass), expectedEnds()),
            minima.tolerance);
    levels =
        minima.isByScore && minima.allowsAnyMass()
            ? MassLevels.of(minima.points, best)
            : MassLevels.USUAL;
    interval68 = interval(levels.inner());
    interval95 = interval(levels.outer());
    estimate = (minima.isByScore ? root() : centre()).flatMap(FoldedMass::withSignal);
    bestFit =
        new Lazy<>(
            () -> estimate.flatMap(found -> SpectrumFit.of(found.scored().conditional(), true)));
  }

  /** From the shapes of the spectra alone. */
  public static Outcome<FoldedMass> ofShapes(List<RecordedSpectrum> spectra) {
    return of(spectra.stream().filter(RecordedSpectrum::bearsOnShapes).toList(), false);
  }

  /** From their shapes and their rates; every exposure must be known. */
  public static Outcome<FoldedMass> withRates(List<RecordedSpectrum> spectra) {
    return BestFit.haveRates(spectra)
        ? of(spectra, true)
        : Outcome.unavailable(
            "it needs every detector's exposure: set mass_kg or exposure_kg_days");
  }

  private static Outcome<FoldedMass> of(List<RecordedSpectrum> spectra, boolean withRates) {
    if (RecordedSpectrum.targets(spectra) < 2) {
      return Outcome.unavailable(MassFit.ONE_TARGET);
    }
    double[] grid = MassScan.grid(spectra, 2);
    if (grid.length < 2) {
      return Outcome.unavailable(
          "no WIMP below "
              + Digits.of(Fineness.TOP_SPEED)
              + " km/s could give events in two of the detectors");
    }
    FoldedMass fit = new FoldedMass(spectra, new MassScan(spectra, withRates, grid));
    return fit.interval95 == null || fit.best.scored().conditional().hasConverged()
        ? Outcome.of(fit)
        : Outcome.unavailable(SpectrumFit.NO_CONVERGENCE);
  }

  /** Where a narrow 95% interval should end. With them, the search for its ends is short. */
  private DoubleStream expectedEnds() {
    double reach = best.score() == null ? 0 : Tails.SIGMAS_95 / best.scored().slope();
    return DoubleStream.of(best.logMass() - reach, best.logMass() + reach)
        .filter(
            end ->
                end > scan.grid[0]
                    && end < scan.grid[scan.grid.length - 1]
                    && Math.abs(reach) < 0.1);
  }

  /** In standard deviations: |z|, or the root of the deviance beyond what a true mass may have. */
  private double statistic(MassScan.Point point) {
    double misfit =
        point.deviance() - best.deviance() - (minima.isByScore ? MISFIT - 1 : OF_BARRIER);
    return Math.max(
        minima.isByScore ? Math.abs(point.z()) : 0,
        Double.isFinite(misfit) ? Math.sqrt(Math.max(0, misfit)) : 5);
  }

  /**
   * At any level of z, over the pieces around the best fit and the secondary minima; without a
   * root, over all pieces. It is null if no mass is left.
   */
  public @Nullable Interval interval(double level) {
    double rise = MassLevels.SECONDARY * level * level;
    return inverted
        .span(
            Calibration.critical(level),
            logMass -> minima.hasRoot ? minima.isMinimum(logMass, rise) : minima.allowsAnyMass())
        .map(MassPieces::inGev)
        .orElse(null);
  }

  private Outcome<MassScan.Point> root() {
    return minima.hasRoot
        ? Outcome.of(best)
        : Outcome.unavailable("no mass from 0.05 GeV to 10 TeV makes the targets' speeds match");
  }

  private static Outcome<MassScan.Point> withSignal(MassScan.Point found) {
    return found.scored().conditional().signalEvents() < MIN_SIGNAL
        ? Outcome.unavailable("the events show no signal above the background")
        : Outcome.of(found);
  }

  /** The deviance's valley has a flat floor, so its middle is the estimate. */
  private Outcome<MassScan.Point> centre() {
    return interval68 == null || interval68.isOpen()
        ? Outcome.unavailable("the bins are too wide to tell the mass")
        : Outcome.of(scan.at(Math.log(interval68.low() * interval68.high()) / 2));
  }

  @Override
  public Outcome<Double> value() {
    return estimate.map(found -> Math.exp(found.logMass()));
  }

  @Override
  public List<Interval> pieces68() {
    return pieces(interval68, levels.inner());
  }

  @Override
  public List<Interval> pieces95() {
    return pieces(interval95, levels.outer());
  }

  /** Around an estimate, the interval stands for the pieces that it spans. */
  private List<Interval> pieces(@Nullable Interval main, double level) {
    return main == null
        ? List.of()
        : inverted.pieces(Calibration.critical(level), 0).stream()
            .map(MassPieces::inGev)
            .map(piece -> estimate.isKnown() && main.contains(piece.high()) ? main : piece)
            .distinct()
            .toList();
  }

  @Override
  public @Nullable Interval interval68() {
    return interval68;
  }

  @Override
  public @Nullable Interval interval95() {
    return interval95;
  }

  /** z is left out where only the deviance rules a mass out. */
  @Override
  public List<MassFit.Point> curve() {
    DoubleStream ends =
        Stream.of(interval68, interval95)
            .filter(Objects::nonNull)
            .flatMapToDouble(each -> DoubleStream.of(each.low(), each.high()))
            .map(Math::log)
            .filter(Double::isFinite);
    return DoubleStream.concat(minima.points.stream().mapToDouble(MassScan.Point::logMass), ends)
        .sorted()
        .distinct()
        .mapToObj(logMass -> new MassFit.Point(Math.exp(logMass), shown(scan.at(logMass))))
        .toList();
  }

  private @Nullable Double shown(MassScan.Point point) {
    double statistic = statistic(point);
    if (!minima.isByScore) {
      return Math.copySign(statistic, point.logMass() - best.logMass());
    }
    boolean agrees = Math.abs(point.z()) > Tails.SIGMAS_95 || statistic < Tails.SIGMAS_95;
    return point.score() != null && agrees ? point.z() : null;
  }

  /** Its correlation with the events is in {@link #influence}. */
  @Override
  public Outcome<WimpMass> asInput() {
    Interval inner = interval68;
    return inner == null || Double.isInfinite(inner.low())
        ? Outcome.unavailable(WimpMass.TOO_UNCERTAIN)
        : value().map(mass -> new WimpMass(mass, inner, spectrum -> root -> 0));
  }

  /** The true halo that fits best, at the estimate if there is one. */
  public Outcome<FittedTruth> truth() {
    if (!minima.isByScore) {
      return Outcome.unavailable(
          "the bins are so wide that the intervals come from the deviance, and cover too often");
    }
    return interval95 == null || best.scored().conditional().signalEvents() < MIN_SIGNAL
        ? Outcome.unavailable("there is no fit from which experiments could be simulated")
        : Outcome.of(FittedTruth.of(best.scored().conditional()));
  }

  /** The least level of z whose interval would hold a mass; infinite if none would. */
  double levelHolding(double mass) {
    MassScan.Point truth = scan.at(Math.log(mass));
    List<MassScan.Point> all =
        Stream.concat(minima.points.stream(), Stream.of(truth))
            .sorted(Comparator.comparingDouble(MassScan.Point::logMass))
            .toList();
    return MassLevels.holding(
        all.stream().mapToDouble(each -> Math.copySign(statistic(each), each.z())).toArray(),
        all.stream().mapToDouble(MassScan.Point::deviance).toArray(),
        all.indexOf(truth));
  }

  /** True if fewer than two of the targets are single elements. */
  public static boolean restsOnCompounds(List<RecordedSpectrum> spectra) {
    return spectra.stream()
            .filter(each -> !each.detector().isControlRegion())
            .map(each -> each.detector().target())
            .filter(target -> !target.isCompound())
            .map(Target::name)
            .distinct()
            .count()
        < 2;
  }

  /** Of the estimate, which must exist. */
  public MassInfluence influence() {
    Interval points = minima.plausible();
    // The points lie far apart, and the interval can end well beyond the last that it holds.
    Interval outer = requireNonNullElse(interval95, points);
    return new MassInfluence(
        estimate.get().scored(),
        new Interval(
            Math.min(points.low(), outer.low() > 0 ? outer.low() : points.low()),
            Math.max(points.high(), Math.min(MassEstimate.HEAVIEST, outer.high()))));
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
