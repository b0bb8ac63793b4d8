package org.wimpscope.engine.summary;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.physics.Times;

/** Counts accepted events by cell and day, and sorts them by year and energy bin to be summed. */
final class EventSorter {
  /** Plain sums run this long before they move to the summary's compensated ones. */
  private static final int EVENTS_BETWEEN_FLUSHES = 1 << 18;

  /** Counted from 0, in a leap year. */
  private static final int LEAP_DAY = 59;

  private static final int[] MONTH_OF_DAY =
      IntStream.range(0, Summary.DAYS_A_YEAR)
          .map(day -> LocalDate.ofYearDay(2000, day + 1).getMonthValue() - 1)
          .toArray();

  /** The first day is counted from {@link Times#MIN}. */
  private record Year(int number, int firstDay, Buckets buckets, long[] days, long[] months) {
    /** Where a day's month starts among the counts by month. */
    int monthAt(int day) {
      int inLeapYear = day - firstDay + (number % 4 != 0 && day - firstDay >= LEAP_DAY ? 1 : 0);
      return MONTH_OF_DAY[inLeapYear] * Summary.COARSE_CELLS;
    }
  }

  private final FoldPlan plan;
  private final Summary summary;
  private final int bins;
  private final Terms terms;
  private final @Nullable Year[] years = new Year[Times.LAST_YEAR - Times.FIRST_YEAR + 1];
  private final @Nullable WindowCounter windows;
  private final @Nullable RunCounter runs;
  private @Nullable Buckets undated;
  private double[] positions = new double[0];
  private int[] binOfEvent = new int[0];

  /** The events whose cells hold an edge of a bin. */
  private int[] nearEdge = new int[0];

  private int sinceFlush;

  EventSorter(FoldPlan plan, Summary summary, Terms terms) {
    this.plan = plan;
    this.summary = summary;
    this.terms = terms;
    bins = summary.bins;
    windows = plan.cuts == null ? null : new WindowCounter(plan.setup, plan.cuts);
    Runs stated = plan.setup.detector().response().runs();
    runs = stated == null ? null : new RunCounter(stated);
  }

  /** Adds the first `count` events, at least one; their times count only if they are dated. */
  void add(double[] energies, long[] times, int count, boolean isDated) {
    if (positions.length < count) {
      positions = new double[energies.length];
      binOfEvent = new int[energies.length];
      nearEdge = new int[energies.length];
    }
    Span span = isDated ? Span.of(times, count) : Span.EMPTY;
    summary.events = summary.events.join(span);
    summary.candidates = summary.candidates.join(span);
    if (windows != null) {
      windows.add(energies, times, count, span);
    }
    if (isDated && runs != null) {
      runs.add(times, count);
    }
    if (isDated && plan.setup.cycle().isShort()) {
      countByPhase(energies, times, count);
    }
    if (summary.isGrid) {
      countInGrid(energies, times, count, isDated);
      return;
    }
    locate(energies, count);
    if (isDated) {
      if (dayOf(span.first()) == dayOf(span.last())) {
        sortOneDay(energies, times, count);
      } else {
        sortAnyDays(energies, times, count);
      }
    } else {
      sortUndated(energies, times, count);
    }
    sinceFlush += count;
    if (sinceFlush >= EVENTS_BETWEEN_FLUSHES) {
      flush();
    }
  }

  private void countByPhase(double[] energies, long[] times, int count) {
    int open = PhaseSlots.block(times[0]);
    long[] counts = summary.phasesOf(open);
    for (int i = 0; i < count; i++) {
      int slot = PhaseSlots.of(plan.setup.cycle(), times[i]);
      if (Math.floorDiv(slot, PhaseSlots.PHASES) != open) {
        open = Math.floorDiv(slot, PhaseSlots.PHASES);
        counts = summary.phasesOf(open);
      }
      counts[(slot - open * PhaseSlots.PHASES) * bins + plan.setup.bins().indexOf(energies[i])]++;
    }
  }

  /** Positions among observables have counts, and no sums. */
  private void countInGrid(double[] places, long[] times, int count, boolean isDated) {
    summary.undated += isDated ? 0 : count;
    for (int i = 0; i < count; i++) {
      summary.cells[(int) places[i]]++;
    }
    byte[] binOfCell = plan.binOfGridCell;
    for (int i = 0; isDated && i < count; ) {
      int day = dayOf(times[i]);
      Year year = yearOf(day);
      int row = (day - year.firstDay) * bins;
      long midnight = Times.MIN + day * Times.DAY;
      do {
        year.days[row + binOfCell[(int) places[i++]]]++;
      } while (i < count && times[i] >= midnight && times[i] < midnight + Times.DAY);
    }
  }

  /** Counts the events in their cells, and finds their bins. */
  private void locate(double[] energies, int count) {
    double[] shifted = positions;
    for (int i = 0; i < count; i++) {
      shifted[i] = plan.shiftedPosition(energies[i]);
    }
    byte[] binOfCell = plan.binOfCell;
    long[] cells = summary.cells;
    int[] found = binOfEvent;
    int doubtful = 0;
    for (int i = 0; i < count; i++) {
      int cell = FoldPlan.cellAt(shifted[i]);
      cells[cell]++;
      int bin = binOfCell[cell];
      found[i] = bin;
      if (bin < 0) {
        nearEdge[doubtful++] = i;
      }
    }
    for (int k = 0; k < doubtful; k++) {
      found[nearEdge[k]] = plan.setup.bins().indexOf(energies[nearEdge[k]]);
    }
  }

  private void sortUndated(double[] energies, long[] anyTimes, int count) {
    Buckets buckets = undated == null ? new Buckets(bins, 0, false) : undated;
    undated = buckets;
    summary.undated += count;
    buckets.addAll(binOfEvent, energies, anyTimes, count, terms);
  }

  private void sortOneDay(double[] energies, long[] times, int count) {
    int day = dayOf(times[0]);
    Year year = yearOf(day);
    int row = (day - year.firstDay) * bins;
    for (int bin = 0; bin < bins; bin++) {
      year.days[row + bin] -= year.buckets.taken(bin);
    }
    year.buckets.addAll(binOfEvent, energies, times, count, terms);
    for (int bin = 0; bin < bins; bin++) {
      year.days[row + bin] += year.buckets.taken(bin);
    }
    if (plan.keepsMonths) {
      long[] months = year.months;
      int month = year.monthAt(day);
      for (int i = 0; i < count; i++) {
        months[month + coarseCell(i)]++;
      }
    }
  }

  private int coarseCell(int event) {
    return FoldPlan.cellAt(positions[event]) / Summary.COARSE;
  }

  private void sortAnyDays(double[] energies, long[] times, int count) {
    for (int i = 0; i < count; i++) {
      int bin = binOfEvent[i];
      int day = dayOf(times[i]);
      Year year = yearOf(day);
      year.days[(day - year.firstDay) * bins + bin]++;
      if (plan.keepsMonths) {
        year.months[year.monthAt(day) + coarseCell(i)]++;
      }
      if (year.buckets.add(bin, energies[i], times[i])) {
        year.buckets.makeRoom(bin, terms);
      }
    }
  }

  private static int dayOf(long time) {
    return (int) ((time - Times.MIN) / Times.DAY);
  }

  private Year yearOf(int day) {
    // From 1950 to 2099 every fourth year is a leap year, starting with the third.
    int place = (4 * day + 2) / 1461;
    Year year = years[place];
    return year != null ? year : open(place);
  }

  private Year open(int place) {
    int number = Times.FIRST_YEAR + place;
    long start = Times.startOfYear(number);
    Year year =
        new Year(
            number,
            dayOf(start),
            new Buckets(bins, start, true),
            summary.daysOf(number),
            plan.keepsMonths ? summary.monthsOf(number) : new long[0]);
    years[place] = year;
    return year;
  }

  /** Sums the events that still wait, and moves all sums into the summary. */
  void finish() {
    if (windows != null) {
      windows.emptyInto(summary.windowSums);
    }
    if (runs != null) {
      runs.emptyInto(summary);
    }
    if (undated != null) {
      undated.emptyAll(terms);
    }
    for (Year year : years) {
      if (year != null) {
        year.buckets.emptyAll(terms);
      }
    }
    flush();
  }

  private void flush() {
    if (undated != null) {
      move(Summary.NO_YEAR, undated);
    }
    for (Year year : years) {
      if (year != null) {
        move(year.number, year.buckets);
      }
    }
    sinceFlush = 0;
  }

  private void move(int year, Buckets buckets) {
    if (!summary.isGrid) {
      summary.addSums(year, buckets.sums);
    }
    Arrays.fill(buckets.sums, 0);
  }
}
