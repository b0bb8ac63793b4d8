package org.wimpscope.engine.summary;

import java.time.LocalDate;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.TreeMap;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;

/**
 * All that is kept of one detector's events. It has three views, none of which grows with their
 * number: sums by year and energy bin, counts in {@link Cells}, and counts by day and energy bin.
 * Of observables it has the last two. For a short cycle it also counts by {@link PhaseSlots}, and
 * of an archive by month and coarse cell.
 *
 * <p>Merging carries the rounding error of every sum along, so the order of merging does not show
 * in the result.
 */
public final class Summary {
  /** The window of sums that belong to no calendar year. */
  public static final int NO_YEAR = 0;

  static final int DAYS_A_YEAR = 366;

  /** So many {@link Cells} make one of the coarse cells, in which a line still shows its place. */
  public static final int COARSE = 16;

  static final int COARSE_CELLS = Cells.COUNT / COARSE;

  final int bins;

  /** Of the energy, or of the observables if {@link #isGrid}. */
  long[] cells;

  boolean isGrid;
  final long[] excluded = new long[Exclusion.values().length];

  /** By year: bins × {@link BinSums#SIZE} sums, then as many rounding errors. */
  final TreeMap<Integer, double[]> windows = new TreeMap<>();

  final TreeMap<Integer, DayCounts> days = new TreeMap<>();

  /** By block: the counts at phase × bins + bin. */
  final TreeMap<Integer, DayCounts> phases = new TreeMap<>();

  /** By year: the counts at month × {@link #COARSE_CELLS} + coarse cell. */
  final TreeMap<Integer, DayCounts> months = new TreeMap<>();

  /** The events by the start of their run; empty unless the detector states runs. */
  final TreeMap<Long, Long> runs = new TreeMap<>();

  final WindowSums windowSums = new WindowSums();

  long undated;
  Span events = Span.EMPTY;
  Span candidates = Span.EMPTY;

  public Summary(int bins) {
    this(bins, 0);
  }

  /** With so many cells of observables in place of the energy's, unless that is 0. */
  Summary(int bins, int gridCells) {
    this.bins = bins;
    isGrid = gridCells > 0;
    cells = new long[isGrid ? gridCells : Cells.COUNT];
  }

  /** An empty one for a detector. */
  public static Summary of(Setup setup) {
    return new Summary(setup.bins().count(), setup.detector().gridCells());
  }

  /** Adds the other summary, which must have the same bins, to this one. */
  public Summary merge(Summary other) {
    Checks.require(bins == other.bins, "summaries with different bins cannot be merged");
    if (other.isGrid && !isGrid && events() == 0) {
      isGrid = true;
      cells = new long[other.cells.length];
    }
    if (other.events() > 0) {
      Checks.require(
          isGrid == other.isGrid && cells.length == other.cells.length,
          "summaries with different cells cannot be merged");
      add(cells, other.cells);
    }
    add(excluded, other.excluded);
    int size = bins * BinSums.SIZE;
    other.windows.forEach(
        (year, sums) -> {
          double[] mine = addSums(year, sums);
          for (int i = size; i < 2 * size; i++) {
            mine[i] += sums[i];
          }
        });
    other.days.forEach((year, counts) -> add(daysOf(year), counts.copy()));
    other.phases.forEach((block, counts) -> add(phasesOf(block), counts.copy()));
    other.months.forEach((year, counts) -> add(monthsOf(year), counts.copy()));
    other.runs.forEach((start, count) -> runs.merge(start, count, Long::sum));
    windowSums.merge(other.windowSums);
    undated += other.undated;
    events = events.join(other.events);
    candidates = candidates.join(other.candidates);
    return this;
  }

  /**
   * Takes less memory from now on, if there are few events a day. No fold may still be adding to
   * it.
   */
  public Summary packed() {
    days.values().forEach(DayCounts::pack);
    phases.values().forEach(DayCounts::pack);
    months.values().forEach(DayCounts::pack);
    return this;
  }

  private static void add(long[] into, long[] values) {
    for (int i = 0; i < values.length; i++) {
      into[i] += values[i];
    }
  }

  /** Adds to a window by Knuth's two-sum, and returns the window. */
  double[] addSums(int year, double[] sums) {
    int size = bins * BinSums.SIZE;
    double[] window = windows.computeIfAbsent(year, key -> new double[2 * size]);
    for (int i = 0; i < size; i++) {
      double total = window[i] + sums[i];
      double part = total - window[i];
      window[size + i] += (window[i] - (total - part)) + (sums[i] - part);
      window[i] = total;
    }
    return window;
  }

  long[] daysOf(int year) {
    long[] counts = days.computeIfAbsent(year, key -> new DayCounts(DAYS_A_YEAR * bins)).open();
    Checks.require(
        days.lastKey() - days.firstKey() <= LiveTime.MAX_YEARS,
        "the events span more than the limit of " + LiveTime.MAX_YEARS + " years");
    return counts;
  }

  long[] monthsOf(int year) {
    return months.computeIfAbsent(year, key -> new DayCounts(12 * COARSE_CELLS)).open();
  }

  /** One month's events by coarse cell. It lacks those that were folded without this view. */
  public double[] coarseCounts(YearMonth month) {
    DayCounts counts = months.get(month.getYear());
    int first = (month.getMonthValue() - 1) * COARSE_CELLS;
    return Vectors.tabulate(
        COARSE_CELLS, cell -> counts == null ? 0 : (double) counts.at(first + cell));
  }

  /** True if every event was also counted by month. */
  public boolean hasMonths() {
    return !isGrid
        && months.values().stream().flatMapToLong(each -> Arrays.stream(each.copy())).sum()
            == events();
  }

  /** Fills a coarse cell of one month, from counts that were drawn without events. */
  public void addMonth(YearMonth month, int coarseCell, long count) {
    monthsOf(month.getYear())[(month.getMonthValue() - 1) * COARSE_CELLS + coarseCell] += count;
  }

  /** Of the run that starts at a time. */
  public long eventsOfRun(long start) {
    return runs.getOrDefault(start, 0L);
  }

  long[] phasesOf(int block) {
    return phases.computeIfAbsent(block, key -> new DayCounts(PhaseSlots.PHASES * bins)).open();
  }

  public void exclude(Exclusion reason, long rows) {
    excluded[reason.ordinal()] += rows;
  }

  /** Fills the spectral views from counts that were drawn without events. */
  public void addSpectrum(long[] cellCounts, double[] binSums) {
    add(cells, cellCounts);
    if (!isGrid) {
      addSums(NO_YEAR, binSums);
    }
  }

  /** Fills one day, counted from 1970, from counts that were drawn without events. */
  public void addDay(int day, long[] byBin) {
    LocalDate date = LocalDate.ofEpochDay(day);
    long[] counts = daysOf(date.getYear());
    for (int bin = 0; bin < bins; bin++) {
      counts[(date.getDayOfYear() - 1) * bins + bin] += byBin[bin];
    }
    events = events.join(new Span(day * Times.DAY, (day + 1) * Times.DAY - 1));
  }

  /** The same for one of the {@link PhaseSlots}. */
  public void addPhase(int slot, long[] byBin) {
    long[] counts = phasesOf(Math.floorDiv(slot, PhaseSlots.PHASES));
    for (int bin = 0; bin < bins; bin++) {
      counts[Math.floorMod(slot, PhaseSlots.PHASES) * bins + bin] += byBin[bin];
    }
  }

  public long events() {
    return Arrays.stream(cells).sum();
  }

  /** Empty unless it was folded with {@link WindowCuts}. */
  public WindowSums windowSums() {
    return windowSums;
  }

  /** Events that came without a time. */
  public long undated() {
    return undated;
  }

  public long excluded(Exclusion reason) {
    return excluded[reason.ordinal()];
  }

  /** Events plus exclusions. */
  public long rows() {
    return events() + Arrays.stream(excluded).sum();
  }

  /** The times of the events. */
  public Span eventSpan() {
    return events;
  }

  /** The times of the events and the rows in dead time: where the live time bears on the sums. */
  public Span candidateSpan() {
    return candidates;
  }

  public double[] cellCounts() {
    double[] counts = new double[cells.length];
    for (int cell = 0; cell < counts.length; cell++) {
      counts[cell] = (double) cells[cell];
    }
    return counts;
  }

  /** The calendar years that hold events. */
  public List<Integer> years() {
    return List.copyOf(windows.tailMap(NO_YEAR, false).keySet());
  }

  /** The sums of each energy bin over the whole archive. */
  public List<BinSums> binSums() {
    return total(windows.values());
  }

  /** The sums of each energy bin in one calendar year. */
  public List<BinSums> binSums(int year) {
    return total(windows.subMap(year, year + 1).values());
  }

  private List<BinSums> total(Collection<double[]> parts) {
    List<BinSums> totals = new ArrayList<>();
    for (int bin = 0; bin < bins; bin++) {
      double[] sums = new double[BinSums.SIZE];
      for (double[] window : parts) {
        for (int i = 0; i < sums.length; i++) {
          int at = bin * BinSums.SIZE + i;
          sums[i] += window[at] + window[bins * BinSums.SIZE + at];
        }
      }
      totals.add(new BinSums(sums));
    }
    return totals;
  }

  /** The events in the bins [fromBin, toBin) in each of some {@link PhaseSlots}. */
  public double[] phaseCounts(int[] slots, int fromBin, int toBin) {
    double[] totals = new double[slots.length];
    for (int i = 0; i < slots.length; i++) {
      DayCounts counts = phases.get(Math.floorDiv(slots[i], PhaseSlots.PHASES));
      for (int bin = fromBin; counts != null && bin < toBin; bin++) {
        totals[i] += (double) counts.at(Math.floorMod(slots[i], PhaseSlots.PHASES) * bins + bin);
      }
    }
    return totals;
  }

  /** The events in the bins [fromBin, toBin) on each of some days, counted from 1970. */
  public double[] dayCounts(int[] epochDays, int fromBin, int toBin) {
    double[] totals = new double[epochDays.length];
    days.forEach(
        (year, counts) -> {
          int first = Times.day(Times.startOfYear(year));
          for (int i = 0; i < epochDays.length; i++) {
            int day = epochDays[i] - first;
            for (int bin = fromBin; day >= 0 && day < DAYS_A_YEAR && bin < toBin; bin++) {
              totals[i] += (double) counts.at(day * bins + bin);
            }
          }
        });
    return totals;
  }
}
