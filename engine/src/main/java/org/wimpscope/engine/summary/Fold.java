package org.wimpscope.engine.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;

/**
 * Folds batches of one detector's rows into a {@link Summary}. The only code that sees events; it
 * allocates nothing for each. Not thread-safe.
 */
public final class Fold {
  /** Raise it when the same rows would give other sums: stored summaries are then refolded. */
  public static final int VERSION = 1;

  /** Plain sums run this long before they move to the summary's compensated ones. */
  private static final int EVENTS_BETWEEN_FLUSHES = 8192;

  /** cos and sin come from a table of this many angles, and the addition theorem. */
  private static final int ANGLES = 1024;

  private static final double ANGLE_STEP = 2 * Math.PI / ANGLES;
  private static final double[] COS = Vectors.tabulate(ANGLES, i -> Math.cos(i * ANGLE_STEP));
  private static final double[] SIN = Vectors.tabulate(ANGLES, i -> Math.sin(i * ANGLE_STEP));

  /** A calendar year's sums since the last flush, and its day counts. */
  private record Year(int number, long start, long end, double[] sums, long[] days) {}

  private final FoldPlan plan;
  private final Summary summary;
  private final double low;
  private final double high;
  private final double[] edges;
  private final int bins;
  private final long peak;
  private final double stepsPerMicro;
  private final @Nullable LiveTime liveTime;
  private final List<Year> years = new ArrayList<>();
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
    peak = setup.cycle().peak();
    stepsPerMicro = ANGLES / (setup.cycle().periodDays() * Times.DAY);
    liveTime = setup.detector().exposure().liveTime();
    summary = new Summary(bins);
    undated = new Year(Summary.NO_YEAR, 0, 0, new double[bins * BinSums.SIZE], new long[0]);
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
    for (int from = start; from < end; from += EVENTS_BETWEEN_FLUSHES) {
      int to = Math.min(end, from + EVENTS_BETWEEN_FLUSHES);
      if (times == null) {
        foldUndated(energies, passesCuts, from, to);
      } else {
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
        addEnergy(undated.sums, energies[row]);
        summary.undated++;
      }
    }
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
    int bin = addEnergy(year.sums, energy);
    year.days[(int) ((time - year.start) / Times.DAY) * bins + bin]++;

    double steps = (time - peak) * stepsPerMicro;
    double whole = Math.rint(steps);
    int angle = (int) whole & (ANGLES - 1);
    // |d| ≤ π/1024, so the series are exact to 1e-18.
    double d = (steps - whole) * ANGLE_STEP;
    double d2 = d * d;
    double cosD = 1 - d2 * (0.5 - d2 * (1.0 / 24));
    double sinD = d * (1 - d2 * (1.0 / 6 - d2 * (1.0 / 120)));
    BinSums.addPhase(
        year.sums,
        bin * BinSums.SIZE,
        energy - plan.centres[bin],
        COS[angle] * cosD - SIN[angle] * sinD,
        SIN[angle] * cosD + COS[angle] * sinD);
  }

  /** Adds what does not depend on the time, and returns the event's bin. */
  private int addEnergy(double[] sums, double energy) {
    double root = Math.sqrt(energy);
    int cell = Math.min((int) ((root - plan.rootLow) * plan.cellsPerRoot), Cells.COUNT - 1);
    summary.cells[cell]++;
    int bin = plan.firstBinOfCell[cell];
    while (energy >= edges[bin + 1]) {
      bin++;
    }
    BinSums.addPowers(sums, bin * BinSums.SIZE, 1, energy - plan.centres[bin]);
    // An event at exactly 0 keV would have an infinite weight 1/√Q.
    if (energy < plan.weightLimit && energy > 0) {
      BinSums.addWeights(sums, bin * BinSums.SIZE, 1, root, plan.inverseFormFactor.at(root));
    }
    return bin;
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
    summary.addSums(window.number, window.sums);
    Arrays.fill(window.sums, 0);
  }
}
