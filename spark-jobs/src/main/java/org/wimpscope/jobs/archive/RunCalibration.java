package org.wimpscope.jobs.archive;

import java.util.stream.DoubleStream;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.Span;

/** Gives each row the gain, the offset and the threshold of its run. */
record RunCalibration(Runs runs, Fold fold) {
  /** In place of an energy below its run's threshold; it lies below every range. */
  private static final double CUT = -1;

  /** So many thresholds are allowed for as edges that a float may just miss. */
  private static final int MOST_EDGES = 100;

  /** In keV, of the runs that keep the energies as they are read. */
  static DoubleStream edges(Runs runs) {
    return runs.all().stream()
        .filter(run -> run.gain() == 1 && run.offset() == 0)
        .mapToDouble(run -> run.trigger().threshold())
        .filter(threshold -> threshold > 0)
        .distinct()
        .limit(MOST_EDGES);
  }

  /** Of the rows [from, to). One that lies in no run stays as it is. The arrays may be the same. */
  void apply(double[] given, long[] times, int from, int to, double[] calibrated) {
    long first = Long.MAX_VALUE;
    long last = Long.MIN_VALUE;
    Run run = null;
    for (int at = from; at < to; at++) {
      long time = times[at];
      first = Math.min(first, time);
      last = Math.max(last, time);
      if (run == null || time < run.start() || time >= run.end()) {
        run = runs.at(time);
      }
      double energy = run == null ? given[at] : run.calibrated(given[at]);
      calibrated[at] = run != null && energy < run.trigger().threshold() ? CUT : energy;
    }
    // Another gain could bring any of these rows into the range.
    if (from < to) {
      fold.dependOn(new Span(first, last));
    }
  }
}
