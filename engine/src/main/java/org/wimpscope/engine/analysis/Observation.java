package org.wimpscope.engine.analysis;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;

/** What one detector saw: a summary of events, or counts in bins of time. */
public final class Observation {
  /** The events in the whole energy range during one period. */
  public record CountBin(LiveTime.Period period, long count) {}

  private final Instrument instrument;
  private final Summary summary;
  private final @Nullable List<CountBin> counts;
  private final boolean assumesContinuous;
  private @Nullable Outcome<RecoilSpectrum> spectrum;

  private Observation(
      Instrument instrument,
      Summary summary,
      @Nullable List<CountBin> counts,
      boolean assumesContinuous) {
    this.instrument = instrument;
    this.summary = summary;
    this.counts = counts;
    this.assumesContinuous = assumesContinuous;
  }

  /** Without a live time, the detector is taken to have run from its first event to its last. */
  public static Observation of(Instrument instrument, Summary summary) {
    Span span = summary.eventSpan();
    if (instrument.setup().detector().exposure().liveTime() != null
        || span.isEmpty()
        || summary.undated() > 0) {
      return new Observation(instrument, summary, null, false);
    }
    LiveTime assumed = LiveTime.continuous(span.first(), span.last() + 1);
    return new Observation(withLiveTime(instrument.setup(), assumed), summary, null, true);
  }

  /**
   * Counts in time bins.
   *
   * @param counts live bins in order of time
   * @param exclusions a summary without events, which counts the rows that were left out
   */
  public static Observation ofCounts(Setup setup, List<CountBin> counts, Summary exclusions) {
    LiveTime live = new LiveTime(counts.stream().map(CountBin::period).toList());
    return new Observation(withLiveTime(setup, live), exclusions, counts, false);
  }

  private static Instrument withLiveTime(Setup setup, LiveTime live) {
    Detector detector = setup.detector();
    return new Instrument(
        setup.withDetector(detector.withExposure(detector.exposure().withLiveTime(live))));
  }

  public Setup setup() {
    return instrument.setup();
  }

  DetectorModel model() {
    return instrument.model();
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

  public long events() {
    return counts == null ? summary.events() : counts.stream().mapToLong(CountBin::count).sum();
  }

  /** The number of time bins; null for a list of events. */
  @Nullable Integer timeBins() {
    return counts == null ? null : counts.size();
  }

  boolean assumesContinuous() {
    return assumesContinuous;
  }

  /** The sums of each energy bin over the whole archive. */
  public Outcome<List<BinSums>> binSums() {
    return counts == null ? Outcome.of(summary.binSums()) : noEnergies();
  }

  /** Always the same object, by which the mass fit knows the detector. */
  public Outcome<RecoilSpectrum> spectrum() {
    if (spectrum == null) {
      spectrum =
          counts == null
              ? RecoilSpectrum.of(
                  instrument.acceptance(), summary.cellCounts(), detector().exposure().total())
              : noEnergies();
    }
    return spectrum;
  }

  private static <T> Outcome<T> noEnergies() {
    return Outcome.unavailable("counts in time bins carry no energies");
  }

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

  /** The counts of the whole energy range against time; a null degree is chosen from the span. */
  public Outcome<Series> series(@Nullable Integer degree) {
    return series(degree, 0, setup().bins().count());
  }

  /** The same for the energy bins [fromBin, toBin). Its scale is NaN without a detector mass. */
  Outcome<Series> series(@Nullable Integer degree, int fromBin, int toBin) {
    return timedLiveTime()
        .map(
            live -> {
              TimeBins bins =
                  counts == null
                      ? instrument.days()
                      : new TimeBins(
                          counts.stream().map(bin -> List.of(bin.period())).toList(),
                          setup().cycle());
              double[] values =
                  counts == null
                      ? summary.dayCounts(bins.startDays(), fromBin, toBin)
                      : counts.stream().mapToDouble(bin -> (double) bin.count()).toArray();
              double kgKev =
                  kgKev(setup().bins().low(fromBin), setup().bins().high(toBin - 1), bins);
              return new Series(
                  bins, values, degree == null ? bins.automaticDegree() : degree, kgKev);
            });
  }

  /** Mass × ∫ ε dE, which turns counts/day/kg/keV into counts a day. */
  private double kgKev(double low, double high, TimeBins bins) {
    Double kgDays = detector().exposure().total();
    return kgDays == null ? Double.NaN : kgDays / bins.liveDays() * model().acceptedKev(low, high);
  }
}
