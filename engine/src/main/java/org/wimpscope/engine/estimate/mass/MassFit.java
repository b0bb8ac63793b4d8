package org.wimpscope.engine.estimate.mass;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.inference.Calibration;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.summary.Cells;

/**
 * The root of z(m), and the masses at which |z| stays below 1 and 1.96. Masses in GeV. An interval
 * that reaches an end of the search is open there.
 */
public final class MassFit implements MassEstimate {
  /** The search goes below this only for detectors that can see such light WIMPs. */
  public static final double LOWEST = 1;

  public static final double HIGHEST = HEAVIEST;

  public static final String ONE_TARGET =
      "the mass needs two different nuclei in different detectors; one target's spectrum fits any"
          + " mass";

  /** Steps of the search, even in ln m. */
  private static final int STEPS = 32;

  /** With fewer events at shared speeds, z is far from normal and its root means nothing. */
  private static final double MIN_SHARED_EVENTS = 6;

  /**
   * With few events z jumps as one of them crosses the end of a range. Cutting an interval at each
   * jump makes it cover too seldom, so gaps shallower than this are bridged. The value comes from
   * ensembles of 25 events a detector.
   */
  private static final double JITTER = 0.07;

  /** z at a trial mass; null where no speeds are shared. */
  public record Point(double mass, @Nullable Double z) {}

  private final MatchedSpeeds speeds;
  private final Scan.Tolerance tolerance;

  /** z against ln m. */
  private final TreeMap<Double, Double> scan = new TreeMap<>();

  private final Outcome<Double> value;
  private final List<Interval> pieces68;
  private final List<Interval> pieces95;

  private MassFit(List<RecoilSpectrum> spectra) {
    speeds = new MatchedSpeeds(spectra);
    tolerance = new Scan.Tolerance(0.02 / Math.sqrt(Math.max(100, speeds.events())), 0);
    for (int step = 0; step <= STEPS; step++) {
      double logMass = Math.log(LOWEST) + Math.log(HIGHEST / LOWEST) * step / STEPS;
      scan.put(logMass, z(logMass));
    }
    double step = Math.log(HIGHEST / LOWEST) / STEPS;
    while (scan.firstKey() > Math.log(LIGHTEST) && speeds.canSee(Math.exp(scan.firstKey()))) {
      double logMass = Math.max(Math.log(LIGHTEST), scan.firstKey() - step);
      scan.put(logMass, z(logMass));
    }
    value = chooseRoot(findRisingRoots());
    Scan inverted =
        new Scan(
            logMass -> Math.abs(zOrZero(logMass)),
            scan.keySet().stream().mapToDouble(Double::doubleValue),
            tolerance);
    pieces68 = pieces(inverted, 1);
    pieces95 = pieces(inverted, Tails.SIGMAS_95);
  }

  /** Unavailable unless two different nuclei have events and share speeds at some mass. */
  public static Outcome<MassFit> of(List<RecoilSpectrum> spectra) {
    long targets =
        spectra.stream()
            .filter(each -> each.eventsBelow(Cells.COUNT) > 0)
            .mapToDouble(each -> each.nucleus().mass())
            .distinct()
            .count();
    if (targets < 2) {
      return Outcome.unavailable(ONE_TARGET);
    }
    MassFit fit = new MassFit(spectra);
    return fit.scan.values().stream().allMatch(z -> z.isNaN())
        ? Outcome.unavailable(
            "the targets' events share no speeds at any mass from 0.05 GeV to 10 TeV")
        : Outcome.of(fit);
  }

  private double z(double logMass) {
    Double known = scan.get(logMass);
    return known != null ? known : speeds.z(Math.exp(logMass));
  }

  /** A mass at which no speeds are shared cannot be excluded. */
  private double zOrZero(double logMass) {
    double z = z(logMass);
    return Double.isNaN(z) ? 0 : z;
  }

  /** Adds every root to the scan, and returns those that can be the estimate. */
  private List<Double> findRisingRoots() {
    List<Double> rising = new ArrayList<>();
    List<Double> grid = List.copyOf(scan.keySet());
    for (int i = 1; i < grid.size(); i++) {
      double below = z(grid.get(i - 1));
      double above = z(grid.get(i));
      if (below * above <= 0) {
        double root = Scan.crossing(this::zOrZero, grid.get(i - 1), grid.get(i), tolerance);
        SpeedTable table = speeds.table(Math.exp(root));
        double z = table.z();
        scan.put(root, z);
        if (below < above && Math.abs(z) < 1 && table.sharedEvents() >= MIN_SHARED_EVENTS) {
          rising.add(Math.exp(root));
        }
      }
    }
    return rising;
  }

  /** Of several roots, the one that matches the most events, preferring those that fit. */
  private Outcome<Double> chooseRoot(List<Double> roots) {
    if (roots.isEmpty()) {
      return Outcome.unavailable("no mass from 0.05 GeV to 10 TeV makes the targets' speeds match");
    }
    Comparator<Double> byFit =
        Comparator.comparing(
            mass ->
                speeds.goodnessOfFit(mass).optional().filter(ChiSquared::isImplausible).isEmpty());
    return Outcome.of(
        Collections.max(roots, byFit.thenComparing(mass -> speeds.table(mass).sharedEvents())));
  }

  private List<Interval> pieces(Scan inverted, double level) {
    return inverted.pieces(Calibration.critical(level), JITTER).stream()
        .map(MassPieces::inGev)
        .toList();
  }

  @Override
  public Outcome<Double> value() {
    return value;
  }

  @Override
  public List<Interval> pieces68() {
    return pieces68;
  }

  @Override
  public List<Interval> pieces95() {
    return pieces95;
  }

  @Override
  public @Nullable Interval interval68() {
    return mainPiece(pieces68);
  }

  @Override
  public @Nullable Interval interval95() {
    return mainPiece(pieces95);
  }

  private @Nullable Interval mainPiece(List<Interval> pieces) {
    if (value.isKnown()) {
      return pieces.stream().filter(piece -> piece.contains(value.get())).findFirst().orElse(null);
    }
    if (pieces.isEmpty()) {
      return null;
    }
    // Since z rises with m, a z that stays negative asks for more mass and sets no upper limit.
    return scan.keySet().stream().mapToDouble(this::zOrZero).sum() < 0
        ? new Interval(pieces.get(0).low(), Double.POSITIVE_INFINITY)
        : new Interval(Double.NEGATIVE_INFINITY, pieces.get(pieces.size() - 1).high());
  }

  @Override
  public Outcome<ChiSquared> goodnessOfFit() {
    return value.flatMap(speeds::goodnessOfFit);
  }

  @Override
  public List<Point> curve() {
    TreeMap<Double, Double> points = new TreeMap<>(scan);
    Interval near = interval95();
    if (near != null) {
      double from = Math.log(Math.max(Math.exp(scan.firstKey()), near.low()));
      double width = Math.log(Math.min(HIGHEST, near.high())) - from;
      for (int i = -20; i <= 40; i++) {
        double logMass = from + width * i / 20;
        if (logMass > scan.firstKey() && logMass < scan.lastKey()) {
          points.put(logMass, z(logMass));
        }
      }
    }
    List<Point> curve = new ArrayList<>();
    points.forEach((x, z) -> curve.add(new Point(Math.exp(x), z.isNaN() ? null : z)));
    return curve;
  }

  @Override
  public Outcome<WimpMass> asInput() {
    Interval interval = interval68();
    if (!value.isKnown() || interval == null || Double.isInfinite(interval.low())) {
      return Outcome.unavailable(WimpMass.TOO_UNCERTAIN);
    }
    SpeedTable table = speeds.table(value.get());
    double[] e = table.project(table.massShape());
    double scale = 1 / Math.sqrt(table.covariance(e, e));
    return Outcome.of(
        new WimpMass(
            value.get(),
            interval,
            spectrum -> {
              int k = speeds.spectra().indexOf(spectrum);
              return root -> k < 0 ? 0 : scale * table.entry(e, k, root);
            }));
  }
}
