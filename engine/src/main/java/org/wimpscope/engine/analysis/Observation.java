package org.wimpscope.engine.analysis;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;

/** What one detector saw: a summary of events, or counts in bins of time. */
public abstract sealed class Observation permits EventObservation, CountObservation {
  /** The events in the whole energy range during one period. */
  public record CountBin(LiveTime.Period period, long count) {}

  final Instrument instrument;
  private final Summary summary;

  Observation(Instrument instrument, Summary summary) {
    this.instrument = instrument;
    this.summary = summary;
  }

  /** Without a live time, the detector is taken to have run from its first event to its last. */
  public static Observation of(Instrument instrument, Summary summary) {
    Span span = summary.eventSpan();
    if (instrument.setup().detector().exposure().liveTime() != null
        || span.isEmpty()
        || summary.undated() > 0) {
      return new EventObservation(instrument, summary, false);
    }
    LiveTime assumed = LiveTime.continuous(span.first(), span.last() + 1);
    return new EventObservation(withLiveTime(instrument.setup(), assumed), summary, true);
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
    return summary;
  }

  public abstract long events();

  /** The sums of each energy bin over the whole archive. */
  public abstract Outcome<List<BinSums>> binSums();

  /** Always the same object, by which the mass fit knows the detector. */
  public abstract Outcome<RecoilSpectrum> spectrum();

  /** The spectrum for fits through the detector's model. */
  abstract Outcome<RecordedSpectrum> recorded();

  /** The counts of the whole energy range against time; a null degree is chosen from the span. */
  public abstract Outcome<Series> series(@Nullable Integer degree);

  /** The live time, if it is known and every event has a time. */
  public Outcome<LiveTime> timedLiveTime() {
    LiveTime live = detector().exposure().liveTime();
    if (summary.undated() > 0) {
      return Outcome.unavailable(
          summary.undated() == events()
              ? "the events have no times"
              : "some of the events have no times");
    }
    return live == null ? Outcome.unavailable("there are no events") : Outcome.of(live);
  }

  /** Counts between two energies. The scale is mass × ∫ ε dE, and NaN without an exposure. */
  Series seriesOf(
      TimeBins bins, double[] counts, @Nullable Integer degree, double low, double high) {
    Double kgDays = detector().exposure().total();
    double kgKev =
        kgDays == null
            ? Double.NaN
            : kgDays / bins.liveDays() * instrument.model().acceptedKev(low, high);
    return new Series(bins, counts, degree == null ? bins.automaticDegree() : degree, kgKev);
  }
}
