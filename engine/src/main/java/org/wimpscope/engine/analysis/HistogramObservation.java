package org.wimpscope.engine.analysis;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Summary;

/** A detector's counts in bins of energy. Fits join these bins, and never cut one. */
final class HistogramObservation extends Observation {
  private static final String NO_TIMES = "a histogram has no times";

  private final List<EnergyBin> bins;
  private final double[] cells = new double[Cells.COUNT];

  HistogramObservation(Instrument instrument, Summary exclusions, List<EnergyBin> bins) {
    super(instrument, exclusions);
    this.bins = bins;
    Cells all = Cells.of(detector());
    // Spread evenly, which matters only in the cell at each edge.
    for (EnergyBin bin : bins) {
      for (int cell = (int) all.position(bin.low()); cell < all.position(bin.high()); cell++) {
        double overlap =
            Math.min(bin.high(), all.energy(cell + 1)) - Math.max(bin.low(), all.energy(cell));
        cells[cell] += bin.count() * Math.max(0, overlap) / (bin.high() - bin.low());
      }
    }
  }

  @Override
  public long events() {
    return Math.round(Vectors.sum(cells));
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
  public Outcome<Series> series(@Nullable Integer degree) {
    return Outcome.unavailable(NO_TIMES);
  }

  @Override
  public Outcome<LiveTime> timedLiveTime() {
    return Outcome.unavailable(NO_TIMES);
  }
}
