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
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Bins;
import org.wimpscope.engine.model.DetectorChannel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.MixedSpeeds;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;

/** One detector as a search for a signal needs it. Nothing here depends on its events. */
public final class SearchedDetector {

  private final Source source;
  private final Lazy<SpeedDistribution> halo;
  private final double density;
  private final Lazy<Bins> bins;
  private final Lazy<DetectorChannel> channel;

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
                new DetectorChannel(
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
          new SearchedDetector(
              source, seen, settings.density(), DetectorChannel.STRAY_EVENTS / sources.size()));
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

  DetectorChannel channel() {
    return channel.get();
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
    DetectorModel.CellRange known = source.model.known();
    double[] sums = new double[cells.length];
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
    return source.growth * requireNonNullElse(source.signalKgDays, 1.0);
  }

  /** The least speed in km/s at which a WIMP of some GeV gives any event. */
  double thresholdSpeed(double mass) {
    return source.model.thresholdSpeed(mass);
  }

  /** True if the chosen halo has WIMPs that fast. */
  boolean sees(double mass) {
    return thresholdSpeed(mass) < Math.min(Fineness.TOP_SPEED, halo.get().maxSpeed());
  }

  /** By hypothesis and detector. */
  static List<List<SignalTemplate>> templates(
      List<SearchedDetector> searched, List<Hypothesis> hypotheses) {
    List<List<SignalTemplate>> templates = new ArrayList<>();
    hypotheses.forEach(each -> templates.add(new ArrayList<>()));
    Map<List<Object>, double[][][]> ofLike = new HashMap<>();
    for (SearchedDetector detector : searched) {
      DetectorModel model = detector.source.model;
      List<Object> key =
          List.of(
              Readout.of(model),
              model.setup().interaction(),
              detector.halo,
              detector.detector().response().uncertainty().energyScale());
      double[][][] rates = ofLike.computeIfAbsent(key, unknown -> detector.rates(hypotheses));
      for (int i = 0; i < rates.length; i++) {
        templates.get(i).add(new SignalTemplate(detector, rates[i]));
      }
    }
    return templates;
  }

  /** By hypothesis, anchor of the energy scale and cell. */
  private double[][][] rates(List<Hypothesis> hypotheses) {
    List<Wimp> wimps =
        hypotheses.stream()
            .map(each -> each.wimp(density, source.model.setup().interaction()))
            .toList();
    List<SpeedDistribution> speeds =
        hypotheses.stream().map(each -> each.speeds(halo.get(), density)).toList();
    List<double[][]> shifted =
        Arrays.stream(Anchors.shifts(detector().response().uncertainty().energyScale()))
            .mapToObj(shift -> source.model.signals(wimps, speeds, shift))
            .toList();
    return IntStream.range(0, hypotheses.size())
        .mapToObj(i -> shifted.stream().map(all -> all[i]).toArray(double[][]::new))
        .toArray(double[][][]::new);
  }
}
