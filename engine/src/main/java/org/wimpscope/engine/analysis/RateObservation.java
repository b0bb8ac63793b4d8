package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.SubtractedMeans;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.SolarRate;
import org.wimpscope.engine.summary.Summary;

/** A detector's rates or residuals in bins of time, with normal errors. */
final class RateObservation extends Observation {
  private final List<RateBin> rates;

  RateObservation(Instrument instrument, Summary exclusions, List<RateBin> rates) {
    super(instrument, exclusions);
    this.rates = rates;
  }

  /** The time that any bin covers. */
  static LiveTime liveTime(List<RateBin> rates) {
    List<LiveTime.Period> periods = new ArrayList<>();
    long end = Long.MIN_VALUE;
    for (LiveTime.Period period :
        rates.stream()
            .map(RateBin::period)
            .sorted(Comparator.comparingLong(LiveTime.Period::start))
            .toList()) {
      if (period.end() > end) {
        periods.add(new LiveTime.Period(Math.max(end, period.start()), period.end(), 1));
        end = period.end();
      }
    }
    return new LiveTime(periods);
  }

  List<RateBin> rates() {
    return rates;
  }

  /** Rates do not say how many there were. */
  @Override
  public long events() {
    return 0;
  }

  @Override
  public boolean isEmpty() {
    return rates.isEmpty();
  }

  @Override
  public Integer timeBins() {
    return rates.size();
  }

  /** As the counts of one kg and keV. */
  @Override
  public Outcome<Series> series() {
    TimeBins bins =
        new TimeBins(rates.stream().map(bin -> List.of(bin.period())).toList(), setup().cycle());
    DetectorModel model = instrument.model();
    SolarRate solar = model.solarRate(detector().low(), detector().high());
    return Outcome.of(
        SubtractedMeans.allowedFor(
            new Series(
                    bins,
                    rates.stream()
                        .mapToDouble(bin -> bin.rate() * bin.period().liveDays())
                        .toArray(),
                    0,
                    1,
                    rates.stream()
                        .mapToDouble(bin -> Math.pow(bin.error() * bin.period().liveDays(), 2))
                        .toArray())
                .with(
                    solar == null
                        ? null
                        : solar.times(
                            1 / model.acceptedKev(detector().low(), detector().high())))));
  }
}
