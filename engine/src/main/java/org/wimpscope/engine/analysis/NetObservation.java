package org.wimpscope.engine.analysis;

import java.util.List;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.model.Mesh;
import org.wimpscope.engine.summary.Summary;

/** A spectrum from which the background has been subtracted. Its bins have normal errors. */
final class NetObservation extends Observation {
  static final String NO_COUNTS = "it needs counts, not net rates";

  private final double[] cells;
  private final int bins;

  NetObservation(Instrument instrument, Summary exclusions, double[] events) {
    super(instrument, exclusions);
    List<Double> edges = detector().response().kind().edges();
    Mesh mesh = instrument.mesh();
    bins = events.length;
    cells = new double[mesh.size()];
    for (int i = 0; i < bins; i++) {
      cells[mesh.cellOf((edges.get(i) + edges.get(i + 1)) / 2)] += events[i];
    }
  }

  @Override
  public long events() {
    return 0;
  }

  @Override
  public boolean isEmpty() {
    return false;
  }

  @Override
  Integer energyBins() {
    return bins;
  }

  @Override
  double[] cellCounts() {
    return cells;
  }

  @Override
  Outcome<RecordedSpectrum> recorded() {
    return Outcome.unavailable(NO_COUNTS);
  }

  @Override
  Outcome<RecordedSpectrum> described() {
    return recorded();
  }

  @Override
  public Outcome<Series> series() {
    return Outcome.unavailable(NO_COUNTS);
  }

  @Override
  public Outcome<LiveTime> timedLiveTime() {
    return Outcome.unavailable(NO_COUNTS);
  }
}
