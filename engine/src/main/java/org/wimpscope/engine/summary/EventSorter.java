package org.wimpscope.engine.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.physics.Times;

/** Counts accepted events by cell and day, and sorts them by year and energy bin to be summed. */
final class EventSorter {
  /** Plain sums run this long before they move to the summary's compensated ones. */
  private static final int EVENTS_BETWEEN_FLUSHES = 1 << 18;

  /** A calendar year's sums since the last flush, and its day counts. */
  private record Year(int number, long start, long end, double[] sums, long[] days) {}

  private final FoldPlan plan;
  private final Summary summary;
  private final int bins;

  /** In the order met, after the window of events without a time. */
  private final List<Year> years = new ArrayList<>();

  private ScalarTerms terms;

  /** Each event's key: its place in `years` × bins + its bin. */
  private int[] keys = new int[0];

  /** By key: the number of events, then where the next goes, and at last where they end. */
  private int[] places;

  private int sinceFlush;

  EventSorter(FoldPlan plan, Summary summary) {
    this.plan = plan;
    this.summary = summary;
    bins = summary.bins;
    terms = new ScalarTerms(plan, 0);
    places = new int[bins];
    years.add(new Year(Summary.NO_YEAR, 0, 0, new double[bins * BinSums.SIZE], new long[0]));
  }

  /** Adds the first `count` events, at least one; their times count only if they are dated. */
  void add(double[] energies, long[] times, int count, boolean isDated) {
    if (keys.length < count) {
      keys = new int[energies.length];
      terms = new ScalarTerms(plan, energies.length);
    }
    locate(energies, count);
    Span span = isDated ? spanOf(times, count) : null;
    int first = 0;
    if (span == null) {
      summary.undated += count;
    } else {
      summary.events = summary.events.join(span);
      summary.candidates = summary.candidates.join(span);
      first = countDays(times, count, span);
    }
    sort(energies, times, count);
    terms.prepare(count, span);
    for (int key = 0, from = 0; from < count; from = places[key++]) {
      if (places[key] > from) {
        terms.addTo(years.get(first + key / bins).sums, key % bins, from, places[key]);
      }
    }
    sinceFlush += count;
    if (sinceFlush >= EVENTS_BETWEEN_FLUSHES) {
      flush();
    }
  }

  /** Counts the events in their cells and bins, and takes the bins for keys. */
  private void locate(double[] energies, int count) {
    // Free until the sort fills it.
    double[] positions = terms.energies;
    double rootLow = plan.rootLow;
    double cellsPerRoot = plan.cellsPerRoot;
    for (int i = 0; i < count; i++) {
      positions[i] =
          Math.floor((Math.sqrt(energies[i]) - rootLow) * cellsPerRoot) + WholeNumbers.SHIFT;
    }
    byte[] binOfCell = plan.binOfCell;
    long[] cells = summary.cells;
    int[] binOfEvent = keys;
    int[] counts = places;
    Arrays.fill(counts, 0);
    for (int i = 0; i < count; i++) {
      int cell = Math.min(WholeNumbers.ofShifted(positions[i]), Cells.COUNT - 1);
      cells[cell]++;
      int bin = binOfCell[cell];
      if (bin < 0) {
        bin = plan.setup.bins().indexOf(energies[i]);
      }
      binOfEvent[i] = bin;
      counts[bin]++;
    }
  }

  private static Span spanOf(long[] times, int count) {
    long first = times[0];
    long last = times[count - 1];
    // Negative if a time lies outside these two, which in a sorted archive none does.
    long outside = 0;
    for (int i = 0; i < count; i++) {
      outside |= (times[i] - first) | (last - times[i]);
    }
    for (int i = 0; outside < 0 && i < count; i++) {
      first = Math.min(first, times[i]);
      last = Math.max(last, times[i]);
    }
    return new Span(first, last);
  }

  /** Returns the place in `years` from which the keys now count. */
  private int countDays(long[] times, int count, Span span) {
    int place = placeOf(span.first());
    if (Times.day(span.first()) == Times.day(span.last())) {
      Year year = years.get(place);
      int day = (int) ((span.first() - year.start) / Times.DAY) * bins;
      for (int bin = 0; bin < bins; bin++) {
        year.days[day + bin] += places[bin];
      }
      return place;
    }
    Arrays.fill(places, 0);
    Year year = years.get(place);
    for (int i = 0; i < count; i++) {
      if (times[i] < year.start || times[i] >= year.end) {
        place = placeOf(times[i]);
        year = years.get(place);
      }
      year.days[(int) ((times[i] - year.start) / Times.DAY) * bins + keys[i]]++;
      keys[i] += place * bins;
      places[keys[i]]++;
    }
    return 0;
  }

  private int placeOf(long time) {
    for (int place = 1; place < years.size(); place++) {
      if (time >= years.get(place).start && time < years.get(place).end) {
        return place;
      }
    }
    int number = Times.year(time);
    years.add(
        new Year(
            number,
            Times.startOfYear(number),
            Times.startOfYear(number + 1),
            new double[bins * BinSums.SIZE],
            summary.daysOf(number)));
    places = Arrays.copyOf(places, years.size() * bins);
    return years.size() - 1;
  }

  /** A counting sort into the terms' arrays. */
  private void sort(double[] energies, long[] times, int count) {
    int[] next = places;
    for (int key = 0, before = 0; key < next.length; key++) {
      int events = next[key];
      next[key] = before;
      before += events;
    }
    int[] keyOfEvent = keys;
    double[] sortedEnergies = terms.energies;
    long[] sortedTimes = terms.times;
    for (int i = 0; i < count; i++) {
      int at = next[keyOfEvent[i]]++;
      sortedEnergies[at] = energies[i];
      sortedTimes[at] = times[i];
    }
  }

  /** Moves the sums so far into the summary. */
  void flush() {
    for (Year year : years) {
      if (year.number != Summary.NO_YEAR || summary.undated > 0) {
        summary.addSums(year.number, year.sums);
        Arrays.fill(year.sums, 0);
      }
    }
    sinceFlush = 0;
  }
}
