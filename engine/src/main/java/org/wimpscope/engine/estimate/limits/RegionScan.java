package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.inference.Minima;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Tails;

/** Finds {@link Regions}: where the profile deviance exceeds its least by less than some rise. */
public final class RegionScan {
  /** The 68% and the 95% region. */
  private static final int INNER = 0;

  private static final int OUTER = 1;

  /** Those of a χ² of two degrees. */
  private static final double[] USUAL_RISES = {
    -2 * Math.log(Tails.twoSided(1)), -2 * Math.log(0.05)
  };

  /** No region reaches further above the least deviance. */
  private static final double LARGEST_RISE = 16;

  /** The scan is refined until this many masses lie in the 95% region, or for so many rounds. */
  private static final int WANTED = 40;

  private static final int MAX_ROUNDS = 12;

  /** Two valleys are one unless a ridge of this much deviance parts them. */
  private static final double RIDGE = 0.1;

  private static final double MASS_TOLERANCE = 1e-5;

  private record Tried(SignalModel signal, Data data, Fit best) {
    double events() {
      return best.values()[0];
    }
  }

  private final Function<List<Double>, List<SignalModel>> signals;
  private final Function<SignalModel, Data> dataOf;
  private final BiFunction<Double, Double, double[]> rises;
  private final TreeMap<Double, Tried> tried = new TreeMap<>();

  /** Tries some masses in GeV. The rises of both regions follow from a mass and its best signal. */
  RegionScan(
      List<Double> masses,
      Function<List<Double>, List<SignalModel>> signals,
      Function<SignalModel, Data> dataOf,
      BiFunction<Double, Double, double[]> rises) {
    this.rises = rises;
    this.signals = signals;
    this.dataOf = dataOf;
    add(masses);
  }

  /** Scans the masses for an excess in some spectra. */
  static RegionScan of(
      List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    RegionScan scan = rough(searched, cells);
    return MassGrid.ofReadySignals(searched).isEmpty() ? scan.refined() : scan;
  }

  /** On the grid alone. */
  static RegionScan rough(
      List<SearchedDetector> searched, Function<SearchedDetector, double[]> cells) {
    return rough(searched, cells, masses -> SignalModel.inHalo(searched, masses));
  }

  /** The same with the signals at some masses from elsewhere. */
  static RegionScan rough(
      List<SearchedDetector> searched,
      Function<SearchedDetector, double[]> cells,
      Function<List<Double>, List<SignalModel>> signals) {
    List<Double> masses = new ArrayList<>(MassGrid.forCurves(searched));
    if (MassGrid.ofReadySignals(searched).isEmpty()) {
      masses.add(MassEstimate.HEAVIEST);
    }
    return new RegionScan(
        masses, signals, signal -> signal.data(searched, cells), (mass, events) -> USUAL_RISES);
  }

  private void add(List<Double> masses) {
    List<SignalModel> models = signals.apply(masses);
    Data data = dataOf.apply(models.get(0));
    Fit background = new Profile(models.get(0).model()).withoutSignal(data);
    for (int j = 0; j < masses.size(); j++) {
      Fit best = new Profile(models.get(j).model()).best(data, background);
      tried.put(masses.get(j), new Tried(models.get(j), data, best));
    }
  }

  /** With enough masses in each part of the 95% region. */
  RegionScan refined() {
    for (int round = 1; round < MAX_ROUNDS; round++) {
      List<Double> masses = parts(OUTER).stream().flatMap(part -> between(part).stream()).toList();
      if (masses.isEmpty()) {
        break;
      }
      add(masses);
    }
    return this;
  }

  /** The masses at the bottom of each valley that reaches below a deviance, the best first. */
  List<Double> minima(double ceiling) {
    double[] masses = tried.keySet().stream().mapToDouble(Double::doubleValue).toArray();
    double[] values = Arrays.stream(masses).map(this::deviance).toArray();
    return Arrays.stream(Minima.among(values, RIDGE))
        .filter(i -> values[i] < ceiling)
        .mapToObj(
            i ->
                i == 0 || i + 1 == values.length
                    ? masses[i]
                    : Minima.near(this::deviance, masses, i, MASS_TOLERANCE * masses[i]))
        .sorted(Comparator.comparingDouble(this::deviance))
        .toList();
  }

  private Tried at(double mass) {
    if (!tried.containsKey(mass)) {
      add(List.of(mass));
    }
    return requireNonNull(tried.get(mass));
  }

  /** With the best cross section at a mass. */
  double deviance(double mass) {
    return at(mass).best.deviance();
  }

  /** That cross section in cm²; 0 where no signal can be seen. */
  double crossSection(double mass) {
    Tried here = at(mass);
    return here.signal.perStrength() > 0 ? here.events() / here.signal.perStrength() : 0;
  }

  /** With any other. */
  double deviance(double mass, double crossSection) {
    Tried here = at(mass);
    return new Profile(here.signal.model())
        .at(here.data, crossSection * here.signal.perStrength(), here.best.values())
        .deviance();
  }

  public double bestMass() {
    return best().getKey();
  }

  BestModel bestModel(List<SearchedDetector> searched) {
    Tried best = best().getValue();
    return new BestModel(searched, best().getKey(), best.signal, best.data, best.best);
  }

  /** Around a best mass. */
  Regions regions(double mass, Outcome<ChiSquared> goodnessOfFit) {
    return new Regions(
        mass,
        crossSection(mass),
        slices(INNER),
        slices(OUTER),
        inside(OUTER).contains(MassEstimate.HEAVIEST),
        goodnessOfFit);
  }

  /** The masses of a region, in runs between which one lies outside it. */
  private List<List<Double>> parts(int level) {
    List<List<Double>> parts = new ArrayList<>();
    Double last = null;
    for (double mass : inside(level)) {
      if (last == null || !last.equals(tried.lowerKey(mass))) {
        parts.add(new ArrayList<>());
      }
      parts.get(parts.size() - 1).add(mass);
      last = mass;
    }
    return parts;
  }

  /** The masses that each part of the 68% region spans, and then those of the 95% region. */
  List<List<Interval>> massRanges() {
    return Stream.of(INNER, OUTER)
        .map(
            rise ->
                parts(rise).stream()
                    .map(part -> new Interval(part.get(0), part.get(part.size() - 1)))
                    .toList())
        .toList();
  }

  /**
   * The cross sections of the 95% region, or else the 68% one, at any mass; null if there are none.
   */
  @Nullable Interval across(double mass, boolean isOuter) {
    double most = ceiling(mass, isOuter ? OUTER : INNER);
    if (!(deviance(mass) < most && at(mass).signal.perStrength() > 0)) {
      return null;
    }
    Regions.Slice slice = slice(mass, most);
    return new Interval(slice.low(), slice.high());
  }

  private Map.Entry<Double, Tried> best() {
    return Collections.min(
        tried.entrySet(), Comparator.comparingDouble(each -> each.getValue().best.deviance()));
  }

  private List<Double> inside(int level) {
    double most = best().getValue().best.deviance() + LARGEST_RISE;
    return tried.keySet().stream()
        .filter(mass -> deviance(mass) < most && at(mass).signal.perStrength() > 0)
        .filter(mass -> deviance(mass) < ceiling(mass, level))
        .toList();
  }

  /** The deviance at which a region ends. */
  private double ceiling(double mass, int level) {
    double rise = rises.apply(mass, at(mass).events())[level];
    return best().getValue().best.deviance() + rise;
  }

  /** New masses on both sides of each of some; none if those are enough. */
  private List<Double> between(List<Double> inside) {
    int parts = Math.max(2, Math.min(8, WANTED / Math.max(1, inside.size()) + 1));
    Set<Double> masses = new TreeSet<>();
    for (double mass : inside.size() < WANTED ? inside : List.<Double>of()) {
      for (Double low : Arrays.asList(tried.lowerKey(mass), mass)) {
        Double high = low == null ? null : tried.higherKey(low);
        for (int i = 1; low != null && high != null && i < parts; i++) {
          masses.add(low * Math.pow(high / low, (double) i / parts));
        }
      }
    }
    return List.copyOf(masses);
  }

  private List<Regions.Slice> slices(int level) {
    return inside(level).stream().map(mass -> slice(mass, ceiling(mass, level))).toList();
  }

  private Regions.Slice slice(double mass, double most) {
    Tried here = at(mass);
    Profile profile = new Profile(here.signal.model());
    DoubleUnaryOperator excess =
        events -> profile.at(here.data, events, here.best.values()).deviance() - most;
    double events = here.events();
    double step = 1 + Math.sqrt(events);
    double low =
        excess.applyAsDouble(0) > 0
            ? Scan.firstCrossing(
                fewer -> excess.applyAsDouble(Math.max(0, fewer)), events, -step, 1e-4)
            : 0;
    double unit = 1 / here.signal.perStrength();
    return new Regions.Slice(
        mass, unit * low, unit * Scan.firstCrossing(excess, events, step, 1e-4));
  }
}
