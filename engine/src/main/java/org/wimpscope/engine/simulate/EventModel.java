package org.wimpscope.engine.simulate;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.RunModel;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.MixedSpeeds;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.summary.PhaseSlots;
import org.wimpscope.engine.summary.Setup;

/**
 * What one detector should see, in energy and time. It is a mixture of {@link Sources}, of one set
 * for each configuration of its runs. Within a slice of live time, at most a day, the rate is
 * steady and comes from the two nearest phases and the background, times what the run's trigger
 * keeps.
 */
public final class EventModel {
  /** The most events that one detector may expect. */
  public static final double MAX_EVENTS = 1e15;

  /**
   * A shorter cycle, in days, changes too much within one; slices then end at each of its phases.
   */
  private static final double SLOW_CYCLE = 360;

  private static final double MAX_SLICES = 2e6;

  /**
   * A slice's exposure to its sources, the signal's two first: rate × weight is a number of events.
   */
  record Slice(LiveTime.Period period, Run.Trigger trigger, int[] sources, double[] weights) {}

  private final Setup setup;
  private final Truth truth;
  private final DetectorModel detectorModel;
  final Decays decays;

  /** By configuration. */
  final List<Sources> configurations;

  /** Counts per kg and day, by source and cell: those of each configuration in turn. */
  final double[][] rates;

  final double[] totalRates;
  final List<Slice> slices;

  /** The weights of all slices, by source. */
  private final double[] exposures;

  /** The same by source and cell, times what the triggers keep; null if all are open. */
  private final double @Nullable [][] accepted;

  private final Lazy<double[]> signalAtPhase = new Lazy<>(this::signalAtPhase);
  private final double signalKg;
  private final @Nullable Double kg;
  private final double backgroundKgDays;

  /**
   * Builds the model of a detector, which must have a live time.
   *
   * @param expectedSignal the mean number of signal events; null to take it from the cross section
   */
  public EventModel(Setup setup, Truth truth, @Nullable Double expectedSignal) {
    this.setup = setup;
    this.truth = truth;
    detectorModel = new DetectorModel(setup);
    Detector detector = setup.detector();
    Response response = detector.response();
    LiveTime live =
        requireNonNull(detector.exposure().liveTime(), "a simulation needs a live time");
    Checks.require(live.liveDays() > 0, "the detector is never live in the simulated period");
    Double kgDays = detector.exposure().total();
    kg = kgDays == null ? null : kgDays / live.liveDays();
    Checks.require(
        kg != null || expectedSignal != null,
        "give expected_events, or mass_kg or exposure_kg_days");
    Checks.require(
        kg != null || response.backgrounds().stream().noneMatch(Background::isRate),
        "a background needs mass_kg or exposure_kg_days");
    decays = new Decays(response);
    // Without an exposure the background is given in events, and any mass will do to carry them.
    backgroundKgDays = requireNonNullElse(kgDays, live.liveDays());
    configurations =
        (response.changesWithRuns()
                ? Runs.of(detector).configurations().stream()
                    .map(each -> new DetectorModel(setup.withDetector(detector.withResponse(each))))
                : Stream.of(detectorModel))
            .map(model -> Sources.of(model, truth, decays, backgroundKgDays))
            .toList();
    rates = ratesOf(configurations);
    totalRates = Arrays.stream(rates).mapToDouble(Vectors::sum).toArray();
    slices = slices(sliced(live));
    exposures = new double[rates.length];
    slices.forEach(
        slice ->
            IntStream.range(0, slice.sources.length)
                .forEach(i -> exposures[slice.sources[i]] += slice.weights[i]));
    accepted = accepted();
    double perKg = events(this::isSignal);
    Checks.require(
        expectedSignal == null || expectedSignal == 0 || perKg > 0,
        "a WIMP of " + Digits.of(truth.wimp().mass()) + " GeV gives no recoil in the energy range");
    signalKg =
        expectedSignal == null
            ? requireNonNull(kg)
            : expectedSignal == 0 ? 0 : expectedSignal / perKg;
    scaleSignal();
    Checks.require(
        expectedEvents() <= MAX_EVENTS,
        "more than " + Digits.of(MAX_EVENTS) + " events are expected");
  }

  /** The same detector and times with other sources. */
  EventModel(EventModel nominal, List<Sources> varied) {
    decays = nominal.decays;
    setup = nominal.setup;
    truth = nominal.truth;
    detectorModel = nominal.detectorModel;
    slices = nominal.slices;
    exposures = nominal.exposures;
    signalKg = nominal.signalKg;
    kg = nominal.kg;
    backgroundKgDays = nominal.backgroundKgDays;
    configurations = varied;
    rates = ratesOf(varied);
    totalRates = Arrays.stream(rates).mapToDouble(Vectors::sum).toArray();
    accepted =
        varied.stream().allMatch(each -> each.stretch() == 1) ? nominal.accepted : accepted();
  }

  private static double[][] ratesOf(List<Sources> all) {
    return all.stream().flatMap(each -> Arrays.stream(each.rates())).toArray(double[][]::new);
  }

  /** How many sources each configuration has. */
  private int stride() {
    return Halo.PHASES + decays.groups();
  }

  private boolean isSignal(int source) {
    return source % stride() < Halo.PHASES;
  }

  /** Days, cut where the truth's cycle or the counts by phase need it. */
  private List<LiveTime.Period> sliced(LiveTime live) {
    Cycle own = truth.cycle();
    Cycle analysed = setup.cycle();
    Checks.require(
        live.spanDays()
                * (Halo.PHASES / own.periodDays() + PhaseSlots.PHASES / analysed.periodDays())
            < MAX_SLICES,
        "a simulation cannot follow so many periods; shorten its time");
    Stream<LiveTime.Period> cut = live.byDay().stream();
    if (own.periodDays() < SLOW_CYCLE) {
      cut = cut.flatMap(day -> day.bySteps(own, Halo.PHASES).stream());
    }
    if (analysed.isShort()) {
      cut = cut.flatMap(part -> part.bySteps(analysed, PhaseSlots.PHASES).stream());
    }
    return cut.toList();
  }

  /** With the signal of a detector whose mean mass is 1 kg. */
  private List<Slice> slices(List<LiveTime.Period> periods) {
    Runs runs = Runs.of(setup.detector());
    double[] masses =
        periods.stream()
            .mapToDouble(
                each ->
                    kg == null || Double.isNaN(runs.of(each).massKg())
                        ? 1
                        : runs.of(each).massKg() / kg)
            .toArray();
    double[][] shares = decays.shares(periods, masses, runs);
    List<Slice> all = new ArrayList<>();
    for (LiveTime.Period period : periods) {
      int first = stride() * runs.of(period).configuration();
      double position = truth.cycle().turns(period.middle()) * Halo.PHASES;
      double beyond = position - Math.floor(position);
      int phase = Math.floorMod((long) Math.floor(position), Halo.PHASES);
      double days = masses[all.size()] * period.liveDays();
      int[] sources =
          Arrays.copyOf(
              new int[] {first + phase, first + (phase + 1) % Halo.PHASES}, 2 + decays.groups());
      double[] weights =
          Arrays.copyOf(new double[] {days * (1 - beyond), days * beyond}, sources.length);
      for (int group = 0; group < decays.groups(); group++) {
        sources[2 + group] = first + Halo.PHASES + group;
        weights[2 + group] = requireNonNullElse(kg, 1.0) * shares[group][all.size()] * days;
      }
      all.add(new Slice(period, runs.of(period).trigger(), sources, weights));
    }
    return all;
  }

  private void scaleSignal() {
    for (Slice slice : slices) {
      slice.weights[0] *= signalKg;
      slice.weights[1] *= signalKg;
    }
    for (int source : IntStream.range(0, rates.length).filter(this::isSignal).toArray()) {
      exposures[source] *= signalKg;
      if (accepted != null) {
        accepted[source] = Vectors.times(accepted[source], signalKg);
      }
    }
  }

  /** What acts on one of a slice's sources. */
  Run.Trigger triggerOf(Slice slice, int source) {
    return isSignal(source) || decays.passesTrigger(source % stride() - Halo.PHASES)
        ? slice.trigger
        : slice.trigger.thresholdAlone();
  }

  boolean hasTriggers() {
    return accepted != null;
  }

  /**
   * Takes the share by cell that is kept of one of a slice's sources; null for all. Equal shares in
   * a row are one array.
   */
  @FunctionalInterface
  interface Visitor {
    void see(int slice, int source, double weight, double @Nullable [] kept);
  }

  /** Goes through the slices in order. */
  void visit(Visitor visitor) {
    Map<Run.Trigger, double[]> known = new HashMap<>();
    for (int s = 0; s < slices.size(); s++) {
      Slice slice = slices.get(s);
      int configuration = slice.sources[0] / stride();
      if (s > 0
          && (!slice.trigger.equals(slices.get(s - 1).trigger)
              || configuration != slices.get(s - 1).sources[0] / stride())) {
        known.clear();
      }
      boolean isOpen = slice.trigger.equals(Run.Trigger.OPEN);
      for (int i = 0; i < slice.sources.length; i++) {
        visitor.see(
            s,
            slice.sources[i],
            slice.weights[i],
            isOpen
                ? null
                : known.computeIfAbsent(
                    triggerOf(slice, slice.sources[i]),
                    trigger ->
                        RunModel.of(detectorModel)
                            .kept(
                                trigger.efficiency(),
                                trigger.threshold(),
                                configurations.get(configuration).stretch())));
      }
    }
  }

  private double @Nullable [][] accepted() {
    if (slices.stream().allMatch(slice -> slice.trigger.equals(Run.Trigger.OPEN))) {
      return null;
    }
    double[][] sums = new double[rates.length][rates[0].length];
    double[] all = Vectors.tabulate(rates[0].length, cell -> 1);
    visit(
        (slice, source, weight, kept) ->
            Vectors.addScaled(sums[source], weight, requireNonNullElse(kept, all)));
    return sums;
  }

  public Setup setup() {
    return setup;
  }

  public Truth truth() {
    return truth;
  }

  /** The kg days that turn the background's rates into its events. */
  double backgroundKgDays() {
    return backgroundKgDays;
  }

  /** By phase, of all configurations. */
  private double[] signalExposures() {
    return Vectors.tabulate(
        Halo.PHASES,
        phase ->
            IntStream.range(0, configurations.size())
                .mapToDouble(k -> exposures[k * stride() + phase])
                .sum());
  }

  /** The kg days behind the signal: those that the expected events amount to, where given. */
  public double signalKgDays() {
    return Vectors.sum(signalExposures());
  }

  private double events(IntPredicate isTaken) {
    return IntStream.range(0, rates.length)
        .filter(isTaken)
        .mapToDouble(
            source ->
                accepted == null
                    ? exposures[source] * totalRates[source]
                    : Vectors.dot(accepted[source], rates[source]))
        .sum();
  }

  /** Signal and background. */
  public double expectedEvents() {
    return events(source -> true);
  }

  public double expectedBackground() {
    return events(source -> !isSignal(source));
  }

  /** The mean count of each cell. */
  public double[] expectedCells() {
    double[] counts = new double[rates[0].length];
    for (int source = 0; source < rates.length; source++) {
      for (int cell = 0; cell < counts.length; cell++) {
        counts[cell] +=
            (accepted == null ? exposures[source] : accepted[source][cell]) * rates[source][cell];
      }
    }
    return counts;
  }

  /** The halo averaged over the detector's live time. */
  public SpeedDistribution seenSpeeds() {
    double total = signalKgDays();
    return truth.injected() != null || total == 0
        ? truth.halo().average()
        : new MixedSpeeds(
            truth.halo().throughCycle(),
            Arrays.stream(signalExposures()).map(w -> w / total).toArray());
  }

  /** By phase: the signal's counts per kg and day, as the mean over all runs records them. */
  private double[] signalAtPhase() {
    double[] sums = new double[Halo.PHASES];
    for (int k = 0; k < configurations.size() && signalKg > 0; k++) {
      int first = k * stride();
      double[] kept = new double[rates[0].length];
      for (int source = first; accepted != null && source < first + Halo.PHASES; source++) {
        Vectors.addScaled(kept, 1, accepted[source]);
      }
      double exposure = Arrays.stream(exposures, first, first + Halo.PHASES).sum();
      for (int phase = 0; phase < Halo.PHASES; phase++) {
        double total = totalRates[first + phase];
        sums[phase] +=
            configurations.get(k).signalAtPhase()[phase]
                / signalKgDays()
                * (accepted == null || total == 0
                    ? exposure
                    : Vectors.dot(kept, rates[first + phase]) / total);
      }
    }
    return sums;
  }

  /** The signal's Fourier coefficient of a function of a cycle's angle, in counts a day. */
  public double amplitude(Cycle cycle, DoubleUnaryOperator wave) {
    return 2
        * signalKg
        * Vectors.dot(
            signalAtPhase.get(),
            Vectors.tabulate(
                Halo.PHASES,
                phase ->
                    wave.applyAsDouble(
                        cycle.angle(truth.cycle().timeAt((double) phase / Halo.PHASES)))))
        / Halo.PHASES;
  }

  /** Signal and background in counts a day, the signal averaged over the cycle. */
  public double meanRate() {
    return amplitude(truth.cycle(), angle -> 0.5)
        + expectedBackground() / requireNonNull(setup.detector().exposure().liveTime()).liveDays();
  }

  /** The density × cross section that the signal amounts to; null without an exposure. */
  public @Nullable Double densityCrossSection() {
    return kg == null ? null : truth.wimp().density() * truth.wimp().crossSection() * signalKg / kg;
  }
}
