package org.wimpscope.engine.simulate;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.MixedSpeeds;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.summary.PhaseSlots;
import org.wimpscope.engine.summary.Setup;

/**
 * What one detector should see, in energy and time. It is a mixture of sources: the signal's
 * spectrum at each phase of the cycle, and the background of each half-life. Within a slice of live
 * time, at most a day, the rate is steady and comes from the two nearest phases and the background.
 */
public final class EventModel {
  /** The index of the first background among the sources. */
  static final int BACKGROUND = Halo.PHASES;

  /** The most events that one detector may expect. */
  public static final double MAX_EVENTS = 1e15;

  /**
   * A shorter cycle, in days, changes too much within one; slices then end at each of its phases.
   */
  private static final double SLOW_CYCLE = 360;

  private static final double MAX_SLICES = 2e6;

  /** A slice's exposure to its sources: rate × weight is a number of events. */
  record Slice(LiveTime.Period period, int[] sources, double[] weights) {}

  private final Setup setup;
  private final Truth truth;

  /** Counts per kg and day, by source and cell. */
  final double[][] rates;

  final double[] totalRates;
  private final double[] signalAtPhase;
  final List<Slice> slices;

  /** The weights of all slices, by source. */
  private final double[] exposures;

  private final double signalKg;
  private final @Nullable Double kg;
  private final double backgroundKgDays;
  private final DetectorModel detectorModel;
  final Decays decays;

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

    double[][] signal = detectorModel.signal(truth.wimp(), truth.halo().throughCycle());
    if (truth.injected() != null) {
      inject(signal, truth.injected().fraction());
    }
    signalAtPhase = Arrays.stream(signal).mapToDouble(Vectors::sum).toArray();
    decays = new Decays(response);
    rates = Arrays.copyOf(sharpen(signal), BACKGROUND + decays.groups());
    // Without an exposure the background is given in events, and any mass will do to carry them.
    backgroundKgDays = requireNonNullElse(kgDays, live.liveDays());
    for (int g = 0; g < decays.groups(); g++) {
      int group = g;
      rates[BACKGROUND + g] =
          Vectors.times(
              detectorModel.backgrounds().expected(backgroundKgDays, c -> decays.holds(group, c)),
              1 / backgroundKgDays);
    }
    totalRates = Arrays.stream(rates).mapToDouble(Vectors::sum).toArray();

    slices = new ArrayList<>();
    exposures = new double[rates.length];
    List<LiveTime.Period> periods = sliced(live);
    double[][] shares = decays.shares(periods);
    double perKg = 0;
    for (LiveTime.Period period : periods) {
      Slice unit = slice(period, 1, group -> 0);
      perKg +=
          unit.weights[0] * totalRates[unit.sources[0]]
              + unit.weights[1] * totalRates[unit.sources[1]];
    }
    Checks.require(
        expectedSignal == null || expectedSignal == 0 || perKg > 0,
        "a WIMP of " + Digits.of(truth.wimp().mass()) + " GeV gives no recoil in the energy range");
    signalKg =
        expectedSignal == null
            ? requireNonNull(kg)
            : expectedSignal == 0 ? 0 : expectedSignal / perKg;
    for (LiveTime.Period period : periods) {
      Slice slice =
          slice(
              period,
              signalKg,
              group -> requireNonNullElse(kg, 1.0) * shares[group][slices.size()]);
      slices.add(slice);
      for (int i = 0; i < slice.sources.length; i++) {
        exposures[slice.sources[i]] += slice.weights[i];
      }
    }
    Checks.require(
        expectedEvents() <= MAX_EVENTS,
        "more than " + Digits.of(MAX_EVENTS) + " events are expected");
  }

  /**
   * A model with another signal and background.
   *
   * @param signal by phase: counts per kg and day in each cell
   * @param background the events expected, by group of decays and cell
   */
  EventModel(EventModel nominal, IntFunction<double[]> signal, double[][] background) {
    decays = nominal.decays;
    setup = nominal.setup;
    truth = nominal.truth;
    detectorModel = nominal.detectorModel;
    slices = nominal.slices;
    exposures = nominal.exposures;
    signalKg = nominal.signalKg;
    kg = nominal.kg;
    backgroundKgDays = nominal.backgroundKgDays;
    rates = new double[nominal.rates.length][];
    Arrays.setAll(
        rates,
        source ->
            source >= BACKGROUND
                ? Vectors.times(background[source - BACKGROUND], 1 / backgroundKgDays)
                : signal.apply(source));
    totalRates = Arrays.stream(rates).mapToDouble(Vectors::sum).toArray();
    signalAtPhase =
        Vectors.tabulate(
            Halo.PHASES,
            phase ->
                totalRates[phase] > 0
                    ? nominal.signalAtPhase[phase] * totalRates[phase] / nominal.totalRates[phase]
                    : 0);
  }

  /**
   * Straight lines between the phases would flatten the modulation by 0.08%, a full error at 10⁹
   * events. Taking off a twelfth of the second difference makes up for that.
   */
  private static double[][] sharpen(double[][] phases) {
    double[][] sharpened = new double[Halo.PHASES][];
    for (int phase = 0; phase < Halo.PHASES; phase++) {
      double[] before = phases[(phase + Halo.PHASES - 1) % Halo.PHASES];
      double[] here = phases[phase];
      double[] after = phases[(phase + 1) % Halo.PHASES];
      sharpened[phase] =
          Vectors.tabulate(
              here.length, i -> Math.max(0, here[i] - (before[i] - 2 * here[i] + after[i]) / 12));
    }
    return sharpened;
  }

  /** Replaces the halo's own modulation by the same fraction at every energy. */
  private static void inject(double[][] phases, double fraction) {
    for (int cell = 0; cell < phases[0].length; cell++) {
      double mean = 0;
      for (double[] phase : phases) {
        mean += phase[cell] / Halo.PHASES;
      }
      for (int phase = 0; phase < Halo.PHASES; phase++) {
        phases[phase][cell] = mean * (1 + fraction * Math.cos(2 * Math.PI * phase / Halo.PHASES));
      }
    }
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

  private Slice slice(
      LiveTime.Period period, double signalMass, IntToDoubleFunction backgroundMass) {
    double position = truth.cycle().turns(period.middle()) * Halo.PHASES;
    double below = Math.floor(position);
    int phase = Math.floorMod((long) below, Halo.PHASES);
    double signal = signalMass * period.liveDays();
    int[] sources =
        Arrays.copyOf(new int[] {phase, (phase + 1) % Halo.PHASES}, 2 + decays.groups());
    double[] weights =
        Arrays.copyOf(
            new double[] {signal * (1 - (position - below)), signal * (position - below)},
            sources.length);
    for (int group = 0; group < decays.groups(); group++) {
      sources[2 + group] = BACKGROUND + group;
      weights[2 + group] = backgroundMass.applyAsDouble(group) * period.liveDays();
    }
    return new Slice(period, sources, weights);
  }

  public Setup setup() {
    return setup;
  }

  public Truth truth() {
    return truth;
  }

  DetectorModel detectorModel() {
    return detectorModel;
  }

  /** The kg days that turn the background's rates into its events. */
  double backgroundKgDays() {
    return backgroundKgDays;
  }

  /** The kg days behind the signal: those that the expected events amount to, where given. */
  public double signalKgDays() {
    return Arrays.stream(exposures, 0, Halo.PHASES).sum();
  }

  /** Signal and background. */
  public double expectedEvents() {
    return Vectors.dot(exposures, totalRates);
  }

  public double expectedBackground() {
    return IntStream.range(BACKGROUND, rates.length)
        .mapToDouble(source -> exposures[source] * totalRates[source])
        .sum();
  }

  /** The mean count of each cell. */
  public double[] expectedCells() {
    double[] counts = new double[rates[0].length];
    for (int source = 0; source < rates.length; source++) {
      for (int cell = 0; cell < counts.length; cell++) {
        counts[cell] += exposures[source] * rates[source][cell];
      }
    }
    return counts;
  }

  /** The halo averaged over the detector's live time. */
  public SpeedDistribution seenSpeeds() {
    double[] weights = Arrays.copyOf(exposures, Halo.PHASES);
    double total = Vectors.sum(weights);
    return truth.injected() != null || total == 0
        ? truth.halo().average()
        : new MixedSpeeds(
            truth.halo().throughCycle(), Arrays.stream(weights).map(w -> w / total).toArray());
  }

  /** The signal's Fourier coefficient of a function of a cycle's angle, in counts a day. */
  public double amplitude(Cycle cycle, DoubleUnaryOperator wave) {
    double sum = 0;
    for (int phase = 0; phase < Halo.PHASES; phase++) {
      sum +=
          signalAtPhase[phase]
              * wave.applyAsDouble(cycle.angle(truth.cycle().timeAt((double) phase / Halo.PHASES)));
    }
    return 2 * signalKg * sum / Halo.PHASES;
  }

  /** Signal and background in counts a day, the signal averaged over the cycle. */
  public double meanRate() {
    return amplitude(truth.cycle(), angle -> 0.5)
        + requireNonNullElse(kg, 1.0) * Arrays.stream(totalRates, BACKGROUND, rates.length).sum();
  }

  /** The density × cross section that the signal amounts to; null without an exposure. */
  public @Nullable Double densityCrossSection() {
    return kg == null ? null : truth.wimp().density() * truth.wimp().crossSection() * signalKg / kg;
  }
}
