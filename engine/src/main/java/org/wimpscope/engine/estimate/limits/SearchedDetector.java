package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Bins;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.DetectorChannel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.GridBins;
import org.wimpscope.engine.model.ShapeSystematics;
import org.wimpscope.engine.model.TimeModel;
import org.wimpscope.engine.model.UnstatedErrors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Migdal;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** One detector as a search for a signal needs it. Nothing here depends on its events. */
public final class SearchedDetector {

  final Source source;
  final Lazy<SpeedDistribution> halo;
  final double density;
  private final double floor;
  private final Lazy<GridBins> grid;
  private final Lazy<Bins> bins;
  private final Lazy<DetectorChannel> channel;

  /** Null if its likelihood is in energy alone. */
  final @Nullable InTime time;

  private final Map<Integer, SearchedDetector> bySteps = new ConcurrentHashMap<>();

  /** Its model in steps of time, and the same detector without them. */
  record InTime(TimeModel model, Seasons seasons, SearchedDetector inEnergy) {}

  /** A halo through its cycle; see {@link TimeModel#seasons}. */
  record Seasons(Lazy<List<SpeedDistribution>> speeds, Cycle cycle) {
    Seasons(Halo halo) {
      this(new Lazy<>(() -> TimeModel.seasons(halo)), halo.cycle());
    }
  }

  /** A free background in each bin that is a mask. */
  private final List<Sample> ofMasks = new ArrayList<>();

  final Lazy<UnstatedErrors> unstated = new Lazy<>(this::findUnstatedErrors);

  /** Equal for detectors whose likelihoods differ only in their counts and in names. */
  final Lazy<List<Object>> likeness = new Lazy<>(this::likeness);

  /**
   * A detector with energies.
   *
   * @param kgDays turns background rates into events; null if unknown
   * @param signalKgDays the same for the signal. It differs only in a simulation of a set number of
   *     events.
   * @param growth multiplies the signal and all backgrounds, as a longer run would
   */
  public record Source(
      DetectorModel model, @Nullable Double kgDays, @Nullable Double signalKgDays, double growth) {}

  private SearchedDetector(
      Source source,
      Lazy<SpeedDistribution> halo,
      double density,
      double floor,
      Supplier<Bins> choice,
      @Nullable InTime time) {
    this.time = time;
    this.floor = floor;
    this.source = source;
    this.halo = halo;
    this.density = density;
    bins = new Lazy<>(choice);
    grid = new Lazy<>(() -> new GridBins(source.model));
    channel =
        new Lazy<>(
            () ->
                time == null
                    ? new DetectorChannel(source.model, bins.get(), kgDays(), source.growth, floor)
                    : new DetectorChannel(
                        source.model, time.model, kgDays(), source.growth, floor));
  }

  private UnstatedErrors findUnstatedErrors() {
    return UnstatedErrors.of(source.model, requireNonNullElse(source.kgDays, 1.0));
  }

  /** What turns the rates of backgrounds into events. */
  private double kgDays() {
    return requireNonNullElse(source.kgDays, 0.0);
  }

  private List<Object> likeness() {
    return List.of(
        systematics().key(),
        detector().response(),
        source.model.setup().interaction(),
        halo,
        signalKgDays(),
        source.growth,
        floor,
        ofMasks.isEmpty() && time == null ? "" : this,
        Vectors.sum(source.model.backgrounds().expected(kgDays())));
  }

  /** Each sees the chosen halo as it was during its own live time. */
  static List<SearchedDetector> of(List<Source> sources, LimitSettings settings) {
    Map<List<Double>, Lazy<SpeedDistribution>> halos = new HashMap<>();
    List<SearchedDetector> searched = new ArrayList<>();
    for (Source source : sources) {
      Halo halo = settings.halo();
      double[] weights =
          SeenHalo.phaseWeights(halo, Runs.exposedTime(source.model.setup().detector()));
      Lazy<SpeedDistribution> seen =
          halos.computeIfAbsent(
              Arrays.stream(weights).boxed().toList(),
              key -> new Lazy<>(() -> SeenHalo.mixed(halo, weights)));
      searched.add(
          new SearchedDetector(
              source,
              seen,
              settings.density(),
              DetectorChannel.BACKGROUND_FLOOR * shareOfFloor(source, sources),
              () -> Bins.finest(source.model),
              null));
    }
    return searched;
  }

  /**
   * Like modules of one target share a floor. A smaller one counts only as much as its exposure, so
   * it hardly changes another's; and it keeps a floor of its own.
   */
  private static double shareOfFloor(Source source, List<Source> all) {
    Function<Source, String> target = each -> each.model.setup().detector().target().name();
    ToDoubleFunction<Source> exposure =
        each -> Math.max(Double.MIN_NORMAL, requireNonNullElse(each.signalKgDays, 1.0));
    return 1
        / all.stream()
            .filter(each -> target.apply(each).equals(target.apply(source)))
            .mapToDouble(
                each -> Math.min(1, exposure.applyAsDouble(each) / exposure.applyAsDouble(source)))
            .sum();
  }

  public Detector detector() {
    return source.model.setup().detector();
  }

  public String name() {
    return detector().name();
  }

  public boolean isControlRegion() {
    return detector().isControlRegion();
  }

  /** True for a counting experiment. */
  boolean isCount() {
    return detector().response().kind().isCount();
  }

  /** True if its bins are net rates, among which no events can be counted. */
  public boolean isNet() {
    return detector().response().kind().isNet();
  }

  /** True for a control region too, since that needs none for a signal. */
  public boolean hasExposure() {
    return source.signalKgDays != null || isControlRegion();
  }

  /** True if the study says what all its background is, if only in shape. */
  public boolean isStated() {
    return hasBackground()
        && detector().response().backgrounds().stream().noneMatch(Background::isLowerBound);
  }

  /** The same, if only of a part of it. */
  public boolean hasBackground() {
    Response response = detector().response();
    return !response.backgrounds().isEmpty()
        && (source.kgDays != null || !response.needsExposure());
  }

  boolean hasFreeBackground() {
    return !ofMasks.isEmpty()
        || detector().response().backgrounds().stream().anyMatch(Background::hasFreeSize);
  }

  /** True if its study says enough for a likelihood in time and energy. */
  public boolean allowsTime() {
    LiveTime live = detector().exposure().liveTime();
    return isStated()
        && live != null
        && live.liveDays() > 0
        && detector().gridCells() == 0
        && cuts().isEmpty()
        && !detector().response().hasStatisticalErrors()
        && source.model.known().size() >= 2 * Summary.COARSE;
  }

  /** With at most so many steps of time; itself if its live time lies within one month. */
  SearchedDetector inTime(int steps, Seasons seasons) {
    return bySteps.computeIfAbsent(
        steps,
        key -> {
          TimeModel model = new TimeModel(source.model, steps);
          return model.steps().count() < 2
              ? this
              : new SearchedDetector(
                  source, halo, density, floor, model::bins, new InTime(model, seasons, this));
        });
  }

  SearchedDetector inEnergy() {
    return time == null ? this : time.inEnergy;
  }

  /**
   * Null if its likelihood is in energy alone. Its counts are then by cell, and else by the bins of
   * this model.
   */
  public @Nullable TimeModel timeModel() {
    return time == null ? null : time.model;
  }

  /** With at most so many steps, if it has any. */
  SearchedDetector coarser(int steps) {
    return time == null ? this : time.inEnergy.inTime(steps, time.seasons);
  }

  /** The same detector; see {@link Background#withAnyDecay}. */
  Source withAnyDecays() {
    return with(detector().response().replaceBackgrounds((of, each) -> each.withAnyDecay()));
  }

  /** The same detector; see {@link UnstatedErrors}. */
  Source withUnstatedErrors() {
    return with(unstated.get().response());
  }

  private Source with(Response changed) {
    Setup setup = source.model.setup();
    return new Source(
        new DetectorModel(
            setup.withDetector(detector().withResponse(changed)), source.model.edges()),
        source.kgDays,
        source.signalKgDays,
        source.growth);
  }

  /** By the bins of its likelihood, from counts as {@link #timeModel} asks for them. */
  double[] data(double[] counts) {
    return time == null ? bin(counts) : counts;
  }

  /** By {@link #bins}, from values by the bins of its likelihood. */
  double[] spectrum(double[] values) {
    return time == null ? values : time.model.spectrum(values);
  }

  /** Exactly the stated backgrounds, as such counts. */
  public double[] statedBackground() {
    if (time == null) {
      return Vectors.times(source.model.backgrounds().expected(kgDays()), source.growth);
    }
    Model model =
        new Model(
            List.of(),
            List.of(new SampleChannel(time.model.size(), channel().backgrounds())),
            null);
    return model.at(model.stated()).means()[0];
  }

  /** See {@link TimeModel#byRun}; the WIMP has some GeV. */
  Map<Long, Double> byRun(double[][] events, double mass) {
    return requireNonNull(time).model.byRun(events, wimp(Hypothesis.inHalo(mass)), halo.get());
  }

  Wimp wimp(Hypothesis hypothesis) {
    return hypothesis.wimp(density, source.model.setup().interaction());
  }

  DetectorChannel channel() {
    return channel.get();
  }

  /** With the cells of observables in the order in which a count of a signal would take them. */
  SearchedDetector rankedFor(double[] signal) {
    return detector().gridCells() == 0
        ? this
        : new SearchedDetector(source, halo, density, floor, () -> grid.get().ranked(signal), null);
  }

  /** With each run of some of its bins as one, in which any excess may be background. */
  SearchedDetector masked(BitSet runs) {
    int[] edges = Masks.edges(runs, bins().size());
    SearchedDetector masked =
        new SearchedDetector(
            source, halo, density, floor, () -> bins().merged(source.model, edges), null);
    for (int bin : IntStream.range(0, edges.length - 1).filter(i -> runs.get(edges[i])).toArray()) {
      masked.ofMasks.add(
          new Sample(
              1,
              List.of(Sample.Factor.of(Parameter.free(name() + ".mask." + bin, 0, 0))),
              Interpolated.fixed(Vectors.tabulate(edges.length - 1, i -> i == bin ? 1 : 0))));
    }
    return masked;
  }

  SampleChannel withMasks(SampleChannel plain) {
    return ofMasks.isEmpty()
        ? plain
        : new SampleChannel(
            plain.bins(),
            Stream.concat(plain.samples().stream(), ofMasks.stream()).toList(),
            plain.variances());
  }

  /** Those in GeV at which it brings ready signals; empty if it takes any. */
  List<Double> signalMasses() {
    return detector().response().signalMasses();
  }

  /** By cell, for a WIMP of some GeV and cm² in the chosen halo. */
  CellModel inCells(double mass, double crossSection) {
    return new CellModel(
        source.model,
        kgDays(),
        new CellModel.Signal(
            wimp(Hypothesis.inHalo(mass)), halo.get(), crossSection * signalKgDays()));
  }

  Bins bins() {
    return bins.get();
  }

  double[] bin(double[] cells) {
    return bins.get().sum(cells);
  }

  /** Of a histogram: the cells at which its bins start and end. */
  List<Integer> cuts() {
    return source.model.cuts();
  }

  /** Sums by the finest bins that the data have; 0 in the cells that the user's tables miss. */
  double[] inDataBins(double[] cells) {
    if (detector().gridCells() > 0) {
      return bin(cells);
    }
    DetectorModel.CellRange known = source.model.known();
    double[] sums = new double[cells.length];
    if (source.model.cuts().isEmpty()) {
      System.arraycopy(cells, known.from(), sums, known.from(), known.size());
      return sums;
    }
    int size = 0;
    for (int from = 0, to; from < cells.length; from = to, size++) {
      to = source.model.cutFrom(from + 1);
      for (int cell = Math.max(from, known.from()); cell < Math.min(to, known.to()); cell++) {
        sums[size] += cells[cell];
      }
    }
    return Arrays.copyOf(sums, size);
  }

  /** What turns a signal's rate into events; without an exposure it is one kg and day. */
  double signalKgDays() {
    return isControlRegion() ? 0 : source.growth * requireNonNullElse(source.signalKgDays, 1.0);
  }

  /** The least speed in km/s at which a WIMP of some GeV gives any event. */
  double thresholdSpeed(double mass) {
    return source.model.thresholdSpeed(mass);
  }

  /**
   * False if only the tail of the resolution could lift any of a signal's recoils over the
   * threshold.
   */
  boolean reaches(Hypothesis hypothesis) {
    return thresholdSpeed(hypothesis.mass()) < hypothesis.speeds(halo.get(), density).maxSpeed();
  }

  /** In GeV: where its curve of limits ends, unless the masses are given. */
  double heaviest() {
    return signalMasses().isEmpty() && source.model.setup().interaction().migdal() != null
        ? Migdal.HEAVIEST
        : Double.POSITIVE_INFINITY;
  }

  /** True if the chosen halo has WIMPs that fast. */
  boolean sees(double mass) {
    return thresholdSpeed(mass) < Math.min(Fineness.TOP_SPEED, halo.get().maxSpeed());
  }

  ShapeSystematics systematics() {
    return ShapeSystematics.of(source.model);
  }
}
