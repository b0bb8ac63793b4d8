package org.wimpscope.engine.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.physics.Times;

/**
 * Folds batches of one detector's rows into a {@link Summary}. The only code that sees events; it
 * allocates nothing for each. Not thread-safe.
 */
public final class Fold {
  /** Raise it when the same rows would give other sums: stored summaries are then refolded. */
  public static final int VERSION = 1;

  /** Plain sums run this long before they move to the summary's compensated ones. */
  private static final int EVENTS_BETWEEN_FLUSHES = 1 << 18;

  /** Rows are taken in runs of this many, which in a large archive mostly lie within one day. */
  private static final int RUN = 256;

  /** A calendar year's sums since the last flush, each bin's queue, and its day counts. */
  private record Year(
      int number, long start, long end, double[] sums, @Nullable BinQueue[] queues, long[] days) {}

  private final FoldPlan plan;
  private final Summary summary;
  private final double low;
  private final double high;
  private final double[] edges;
  private final int bins;
  private final @Nullable LiveTime liveTime;
  private final List<Year> years = new ArrayList<>();
  private final double[] runEnergies = new double[RUN];
  private final double[] runRoots = new double[RUN];
  private final long[] runTimes = new long[RUN];
  private final int[] runBins = new int[RUN];
  private final Year undated;
  private Year year;
  private long liveFrom;
  private long liveTo;
  private int sinceFlush;

  public Fold(FoldPlan plan) {
    this.plan = plan;
    Setup setup = plan.setup;
    low = setup.detector().low();
    high = setup.detector().high();
    edges = setup.bins().edges();
    bins = setup.bins().count();
    liveTime = setup.detector().exposure().liveTime();
    summary = new Summary(bins);
    undated =
        new Year(
            Summary.NO_YEAR,
            0,
            0,
            new double[bins * BinSums.SIZE],
            new BinQueue[bins],
            new long[0]);
    year = undated;
  }

  /** Folds whole columns, without cuts. */
  public Fold accept(double[] energies, long @Nullable [] times) {
    accept(energies, times, null, 0, energies.length);
    return this;
  }

  /**
   * Folds the rows [start, end) of some columns.
   *
   * @param energies in keV, finite
   * @param times between {@link Times#MIN} and {@link Times#MAX}; null if the rows have none
   * @param passesCuts null if all rows do
   */
  public void accept(
      double[] energies,
      long @Nullable [] times,
      boolean @Nullable [] passesCuts,
      int start,
      int end) {
    for (int from = start; from < end; from += RUN) {
      int to = Math.min(end, from + RUN);
      if (times == null) {
        foldUndated(energies, passesCuts, from, to);
      } else if (!foldWithinDay(energies, times, passesCuts, from, to)) {
        foldDated(energies, times, passesCuts, from, to);
      }
      sinceFlush += to - from;
      if (sinceFlush >= EVENTS_BETWEEN_FLUSHES) {
        flush();
      }
    }
  }

  /** Counts rows that were ruled out before they reached the fold. */
  public void exclude(Exclusion reason, long rows) {
    summary.exclude(reason, rows);
  }

  /**
   * The one reason that excludes every row of a block, if its extremes prove one; else null.
   *
   * @param times null if the rows have none
   */
  public @Nullable Exclusion verdict(
      double minEnergy, double maxEnergy, @Nullable Span times, boolean hasCuts) {
    Span range = plan.timeRange;
    if (times != null && (times.last() < range.first() || times.first() > range.last())) {
      return Exclusion.TIME_RANGE;
    }
    if (times != null && (times.first() < range.first() || times.last() > range.last())) {
      return null;
    }
    if (maxEnergy < low || minEnergy >= high) {
      return Exclusion.ENERGY_RANGE;
    }
    boolean allCandidates = !hasCuts && minEnergy >= low && maxEnergy < high;
    return allCandidates
            && times != null
            && liveTime != null
            && liveTime.within(times.first(), times.last() + 1).periods().isEmpty()
        ? Exclusion.DEAD_TIME
        : null;
  }

  /** Counts a block of rows under its {@link #verdict}, just as folding them would. */
  public void excludeBlock(Exclusion verdict, @Nullable Span times, long rows) {
    exclude(verdict, rows);
    if (verdict == Exclusion.DEAD_TIME && times != null) {
      summary.candidates = summary.candidates.join(times);
    }
  }

  /** The summary of all rows so far. */
  public Summary finish() {
    flush();
    return summary;
  }

  private void foldUndated(double[] energies, boolean @Nullable [] passesCuts, int from, int to) {
    for (int row = from; row < to; row++) {
      if (isSelected(energies[row], passesCuts == null || passesCuts[row])) {
        enqueue(undated, energies[row], 0);
        summary.undated++;
      }
    }
  }

  /**
   * Does nothing and returns false unless the rows are sorted and all lie in the day and live
   * period of the first.
   */
  private boolean foldWithinDay(
      double[] energies, long[] times, boolean @Nullable [] passesCuts, int from, int to) {
    long midnight = Times.day(times[from]) * Times.DAY;
    long start =
        Math.max(Math.max(midnight, liveFrom), Math.max(year.start, plan.timeRange.first()));
    long last =
        Math.min(
                Math.min(midnight + Times.DAY, liveTo),
                Math.min(year.end, plan.timeRange.last() + 1))
            - 1;
    if (last < start
        || times[to - 1] > last
        || times[from] > times[to - 1]
        || times[from] < start) {
      return false;
    }
    long unsorted = 0;
    for (int row = from + 1; row < to; row++) {
      unsorted |= times[row] - times[row - 1];
    }
    if (unsorted < 0) {
      return false;
    }
    // Short loops whose steps do not wait for each other run several times faster than one long
    // one.
    int count = 0;
    for (int row = from; row < to; row++) {
      if (isSelected(energies[row], passesCuts == null || passesCuts[row])) {
        runEnergies[count] = energies[row];
        runTimes[count++] = times[row];
      }
    }
    for (int i = 0; i < count; i++) {
      runRoots[i] = Math.sqrt(runEnergies[i]);
    }
    for (int i = 0; i < count; i++) {
      runBins[i] = locate(runEnergies[i], runRoots[i]);
    }
    Year window = year;
    int day = (int) ((midnight - window.start) / Times.DAY) * bins;
    for (int i = 0; i < count; i++) {
      window.days[day + runBins[i]]++;
      queue(window, runBins[i]).add(runEnergies[i], runRoots[i], runTimes[i]);
    }
    if (count > 0) {
      summary.events = summary.events.join(new Span(runTimes[0], runTimes[count - 1]));
      summary.candidates = summary.candidates.join(summary.events);
    }
    return true;
  }

  private void foldDated(
      double[] energies, long[] times, boolean @Nullable [] passesCuts, int from, int to) {
    long earliest = plan.timeRange.first();
    long latest = plan.timeRange.last();
    long first = Long.MAX_VALUE;
    long last = Long.MIN_VALUE;
    long firstDead = Long.MAX_VALUE;
    long lastDead = Long.MIN_VALUE;
    for (int row = from; row < to; row++) {
      long time = times[row];
      if (time < earliest || time > latest) {
        summary.exclude(Exclusion.TIME_RANGE, 1);
      } else if (isSelected(energies[row], passesCuts == null || passesCuts[row])) {
        if ((time >= liveFrom && time < liveTo) || findLivePeriod(time)) {
          first = Math.min(first, time);
          last = Math.max(last, time);
          addEvent(energies[row], time);
        } else {
          firstDead = Math.min(firstDead, time);
          lastDead = Math.max(lastDead, time);
          summary.exclude(Exclusion.DEAD_TIME, 1);
        }
      }
    }
    summary.events = summary.events.join(new Span(first, last));
    summary.candidates =
        summary.candidates.join(summary.events).join(new Span(firstDead, lastDead));
  }

  private boolean isSelected(double energy, boolean passesCuts) {
    boolean inRange = energy >= low && energy < high;
    if (!inRange || !passesCuts) {
      summary.exclude(inRange ? Exclusion.CUTS : Exclusion.ENERGY_RANGE, 1);
      return false;
    }
    return true;
  }

  private boolean findLivePeriod(long time) {
    if (liveTime == null) {
      liveFrom = Long.MIN_VALUE;
      liveTo = Long.MAX_VALUE;
      return true;
    }
    LiveTime.Period period = liveTime.periodAt(time);
    if (period == null) {
      return false;
    }
    liveFrom = period.start();
    liveTo = period.end();
    return true;
  }

  private void addEvent(double energy, long time) {
    if (time < year.start || time >= year.end) {
      year = yearOf(time);
    }
    int bin = enqueue(year, energy, time);
    year.days[(int) ((time - year.start) / Times.DAY) * bins + bin]++;
  }

  /** Queues an event for its bin's sums, and returns the bin. */
  private int enqueue(Year window, double energy, long time) {
    double root = Math.sqrt(energy);
    int bin = locate(energy, root);
    queue(window, bin).add(energy, root, time);
    return bin;
  }

  /** Counts an event in its cell, and returns its bin. */
  private int locate(double energy, double root) {
    int cell = Math.min((int) ((root - plan.rootLow) * plan.cellsPerRoot), Cells.COUNT - 1);
    summary.cells[cell]++;
    int bin = plan.firstBinOfCell[cell];
    while (energy >= edges[bin + 1]) {
      bin++;
    }
    return bin;
  }

  private BinQueue queue(Year window, int bin) {
    BinQueue queue = window.queues[bin];
    if (queue == null) {
      queue = new BinQueue(plan, bin, window.number != Summary.NO_YEAR, window.sums);
      window.queues[bin] = queue;
    }
    return queue;
  }

  private Year yearOf(long time) {
    for (int i = 0; i < years.size(); i++) {
      Year known = years.get(i);
      if (time >= known.start && time < known.end) {
        return known;
      }
    }
    int number = Times.year(time);
    Year added =
        new Year(
            number,
            Times.startOfYear(number),
            Times.startOfYear(number + 1),
            new double[bins * BinSums.SIZE],
            new BinQueue[bins],
            summary.daysOf(number));
    years.add(added);
    return added;
  }

  private void flush() {
    if (summary.undated > 0) {
      flush(undated);
    }
    years.forEach(this::flush);
    sinceFlush = 0;
  }

  private void flush(Year window) {
    for (BinQueue queue : window.queues) {
      if (queue != null) {
        queue.drain();
      }
    }
    summary.addSums(window.number, window.sums);
    Arrays.fill(window.sums, 0);
  }
}
