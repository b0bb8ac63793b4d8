package org.wimpscope.engine.estimate.limits;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Bins;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.ScaleShifts;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.MixedSpeeds;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Cells;

/** One detector as a search for a signal needs it. Nothing here depends on its events. */
public final class SearchedDetector {
  /** Over all detectors. One event then has a p-value of 0.01 at the least. */
  private static final double STRAY_EVENTS = 0.01;

  private final Source source;
  private final Lazy<SpeedDistribution> halo;
  private final double density;
  private final Lazy<Bins> bins;
  private final Lazy<Channel> channel;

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
      Source source, Lazy<SpeedDistribution> halo, double density, double stray) {
    this.source = source;
    this.halo = halo;
    this.density = density;
    bins = new Lazy<>(() -> new Bins(source.model, Fineness.FINE));
    channel =
        new Lazy<>(
            () ->
                Channel.of(
                    source.model,
                    bins.get(),
                    requireNonNullElse(source.kgDays, 0.0),
                    source.growth,
                    stray));
  }

  /** Each sees the chosen halo as it was during its own live time. */
  static List<SearchedDetector> of(List<Source> sources, LimitSettings settings) {
    Map<List<Double>, Lazy<SpeedDistribution>> halos = new HashMap<>();
    List<SearchedDetector> searched = new ArrayList<>();
    for (Source source : sources) {
      Halo halo = settings.halo();
      double[] weights = phaseWeights(halo, source.model.setup().detector().exposure().liveTime());
      Lazy<SpeedDistribution> seen =
          halos.computeIfAbsent(
              Arrays.stream(weights).boxed().toList(),
              key ->
                  new Lazy<>(
                      () ->
                          TabulatedSpeeds.sample(
                              halo instanceof Halo.Steady
                                  ? halo.average()
                                  : new MixedSpeeds(halo.throughCycle(), weights))));
      searched.add(
          new SearchedDetector(source, seen, settings.density(), STRAY_EVENTS / sources.size()));
    }
    return searched;
  }

  private static double[] phaseWeights(Halo halo, @Nullable LiveTime live) {
    if (live == null || live.liveDays() == 0 || halo instanceof Halo.Steady) {
      return Vectors.tabulate(Halo.PHASES, phase -> 1.0 / Halo.PHASES);
    }
    return live.derive(List.of("phases", halo.cycle()), () -> phaseWeights(halo.cycle(), live));
  }

  private static double[] phaseWeights(Cycle cycle, LiveTime live) {
    double[] weights = new double[Halo.PHASES];
    for (LiveTime.Period day : live.byDay()) {
      double position = cycle.turns(day.middle()) * Halo.PHASES;
      double beyond = position - Math.floor(position);
      int phase = Math.floorMod((long) Math.floor(position), Halo.PHASES);
      weights[phase] += day.liveDays() * (1 - beyond);
      weights[(phase + 1) % Halo.PHASES] += day.liveDays() * beyond;
    }
    return Vectors.times(weights, 1 / Vectors.sum(weights));
  }

  public Detector detector() {
    return source.model.setup().detector();
  }

  public String name() {
    return detector().name();
  }

  public boolean hasExposure() {
    return source.signalKgDays != null;
  }

  /** True if the study says what its background is, if only in shape. */
  public boolean isStated() {
    Response response = detector().response();
    return !response.backgrounds().isEmpty()
        && (source.kgDays != null || !response.needsExposure());
  }

  boolean hasFreeBackground() {
    return detector().response().backgrounds().stream().anyMatch(Background::isFree);
  }

  Channel channel() {
    return channel.get();
  }

  double[] bin(double[] cells) {
    return bins.get().sum(cells);
  }

  /** Of a histogram: the cells at which its bins start and end. */
  List<Integer> cuts() {
    return source.model.cuts();
  }

  /**
   * Moves all that lies within a histogram's bin to its first cell, so that no interval ends inside
   * it.
   */
  double[] gathered(double[] cells) {
    if (cuts().isEmpty()) {
      return cells;
    }
    double[] moved = new double[cells.length];
    for (int from = 0, to; from < cells.length; from = to) {
      to = source.model.cutFrom(from + 1);
      for (int cell = from; cell < to; cell++) {
        moved[from] += cells[cell];
      }
    }
    return moved;
  }

  /** The least speed in km/s at which a WIMP of some GeV gives any event. */
  double thresholdSpeed(double mass) {
    return source.model.thresholdSpeed(mass);
  }

  /** True if the chosen halo has WIMPs that fast. */
  boolean sees(double mass) {
    return thresholdSpeed(mass) < Math.min(Fineness.TOP_SPEED, halo.get().maxSpeed());
  }

  /** In the cells that the user's tables cover. Without an exposure it is for one kg and day. */
  List<SignalTemplate> see(List<Hypothesis> hypotheses) {
    List<Wimp> wimps =
        hypotheses.stream()
            .map(each -> each.wimp(density, source.model.setup().interaction()))
            .toList();
    List<SpeedDistribution> speeds =
        hypotheses.stream().map(each -> each.speeds(halo.get(), density)).toList();
    List<double[][]> shifted =
        Arrays.stream(new ScaleShifts(detector().response().uncertainty().energyScale()).nodes())
            .mapToObj(shift -> source.model.signals(wimps, speeds, shift))
            .toList();
    return IntStream.range(0, hypotheses.size())
        .mapToObj(
            i ->
                new SignalTemplate(
                    this, shifted.stream().map(all -> events(all[i])).toArray(double[][]::new)))
        .toList();
  }

  private double[] events(double[] perKgDay) {
    DetectorModel.CellRange known = source.model.known();
    double[] events = new double[Cells.COUNT];
    Vectors.addScaled(
        events,
        source.growth * requireNonNullElse(source.signalKgDays, 1.0),
        perKgDay,
        known.from(),
        known.to());
    return events;
  }
}
