package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;

/** When a detector was recording: sorted periods [start, end) that do not overlap. */
public final class LiveTime implements Serializable {
  private static final long serialVersionUID = 1;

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

    private double smoothing(Cycle cycle, int harmonic) {
      double half = harmonic * cycle.omega() * Times.days(end - start) / 2;
      return Math.sin(half) / half;
    }
  }

  private final List<Period> periods;
  private final long[] starts;

  /** Periods may come in any order. Those with a fraction of 0 are dead time. */
  public LiveTime(List<Period> all) {
    periods =
        all.stream()
            .filter(period -> period.fraction() > 0)
            .sorted(Comparator.comparingLong(Period::start))
            .toList();
    starts = periods.stream().mapToLong(Period::start).toArray();
    for (int i = 1; i < starts.length; i++) {
      Checks.require(starts[i] >= periods.get(i - 1).end(), "live periods overlap");
    }
    Checks.require(
        spanDays() <= MAX_YEARS * 366,
        "the time span exceeds the limit of " + MAX_YEARS + " years");
  }

  public static LiveTime continuous(long start, long end) {
    return new LiveTime(List.of(new Period(start, end, 1)));
  }

  public List<Period> periods() {
    return periods;
  }

  /** The period that holds a time, or null in dead time. */
  public @Nullable Period periodAt(long time) {
    int found = Arrays.binarySearch(starts, time);
    int index = found >= 0 ? found : -found - 2;
    return index >= 0 && time < periods.get(index).end() ? periods.get(index) : null;
  }

  public double liveDays() {
    return periods.stream().mapToDouble(Period::liveDays).sum();
  }

  /** From the first start to the last end. */
  public double spanDays() {
    return periods.isEmpty() ? 0 : Times.days(periods.get(starts.length - 1).end() - starts[0]);
  }

  /** The mean of a quantity of the periods, weighted by live time. */
  public double mean(ToDoubleFunction<Period> quantity) {
    return periods.stream().mapToDouble(p -> p.liveDays() * quantity.applyAsDouble(p)).sum()
        / liveDays();
  }

  /** The part within [start, end). */
  public LiveTime within(long start, long end) {
    List<Period> kept = new ArrayList<>();
    for (Period period : periods) {
      long from = Math.max(start, period.start());
      long to = Math.min(end, period.end());
      if (to > from) {
        kept.add(new Period(from, to, period.fraction()));
      }
    }
    return new LiveTime(kept);
  }

  /** The periods, cut at every midnight. */
  public List<Period> byDay() {
    List<Period> slices = new ArrayList<>();
    for (Period period : periods) {
      long from = period.start();
      while (from < period.end()) {
        long to = Math.min(period.end(), (Times.day(from) + 1) * Times.DAY);
        slices.add(new Period(from, to, period.fraction()));
        from = to;
      }
    }
    return slices;
  }
}
