package org.wimpscope.engine.analysis;

import java.util.List;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Mesh;
import org.wimpscope.engine.summary.Summary;

/** A detector's counts in bins of energy. Fits join these bins, and never cut one. */
final class HistogramObservation extends Observation {
  private static final String NO_TIMES = "a histogram has no times";

  private final List<EnergyBin> bins;
  private final double[] cells;

  HistogramObservation(Instrument instrument, Summary exclusions, List<EnergyBin> bins) {
    super(instrument, exclusions);
    this.bins = bins;
    Mesh mesh = instrument.mesh();
    cells = new double[mesh.size()];
    // Any cell of a bin can hold its count.
    bins.forEach(bin -> cells[mesh.cellOf((bin.low() + bin.high()) / 2)] += bin.count());
  }

  @Override
  public long events() {
    return Math.round(Vectors.sum(cells));
  }

  /** A count of 0 is a measurement. */
  @Override
  public boolean isEmpty() {
    return events() == 0 && !detector().response().kind().isCount();
  }

  @Override
  public List<EnergyBin> histogram() {
    return bins;
  }

  @Override
  double[] cellCounts() {
    return cells;
  }

  @Override
  public Outcome<Series> series() {
    return Outcome.unavailable(NO_TIMES);
  }

  @Override
  public Outcome<LiveTime> timedLiveTime() {
    return Outcome.unavailable(NO_TIMES);
  }
}
