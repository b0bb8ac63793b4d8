package org.wimpscope.engine.analysis;

import java.io.Serializable;
import java.time.YearMonth;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Times;

/**
 * The windows that a study asks for: each of its times with each of its ranges of energy.
 *
 * @param calendar null unless the times are units of the calendar
 * @param runs the times if they are listed; else empty
 * @param ranges in keV; empty for each detector's own
 */
public record WindowPlan(@Nullable Calendar calendar, List<Time> runs, List<Interval> ranges)
    implements Serializable {
  public static final int MAX_WINDOWS = 2000;

  /** A task may hold 32 kB for each window of each detector. */
  public static final int MAX_OF_ALL_DETECTORS = 25_000;

  /** Units of the calendar, in UTC. */
  public enum Calendar {
    YEAR(12),
    QUARTER(3),
    MONTH(1);

    private final int months;

    Calendar(int months) {
      this.months = months;
    }

    private List<Time> all() {
      LongFunction<YearMonth> month = YearMonth.of(Times.FIRST_YEAR, 1)::plusMonths;
      LongUnaryOperator start = index -> month.apply(index).atDay(1).toEpochDay() * Times.DAY;
      return LongStream.iterate(
              0, first -> start.applyAsLong(first) <= Times.MAX, first -> first + months)
          .mapToObj(
              first ->
                  new Time(
                      name(month.apply(first)),
                      start.applyAsLong(first),
                      start.applyAsLong(first + months)))
          .toList();
    }

    private String name(YearMonth first) {
      return switch (this) {
        case YEAR -> Integer.toString(first.getYear());
        case QUARTER -> first.getYear() + "-Q" + (first.getMonthValue() + 2) / 3;
        case MONTH -> first.toString();
      };
    }
  }

  /** The times [start, end); see {@link Times}. */
  public record Time(String name, long start, long end) implements Serializable {
    static final Time ALL = new Time("all", Times.MIN, Times.MAX + 1);
  }

  /** One window; a null range is each detector's own. */
  record Window(Time time, @Nullable Interval range) implements Serializable {}

  public boolean hasTimes() {
    return calendar != null || !runs.isEmpty();
  }

  /** Those of {@link WindowCuts}, which all detectors can share. */
  public long[] cutTimes() {
    return LongStream.concat(
            LongStream.of(Times.MIN),
            (calendar == null ? runs : calendar.all())
                .stream().flatMapToLong(each -> LongStream.of(each.start, each.end)))
        .sorted()
        .distinct()
        .toArray();
  }

  /** The same of the ranges, for one detector. */
  public List<List<Double>> cutRanges(Detector detector) {
    return Stream.concat(
            Stream.of(List.of(detector.low(), detector.high())),
            ranges.stream().flatMap(range -> within(range, detector).stream()))
        .distinct()
        .toList();
  }

  /** The part of a range that a detector has; all of its own for null. */
  static Optional<List<Double>> within(@Nullable Interval range, Detector detector) {
    double low = range == null ? detector.low() : Math.max(range.low(), detector.low());
    double high = range == null ? detector.high() : Math.min(range.high(), detector.high());
    return high - low >= 1e-6 * high ? Optional.of(List.of(low, high)) : Optional.empty();
  }

  /** Units of the calendar count only if one of some live times reaches into them. */
  List<Time> times(List<LiveTime> live) {
    if (calendar == null) {
      return runs.isEmpty() ? List.of(Time.ALL) : runs;
    }
    return calendar.all().stream()
        .filter(
            time ->
                live.stream()
                    .anyMatch(each -> !each.within(time.start, time.end).periods().isEmpty()))
        .toList();
  }

  List<Window> windows(List<Time> times) {
    return times.stream()
        .flatMap(
            time ->
                ranges.isEmpty()
                    ? Stream.of(new Window(time, null))
                    : ranges.stream().map(range -> new Window(time, range)))
        .toList();
  }

  /** Refuses too many for some live times and a number of detectors. */
  public void checkSize(List<LiveTime> live, int detectors) {
    long count = (long) times(live).size() * Math.max(1, ranges.size());
    Checks.require(
        count <= MAX_WINDOWS && count * detectors <= MAX_OF_ALL_DETECTORS,
        count
            + " windows of "
            + detectors
            + " detector(s) exceed the limit of "
            + MAX_WINDOWS
            + " windows, or of "
            + MAX_OF_ALL_DETECTORS
            + " for all detectors together");
  }
}
