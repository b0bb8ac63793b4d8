package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.ClaimChecks;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.ModulatedShare;
import org.wimpscope.engine.estimate.modulation.PhaseWeight;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.summary.Setup;

/** The part of {@link Estimates} that belongs to one detector. */
public final class DetectorEstimates {
  /** In spans of the data: some decays that can stand for one of any half-life. */
  private static final double[] ANY_HALF_LIFE = {0.04, 0.125, 0.4};

  private final Observation observation;
  private final Options options;
  private final MassEstimates mass;
  private final Lazy<Outcome<Series>> series;
  private final Lazy<Outcome<JointCycle>> cycle;

  /** They take much memory, in a study of many detectors. */
  private final Droppable<List<Outcome<JointCycle>>> byRange =
      new Droppable<>(() -> seriesByRange(Series.FINE).stream().map(JointCycle::ofOne).toList());

  private final boolean hasUnknownDecays;
  private final Lazy<DetectorEstimates> withUnknownDecays;

  DetectorEstimates(Observation observation, Options options, MassEstimates mass) {
    this(observation, options, mass, false);
  }

  private DetectorEstimates(
      Observation observation, Options options, MassEstimates mass, boolean hasUnknownDecays) {
    this.hasUnknownDecays = hasUnknownDecays;
    withUnknownDecays = new Lazy<>(() -> new DetectorEstimates(observation, options, mass, true));
    this.options = options;
    this.observation = observation;
    this.mass = mass;
    series =
        new Lazy<>(
            () ->
                observation.detector().isControlRegion()
                    ? Outcome.unavailable(Observation.CONTROL_REGION)
                    : observation.series().map(this::withTrend).flatMap(Series::fittable));
    cycle = new Lazy<>(() -> JointCycle.ofOne(series.get()));
  }

  Series withTrend(Series level) {
    List<Double> halfLives = new ArrayList<>(options.halfLives());
    observation.detector().response().backgrounds().stream()
        .map(Background::halfLife)
        .filter(Double::isFinite)
        .forEach(halfLives::add);
    if (observation.detector().response().backgrounds().stream()
        .anyMatch(Background::hasFreeHalfLife)) {
      Arrays.stream(ANY_HALF_LIFE).forEach(share -> halfLives.add(share * level.bins().spanDays()));
    }
    Series stated = level.withTrend(options.trendDegree(), halfLives);
    return hasUnknownDecays ? stated.withUnknownDecays() : stated;
  }

  /** True if it has a rate against time that spans two periods. */
  boolean isLasting() {
    return series().isKnown() && ClaimChecks.spansTwoPeriods(series().get());
  }

  /**
   * Itself beside detectors that last. If it does not, a decay of its own must not cancel their
   * cycle.
   */
  DetectorEstimates besideLasting() {
    return isLasting() || !series().isKnown() ? this : withUnknownDecays.get();
  }

  /** False if it is too short to tell a decay from a cycle, and no decay is allowed for. */
  boolean toleratesDecays() {
    return hasUnknownDecays || !series().isKnown() || isLasting();
  }

  /**
   * The counts against time in each of the observation's ranges of energy; see {@link
   * Series#joined}.
   */
  List<Outcome<Series>> seriesByRange(int steps) {
    return observation instanceof EventObservation events
        ? IntStream.range(0, events.setup().bins().count())
            .mapToObj(bin -> events.series(bin, bin + 1).map(each -> withTrend(each).joined(steps)))
            .toList()
        : List.of(series());
  }

  /** Their fits. */
  List<Outcome<JointCycle>> cyclesByRange() {
    return byRange.get();
  }

  /** The days of a gap without events that the live time does not explain. */
  OptionalInt implausibleGap() {
    return observation instanceof EventObservation && series().isKnown()
        ? series().get().implausibleGap()
        : OptionalInt.empty();
  }

  public Observation observation() {
    return observation;
  }

  public SpeedEstimates halo() {
    return new SpeedEstimates(List.of(observation), mass);
  }

  public PublishedEstimates published() {
    return new PublishedEstimates(observation, observation.binSums(), mass::forSpeeds);
  }

  PublishedEstimates published(int year) {
    return new PublishedEstimates(
        observation, Outcome.of(observation.summary().binSums(year)), mass::forSpeeds);
  }

  /** The counts against time, if a cycle can be fitted to them. */
  public Outcome<Series> series() {
    return series.get();
  }

  public Outcome<JointCycle> cycle() {
    return cycle.get();
  }

  /** True if it records the bare recoil spectrum of one element, as η_n needs. */
  public boolean isPure() {
    Detector detector = observation.detector();
    return observation.setup().isAsInThesis()
        && !detector.target().isCompound()
        && detector.response().corrections().isEmpty();
  }

  /** η_n of each energy bin, corrected for gaps in the live time. */
  public Outcome<List<ModulatedShare>> eta() {
    if (!isPure()) {
      return Outcome.unavailable(
          "η_n needs the pure recoil spectrum of one element: no compound, efficiency, background,"
              + " quenching or resolution"
              + (observation.setup().isAsInThesis()
                  ? ""
                  : "; and it knows " + Setup.BEYOND_THESIS));
    }
    Setup setup = observation.setup();
    return observation
        .binSums()
        .flatMap(
            sums ->
                observation
                    .timedLiveTime()
                    .flatMap(
                        live ->
                            PhaseWeight.dualToCos(
                                Runs.of(setup.detector()).byMass(live), setup.cycle()))
                    .map(weight -> ModulatedShare.corrected(setup, sums, weight)));
  }
}
