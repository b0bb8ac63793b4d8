package org.wimpscope.engine.summary;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;

/**
 * Counts accepted events for {@link WindowSums}. Each range has cells of its own, which are those
 * of a detector with that range.
 */
final class WindowCounter {
  /** Days are counted in pages of 2 to this power, since a stretch may have any length. */
  private static final int PAGE_BITS = 6;

  private static final int PAGE = 1 << PAGE_BITS;
  private static final int FIRST_DAY = Times.day(Times.MIN);
  private static final int PAGES = (Times.day(Times.MAX) - FIRST_DAY) / PAGE + 1;

  /** The counts of one stretch of time, by range. */
  private final class Stretch {
    final Summary[] summaries = new Summary[lows.length];
    final double[] energies = new double[lows.length];

    /** By page, and at day × ranges + range. */
    final long[] @Nullable [] pages = new long[PAGES][];

    Stretch() {
      Arrays.setAll(summaries, range -> new Summary(1, gridCells));
    }
  }

  private final WindowCuts cuts;
  private final Cycle cycle;
  private final int gridCells;
  private final double[] lows;
  private final double[] highs;
  private final double[] rootLows;
  private final double[] cellsPerRoot;
  private final @Nullable Stretch[] stretches;
  private double[] roots = new double[0];
  private int[] inRange = new int[0];

  WindowCounter(Setup setup, WindowCuts cuts) {
    this.cuts = cuts;
    cycle = setup.cycle();
    gridCells = setup.detector().gridCells();
    lows = cuts.ranges().stream().mapToDouble(range -> range.get(0)).toArray();
    highs = cuts.ranges().stream().mapToDouble(range -> range.get(1)).toArray();
    rootLows = Arrays.stream(lows).map(Math::sqrt).toArray();
    cellsPerRoot =
        Vectors.tabulate(
            lows.length, range -> Cells.COUNT / (Math.sqrt(highs[range]) - rootLows[range]));
    stretches = new Stretch[cuts.times().length];
  }

  /** The first `count` events, whose times lie in a span unless that is empty. */
  void add(double[] energies, long[] times, int count, Span span) {
    if (roots.length < count) {
      roots = new double[energies.length];
      inRange = new int[energies.length];
    }
    for (int i = 0; i < count; i++) {
      roots[i] = Math.sqrt(energies[i]);
    }
    if (span.isEmpty()) {
      add(open(0), energies, null, 0, count);
      return;
    }
    // Neighbours of one day and stretch go together; in a sorted archive those are all.
    for (int from = 0, to; from < count; from = to) {
      int stretch = cuts.stretchOf(times[from]);
      long midnight = Times.day(times[from]) * Times.DAY;
      long start = Math.max(midnight, cuts.times()[stretch]);
      long end = Math.min(midnight + Times.DAY, cuts.endOf(stretch));
      to = span.first() >= start && span.last() < end ? count : from + 1;
      while (to < count && times[to] >= start && times[to] < end) {
        to++;
      }
      add(open(stretch), energies, times, from, to);
    }
  }

  private Stretch open(int index) {
    Stretch stretch = stretches[index];
    if (stretch == null) {
      stretch = new Stretch();
      stretches[index] = stretch;
    }
    return stretch;
  }

  private void add(Stretch stretch, double[] energies, long @Nullable [] times, int from, int to) {
    for (int range = 0; range < lows.length; range++) {
      int size = select(energies, from, to, range);
      Summary summary = stretch.summaries[range];
      stretch.energies[range] +=
          gridCells > 0
              ? countPlaces(summary.cells, energies, size)
              : countEnergies(summary.cells, energies, size, range);
      if (times == null) {
        summary.undated += size;
        continue;
      }
      int day = Times.day(times[from]) - FIRST_DAY;
      long[] page = stretch.pages[day >> PAGE_BITS];
      if (page == null) {
        page = new long[PAGE * lows.length];
        stretch.pages[day >> PAGE_BITS] = page;
      }
      page[day % PAGE * lows.length + range] += size;
      for (int k = 0; cycle.isShort() && k < size; k++) {
        summary.addPhase(PhaseSlots.of(cycle, times[inRange[k]]), new long[] {1});
      }
    }
  }

  /** Lists the events within a range. It goes by signs, since a branch would be a coin toss. */
  private int select(double[] energies, int from, int to, int range) {
    int[] chosen = inRange;
    double low = lows[range];
    double high = highs[range];
    int size = 0;
    for (int i = from; i < to; i++) {
      chosen[size] = i;
      // Adding 0 turns −0 into 0.
      size +=
          (int)
              ((~Double.doubleToRawLongBits(energies[i] - low + 0.0)
                      & Double.doubleToRawLongBits(energies[i] - high))
                  >>> 63);
    }
    return size;
  }

  /** Gives the sum of their energies. */
  private double countEnergies(long[] cells, double[] energies, int size, int range) {
    int[] chosen = inRange;
    double[] root = roots;
    double rootLow = rootLows[range];
    double scale = cellsPerRoot[range];
    double sum = 0;
    for (int k = 0; k < size; k++) {
      int i = chosen[k];
      cells[Math.min((int) ((root[i] - rootLow) * scale), Cells.COUNT - 1)]++;
      sum += energies[i];
    }
    return sum;
  }

  private double countPlaces(long[] cells, double[] places, int size) {
    for (int k = 0; k < size; k++) {
      cells[(int) places[inRange[k]]]++;
    }
    return 0;
  }

  /** Moves all counts so far into some sums. */
  void emptyInto(WindowSums sums) {
    for (int index = 0; index < stretches.length; index++) {
      Stretch stretch = stretches[index];
      if (stretch != null) {
        WindowSums own = new WindowSums();
        own.put(
            cuts.times()[index],
            IntStream.range(0, lows.length).mapToObj(range -> finish(stretch, range)).toList());
        sums.merge(own);
        stretches[index] = null;
      }
    }
  }

  private Summary finish(Stretch stretch, int range) {
    Summary summary = stretch.summaries[range];
    for (int index = 0; index < PAGES; index++) {
      long[] page = stretch.pages[index];
      for (int day = 0; page != null && day < PAGE; day++) {
        if (page[day * lows.length + range] > 0) {
          summary.addDay(
              FIRST_DAY + index * PAGE + day, new long[] {page[day * lows.length + range]});
        }
      }
    }
    double[] sums = new double[BinSums.SIZE];
    sums[BinSums.POWER] = (double) summary.events();
    sums[BinSums.POWER + 1] =
        stretch.energies[range] - sums[BinSums.POWER] * (lows[range] + highs[range]) / 2;
    summary.addSums(Summary.NO_YEAR, sums);
    return summary;
  }
}
