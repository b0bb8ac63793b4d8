package org.wimpscope.engine.analysis;

import java.util.List;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.summary.Summary;

/** A detector's counts in bins of time, each over its whole energy range. */
final class CountObservation extends Observation {

  private final List<CountBin> counts;

  CountObservation(Instrument instrument, Summary exclusions, List<CountBin> counts) {
    super(instrument, exclusions);
    this.counts = counts;
  }

  List<CountBin> counts() {
    return counts;
  }

  @Override
  public Integer timeBins() {
    return counts.size();
  }

  @Override
  public long events() {
    return counts.stream().mapToLong(CountBin::count).sum();
  }

  @Override
  public Outcome<Series> series() {
    TimeBins bins =
        new TimeBins(counts.stream().map(bin -> List.of(bin.period())).toList(), setup().cycle());
    double[] values = counts.stream().mapToDouble(bin -> (double) bin.count()).toArray();
    return Outcome.of(seriesOf(bins, values, detector().low(), detector().high()));
  }
}
