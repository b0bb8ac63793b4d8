package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.DataKind;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.model.SolarRate;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.CellCounts;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;

/**
 * What one detector saw: a summary of events, a histogram of their energies, counts or rates in
 * bins of time, or amplitudes.
 */
public abstract sealed class Observation
    permits EventObservation,
        CountObservation,
        HistogramObservation,
        RateObservation,
        AmplitudeObservation,
        NetObservation {
  private static final String NO_EVENTS = "it needs single events, not a histogram";

  static final String CONTROL_REGION = "a control region holds no signal";
  static final String NOT_ENERGIES = "it needs energies, not observables";

  /** The events in the whole energy range during one period. */
  public record CountBin(LiveTime.Period period, long count) implements Serializable {}

  /** The events between two recorded energies in keV. */
  public record EnergyBin(double low, double high, double count) implements Serializable {}

  /** A rate or a residual during one period, in counts/day/kg/keV. */
  public record RateBin(LiveTime.Period period, double rate, double error)
      implements Serializable {}

  /** The amplitude at the expected phase between two energies, in counts/day/kg/keV. */
  public record AmplitudeBin(double low, double high, double amplitude, double error) {}

  final Instrument instrument;
  private final Supplier<Summary> summary;

  Observation(Instrument instrument, Summary summary) {
    this(instrument, () -> summary);
  }

  Observation(Instrument instrument, Supplier<Summary> summary) {
    this.instrument = instrument;
    this.summary = summary;
  }

  /**
   * Without a live time, the detector is taken to have run from its first event to its last.
   * Energies that were rounded are recognised as such.
   */
  public static Observation of(Instrument instrument, Summary summary) {
    Setup setup = instrument.setup();
    Span span = summary.eventSpan();
    boolean assumesContinuous =
        setup.detector().exposure().liveTime() == null && !span.isEmpty() && summary.undated() == 0;
    Instrument timed =
        assumesContinuous
            ? withLiveTime(setup, LiveTime.continuous(span.first(), span.last() + 1))
            : instrument;
    RoundedEnergies rounding =
        setup.detector().gridCells() > 0
            ? RoundedEnergies.asStated(setup.detector())
            : RoundedEnergies.find(setup.detector(), summary.cellCounts());
    return new EventObservation(rounding.applyTo(timed), summary, assumesContinuous, rounding);
  }

  /** Simulated events, whose live time and rounding are as the instrument says. */
  public static Observation ofSimulated(Instrument instrument, Summary summary) {
    return new EventObservation(
        instrument, summary, false, RoundedEnergies.asStated(instrument.setup().detector()));
  }

  /**
   * Events without times, in the plan's range. They are folded only if their sums are asked for.
   */
  public static Observation ofEnergies(Instrument instrument, FoldPlan plan, double[] energies) {
    return new EventObservation(
        instrument,
        new Lazy<>(() -> new Fold(plan).accept(energies, null).finish()),
        () -> CellCounts.of(plan, energies),
        energies.length,
        false,
        RoundedEnergies.asStated(instrument.setup().detector()));
  }

  /**
   * Counts in time bins.
   *
   * @param counts live bins in order of time
   * @param exclusions a summary without events, which counts the rows that were left out
   */
  public static Observation ofCounts(Setup setup, List<CountBin> counts, Summary exclusions) {
    LiveTime live = new LiveTime(counts.stream().map(CountBin::period).toList());
    return new CountObservation(withLiveTime(setup, live), exclusions, counts);
  }

  /**
   * A histogram, whose bins adjoin in rising order within the energy range. The summary is as for
   * counts.
   */
  public static Observation ofHistogram(Setup setup, List<EnergyBin> bins, Summary exclusions) {
    List<Double> edges =
        Stream.concat(Stream.of(bins.get(0).low()), bins.stream().map(EnergyBin::high)).toList();
    return new HistogramObservation(new Instrument(setup, null, edges), exclusions, bins);
  }

  /** A count, or net events, in the bins that the detector's {@link DataKind} has. */
  public static Observation ofStatedBins(Instrument instrument, double[] events) {
    return ofStatedBins(instrument, events, Summary.of(instrument.setup()));
  }

  /** The same with a summary as for counts in time bins. */
  public static Observation ofStatedBins(
      Instrument instrument, double[] events, Summary exclusions) {
    DataKind kind = instrument.setup().detector().response().kind();
    return kind.isNet()
        ? new NetObservation(instrument, exclusions, events)
        : new HistogramObservation(
            instrument,
            exclusions,
            List.of(new EnergyBin(kind.edges().get(0), kind.edges().get(1), events[0])));
  }

  /** Counts in the cells of a detector's observables. The summary is as for counts in time bins. */
  public static Observation ofCells(Setup setup, double[] counts, Summary exclusions) {
    return new HistogramObservation(
        new Instrument(setup),
        exclusions,
        IntStream.range(0, counts.length)
            .mapToObj(cell -> new EnergyBin(cell, cell + 1, counts[cell]))
            .toList());
  }

  /**
   * Rates with errors, in order of time; their periods may overlap. The summary is as for counts.
   */
  public static Observation ofRates(Setup setup, List<RateBin> rates, Summary exclusions) {
    return new RateObservation(
        withLiveTime(setup, RateObservation.liveTime(rates)), exclusions, rates);
  }

  /** Amplitudes in rising bins that do not overlap. The summary is as for counts. */
  public static Observation ofAmplitudes(Setup setup, List<AmplitudeBin> bins, Summary exclusions) {
    return new AmplitudeObservation(new Instrument(setup), exclusions, bins);
  }

  private static Instrument withLiveTime(Setup setup, LiveTime live) {
    return new Instrument(setup.withExposure(setup.detector().exposure().withLiveTime(live)));
  }

  public Setup setup() {
    return instrument.setup();
  }

  public Detector detector() {
    return setup().detector();
  }

  public String name() {
    return detector().name();
  }

  public Summary summary() {
    return summary.get();
  }

  public abstract long events();

  /** True unless it is known only by bins of time, or by amplitudes. */
  public boolean hasEnergies() {
    return timeBins() == null;
  }

  /** Null unless it is known by such bins. */
  public @Nullable Integer timeBins() {
    return null;
  }

  /** Null unless it is a histogram. */
  public @Nullable List<EnergyBin> histogram() {
    return null;
  }

  /** The rows of its table by energy; null if it has none. */
  @Nullable Integer energyBins() {
    List<EnergyBin> bins = histogram();
    return bins == null ? null : bins.size();
  }

  String withoutEnergies() {
    return "counts in time bins carry no energies";
  }

  /** The ends in keV of each range of energy for which it has an amplitude. */
  List<double[]> ranges() {
    return List.of(new double[] {detector().low(), detector().high()});
  }

  /** True if there is nothing to analyse. */
  public boolean isEmpty() {
    return events() == 0;
  }

  /** In the cells of the instrument's model. */
  double[] cellCounts() {
    return summary().cellCounts();
  }

  /** The sums of each energy bin over the whole archive. */
  public Outcome<List<BinSums>> binSums() {
    return Outcome.unavailable(hasEnergies() ? NO_EVENTS : withoutEnergies());
  }

  /** Always the same object, by which the mass fit knows the detector. */
  public Outcome<RecoilSpectrum> spectrum() {
    return Outcome.unavailable(hasEnergies() ? NO_EVENTS : withoutEnergies());
  }

  /** The spectrum for fits through the detector's model. */
  Outcome<RecordedSpectrum> recorded() {

    return hasEnergies()
        ? RecordedSpectrum.of(instrument.model(), cellCounts(), detector().exposure().total())
        : Outcome.unavailable(withoutEnergies());
  }

  /** The same for checks of the background and the efficiency, whatever the signal. */
  Outcome<RecordedSpectrum> described() {
    return hasEnergies()
        ? RecordedSpectrum.described(
            instrument.model(), cellCounts(), detector().exposure().total())
        : Outcome.unavailable(withoutEnergies());
  }

  /** A recorded energy as it is shown; of a position among observables, the first of them. */
  double shown(double energy) {
    Observables observables = detector().response().observables();
    return observables == null ? energy : observables.firstAt(energy);
  }

  /** The counts of the whole energy range against time, with a level trend. */
  public abstract Outcome<Series> series();

  /** The live time, if it is known and every event has a time. */
  public Outcome<LiveTime> timedLiveTime() {
    LiveTime live = detector().exposure().liveTime();
    if (summary().undated() > 0) {
      return Outcome.unavailable(
          summary().undated() == events()
              ? "the events have no times"
              : "some of the events have no times");
    }
    return live == null ? Outcome.unavailable("there are no events") : Outcome.of(live);
  }

  /**
   * Counts between two energies. The scale is mass × ∫ ε dE, and NaN without an exposure or an
   * energy.
   */
  Series seriesOf(TimeBins bins, double[] counts, double low, double high) {
    Double kgDays = detector().exposure().total();
    double days = requireNonNull(detector().exposure().liveTime()).liveDays();
    double kgKev =
        kgDays == null || detector().gridCells() > 0
            ? Double.NaN
            : kgDays / days * instrument.model().acceptedKev(low, high);
    SolarRate solar = instrument.model().solarRate(low, high);
    return new Series(bins, counts, 0, kgKev)
        .with(solar == null || kgDays == null ? null : solar.times(kgDays / days));
  }
}
