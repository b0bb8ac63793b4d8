package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;

/** When a detector was recording: sorted periods [start, end) that do not overlap. */
public final class LiveTime implements Serializable {
  private static final long serialVersionUID = 2;

  /** The longest span that is accepted, which bounds the memory of the day view. */
  public static final int MAX_YEARS = 60;

  /**
   * A stretch of running; see {@link Times}.
   *
   * @param fraction the share of it that was live, from 0 to 1
   */
  public record Period(long start, long end, double fraction) implements Serializable {
    public Period {
      Checks.require(end > start, "a period must end after it starts");
      Checks.require(fraction >= 0 && fraction <= 1, "a live fraction must lie between 0 and 1");
    }

    public double liveDays() {
      return fraction * Times.days(end - start);
    }

    public long middle() {
      return start + (end - start) / 2;
    }

    /** The mean of cos(harmonic × ω(t − peak)) over the period. */
    public double meanCos(Cycle cycle, int harmonic) {
      return Math.cos(harmonic * cycle.angle(middle())) * smoothing(cycle, harmonic);
    }

    /** The mean of sin(harmonic × ω(t − peak)) over the period. */
    public double meanSin(Cycle cycle, int harmonic) {
      return Math.sin(harmonic * cycle.angle(middle())) * smoothing(cycle, harmonic);
    }

    /** The mean of 2^(−(t − origin)/half-life) over the period, for a half-life in days. */
    public double meanDecay(double halfLife, long origin) {
      double perDay = Math.log(2) / halfLife;
      double fall = perDay * Times.days(end - start);
      return fall > 0
          ? Math.exp(-perDay * Times.days(start - origin)) * -Math.expm1(-fall) / fall
          : 1;
    }

    /** Cut at some equal steps of each period of a cycle. */
    public List<Period> bySteps(Cycle cycle, int steps) {
      List<Period> slices = new ArrayList<>();
      long from = start;
      for (long step = cycle.step(start, steps) + 1; from < end; step++) {
        long to = Math.min(end, cycle.startOf(step, steps));
        slices.add(new Period(from, to, fraction));
        from = to;
      }
      return slices;
    }

    private double smoothing(Cycle cycle, int harmonic) {
      double half = harmonic * cycle.omega() * Times.days(end - start) / 2;
      return Math.sin(half) / half;
    }
  }

  /** All periods of a table. Its parts share them, so that a long table is held once. */
  private record Table(long[] starts, long[] ends, double[] fractions) implements Serializable {}

  private final Table table;

  /** This is the table's periods [from, to), cut to the times [first, last). */
  private final int from;

  private final int to;
  private final long first;
  private final long last;
  private transient @Nullable Map<Object, Lazy<?>> derived;

  /** Periods may come in any order. Those with a fraction of 0 are dead time. */
  public LiveTime(List<Period> all) {
    List<Period> periods =
        all.stream()
            .filter(period -> period.fraction() > 0)
            .sorted(Comparator.comparingLong(Period::start))
            .toList();
    table =
        new Table(
            periods.stream().mapToLong(Period::start).toArray(),
            periods.stream().mapToLong(Period::end).toArray(),
            periods.stream().mapToDouble(Period::fraction).toArray());
    from = 0;
    to = periods.size();
    first = Long.MIN_VALUE;
    last = Long.MAX_VALUE;
    for (int i = 1; i < to; i++) {
      Checks.require(table.starts[i] >= table.ends[i - 1], "live periods overlap");
    }
    Checks.require(
        spanDays() <= MAX_YEARS * 366,
        "the time span exceeds the limit of " + MAX_YEARS + " years");
  }

  private LiveTime(Table table, long first, long last) {
    this.table = table;
    this.first = first;
    this.last = last;
    from = atOrBelow(table.ends, first);
    to = last <= first ? from : atOrBelow(table.starts, last - 1);
  }

  /** How many of some rising times are at or below another. */
  private static int atOrBelow(long[] times, long time) {
    int found = Arrays.binarySearch(times, time);
    return found >= 0 ? found + 1 : -found - 1;
  }

  public static LiveTime continuous(long start, long end) {
    return new LiveTime(List.of(new Period(start, end, 1)));
  }

  public List<Period> periods() {
    return new Periods();
  }

  private final class Periods extends AbstractList<Period> implements RandomAccess {
    @Override
    public Period get(int index) {
      return period(from + Objects.checkIndex(index, size()));
    }

    @Override
    public int size() {
      return to - from;
    }
  }

  private Period period(int index) {
    return new Period(
        Math.max(first, table.starts[index]),
        Math.min(last, table.ends[index]),
        table.fractions[index]);
  }

  /** The period that holds a time, or null in dead time. */
  public @Nullable Period periodAt(long time) {
    int index = atOrBelow(table.starts, time) - 1;
    return index >= 0 && time < table.ends[index] && time >= first && time < last
        ? period(index)
        : null;
  }

  /**
   * Works something out once, however many detectors share this live time. The key must name it
   * fully.
   */
  @SuppressWarnings("unchecked") // One key is always used with one type.
  public <T> T derive(Object key, Supplier<T> work) {
    Lazy<?> value;
    synchronized (this) {
      if (derived == null) {
        derived = new HashMap<>();
      }
      value = derived.computeIfAbsent(key, unknown -> new Lazy<>(work));
    }
    return (T) value.get();
  }

  public double liveDays() {
    return derive("live days", () -> periods().stream().mapToDouble(Period::liveDays).sum());
  }

  /** From the first start to the last end. */
  public double spanDays() {
    return from == to ? 0 : Times.days(period(to - 1).end() - period(from).start());
  }

  /** The mean of a quantity of the periods, weighted by live time. */
  public double mean(ToDoubleFunction<Period> quantity) {
    return periods().stream().mapToDouble(p -> p.liveDays() * quantity.applyAsDouble(p)).sum()
        / liveDays();
  }

  /** See {@link Period#meanCos}. */
  public double meanCos(Cycle cycle, int harmonic) {
    return derive(
        List.of("cos", cycle, harmonic), () -> mean(each -> each.meanCos(cycle, harmonic)));
  }

  /** See {@link Period#meanSin}. */
  public double meanSin(Cycle cycle, int harmonic) {
    return derive(
        List.of("sin", cycle, harmonic), () -> mean(each -> each.meanSin(cycle, harmonic)));
  }

  /** The part within [start, end). */
  public LiveTime within(long start, long end) {
    return from == to || (start <= period(from).start() && end >= period(to - 1).end())
        ? this
        : new LiveTime(table, Math.max(first, start), Math.min(last, end));
  }

  /** The same as one object for all who ask, so that they share what is derived from it. */
  public LiveTime sharedWithin(long start, long end) {
    return derive(List.of("within", start, end), () -> within(start, end));
  }

  /** The periods, cut at every midnight. */
  public List<Period> byDay() {
    List<Period> slices = new ArrayList<>();
    for (Period period : periods()) {
      long start = period.start();
      while (start < period.end()) {
        long end = Math.min(period.end(), (Times.day(start) + 1) * Times.DAY);
        slices.add(new Period(start, end, period.fraction()));
        start = end;
      }
    }
    return slices;
  }
}
