package org.wimpscope.engine.summary;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.physics.Times;

/**
 * Folds batches of one detector's rows into a {@link Summary}. It allocates nothing for each. Not
 * thread-safe.
 */
public final class Fold {
  /** Raise it when the same rows would give other sums: stored summaries are then refolded. */
  public static final int VERSION = 1;

  /** Sees the accepted events, in their order and some at a time. */
  @FunctionalInterface
  public interface Watcher {
    void see(double[] energies, long @Nullable [] times, int count);
  }

  /** Accepted events wait until there are this many, which still fit the nearest cache. */
  private static final int RUN = 1024;

  private final FoldPlan plan;
  private final Summary summary;
  private final EventSorter sorter;
  private final double low;
  private final double high;
  private final @Nullable LiveTime liveTime;

  /** They grow as needed, since most experiments of an ensemble have few events. */
  private double[] runEnergies = new double[0];

  private long[] runTimes = new long[0];
  private int runSize;
  private boolean runIsDated;
  private @Nullable Watcher watcher;

  /** The live period last met, within the time range; the end is not part of it. */
  private long liveFrom;

  private long liveTo;

  public Fold(FoldPlan plan) {
    this(plan, new ChosenTerms(plan));
  }

  Fold(FoldPlan plan, Terms terms) {
    this.plan = plan;
    Setup setup = plan.setup;
    low = setup.detector().low();
    high = setup.detector().high();
    liveTime = setup.detector().exposure().liveTime();
    summary = Summary.of(setup);
    sorter = new EventSorter(plan, summary, terms);
  }

  public void watch(Watcher other) {
    watcher = other;
  }

  /** Folds whole columns, without cuts. */
  public Fold accept(double[] energies, long @Nullable [] times) {
    accept(energies, times, null, 0, energies.length);
    return this;
  }

  /**
   * Folds the rows [start, end) of some columns.
   *
   * @param energies in keV, finite; or positions among the detector's observables
   * @param times between {@link Times#MIN} and {@link Times#MAX}; null if the rows have none
   * @param passesCuts null if all rows do
   */
  public void accept(
      double[] energies,
      long @Nullable [] times,
      boolean @Nullable [] passesCuts,
      int start,
      int end) {
    if (runIsDated != (times != null)) {
      drain();
      runIsDated = times != null;
    }
    for (int from = start; from < end; ) {
      int to = Math.min(end, from + RUN - runSize);
      if (runSize + to - from > runEnergies.length) {
        int capacity = Math.min(RUN, Math.max(runSize + to - from, 2 * runSize));
        runEnergies = Arrays.copyOf(runEnergies, capacity);
        runTimes = Arrays.copyOf(runTimes, capacity);
      }
      select(energies, times, passesCuts, from, to);
      // Filling the last places would take ever shorter steps.
      if (runSize > RUN - RUN / 8) {
        drain();
      }
      from = to;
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

  /** Says that the runs during a span bear on the sums, whatever became of its rows. */
  public void dependOn(Span times) {
    summary.candidates = summary.candidates.join(times);
  }

  /** The summary of all rows so far. */
  public Summary finish() {
    drain();
    sorter.finish();
    return summary;
  }

  private void drain() {
    if (runSize > 0) {
      if (watcher != null) {
        watcher.see(runEnergies, runIsDated ? runTimes : null, runSize);
      }
      sorter.add(runEnergies, runTimes, runSize, runIsDated);
      runSize = 0;
    }
  }

  private void select(
      double[] energies,
      long @Nullable [] times,
      boolean @Nullable [] passesCuts,
      int from,
      int to) {
    for (int row = from; row < to; row++) {
      row = takeWhileAccepted(energies, times, passesCuts, row, to);
      if (row < to) {
        long time = times == null ? 0 : times[row];
        Exclusion reason =
            reasonAgainst(energies[row], time, passesCuts == null || passesCuts[row]);
        if (reason == null) {
          runEnergies[runSize] = energies[row];
          runTimes[runSize++] = time;
        } else {
          summary.exclude(reason, 1);
        }
      }
    }
  }

  /** Copies rows up to the first that is not plainly an event, and returns that. */
  private int takeWhileAccepted(
      double[] energies,
      long @Nullable [] times,
      boolean @Nullable [] passesCuts,
      int from,
      int to) {
    int end = from;
    while (end < to
        && energies[end] >= low
        && energies[end] < high
        && (times == null || (times[end] >= liveFrom && times[end] < liveTo))
        && (passesCuts == null || passesCuts[end])) {
      end++;
    }
    System.arraycopy(energies, from, runEnergies, runSize, end - from);
    if (times != null) {
      System.arraycopy(times, from, runTimes, runSize, end - from);
    }
    runSize += end - from;
    return end;
  }

  private @Nullable Exclusion reasonAgainst(double energy, long time, boolean passesCuts) {
    if (runIsDated && (time < plan.timeRange.first() || time > plan.timeRange.last())) {
      return Exclusion.TIME_RANGE;
    }
    if (!(energy >= low && energy < high)) {
      return Exclusion.ENERGY_RANGE;
    }
    if (!passesCuts) {
      return Exclusion.CUTS;
    }
    if (runIsDated && !findLivePeriod(time)) {
      if (time < summary.candidates.first() || time > summary.candidates.last()) {
        summary.candidates = summary.candidates.join(new Span(time, time));
      }
      return Exclusion.DEAD_TIME;
    }
    return null;
  }

  private boolean findLivePeriod(long time) {
    long from = plan.timeRange.first();
    long to = plan.timeRange.last() + 1;
    if (liveTime != null) {
      LiveTime.Period period = liveTime.periodAt(time);
      if (period == null) {
        return false;
      }
      from = Math.max(from, period.start());
      to = Math.min(to, period.end());
    }
    liveFrom = from;
    liveTo = to;
    return true;
  }
}
