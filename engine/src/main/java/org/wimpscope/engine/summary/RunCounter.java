package org.wimpscope.engine.summary;

import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;

/** Counts accepted events by the run that holds them. */
final class RunCounter {
  private final Runs runs;
  private final long[] counts;

  RunCounter(Runs runs) {
    this.runs = runs;
    counts = new long[runs.all().size()];
  }

  /** The first `count` times, each of which lies in a run. */
  void add(long[] times, int count) {
    List<Run> all = runs.all();
    for (int from = 0, to; from < count; from = to) {
      int index = runs.indexFrom(times[from]);
      Run run = all.get(index);
      to = from + 1;
      while (to < count && times[to] >= run.start() && times[to] < run.end()) {
        to++;
      }
      counts[index] += to - from;
    }
  }

  void emptyInto(Summary summary) {
    for (int index = 0; index < counts.length; index++) {
      if (counts[index] > 0) {
        summary.runs.merge(runs.all().get(index).start(), counts[index], Long::sum);
      }
    }
    Arrays.fill(counts, 0);
  }
}
