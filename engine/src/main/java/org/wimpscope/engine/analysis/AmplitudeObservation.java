package org.wimpscope.engine.analysis;

import java.util.List;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.summary.Summary;

/** A detector's published amplitudes of the modulation, in bins of energy. */
final class AmplitudeObservation extends Observation {
  private static final String NO_TIMES = "a table of amplitudes has no times";

  private final List<AmplitudeBin> bins;

  AmplitudeObservation(Instrument instrument, Summary exclusions, List<AmplitudeBin> bins) {
    super(instrument, exclusions);
    this.bins = bins;
  }

  List<AmplitudeBin> bins() {
    return bins;
  }

  @Override
  public long events() {
    return 0;
  }

  @Override
  public boolean isEmpty() {
    return bins.isEmpty();
  }

  @Override
  public boolean hasEnergies() {
    return false;
  }

  @Override
  String withoutEnergies() {
    return "a table of amplitudes has no spectrum";
  }

  @Override
  Integer energyBins() {
    return bins.size();
  }

  @Override
  List<double[]> ranges() {
    return bins.stream().map(bin -> new double[] {bin.low(), bin.high()}).toList();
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
