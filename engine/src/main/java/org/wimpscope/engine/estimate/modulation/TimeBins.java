package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.SolarFlux;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.PhaseSlots;
import org.wimpscope.engine.summary.Summary;

/**
 * The live time of some bins in time, and the cycle's mean within each. Times in days since 1970.
 */
public final class TimeBins {
  final double[] starts;
  final double[] ends;
  final double[] times;

  /** Of an unbroken stretch whose times scatter as those of the bin's live time do. */
  final double[] widths;

  final double[] live;
  final double[] cos;
  final double[] sin;
  final Cycle cycle;

  final List<Condition> conditions;

  /** By bin and condition. */
  final double[][] ofConditions;

  /** The earliest start and the latest end. */
  final double first;

  final double last;

  /** The {@link PhaseSlots} that the bins are; empty if each is one stretch of time. */
  private final int[] slots;

  private final Map<Trend, TrendBasis> bases = new ConcurrentHashMap<>();
  private final Map<Double, Joined> joins = new ConcurrentHashMap<>();

  /** By bin: the {@link SolarFlux}, less 1. */
  final Lazy<double[]> solarSwings = new Lazy<>(this::solarSwings);

  private record Bin(
      double start,
      double end,
      double time,
      double width,
      double live,
      double cos,
      double sin,
      double[] conditions) {
    static Bin of(List<LiveTime.Period> periods, Cycle cycle) {
      double live = periods.stream().mapToDouble(LiveTime.Period::liveDays).sum();
      double time = 0;
      double cos = 0;
      double sin = 0;
      for (LiveTime.Period period : periods) {
        double share = period.liveDays() / live;
        time += share * Times.days(period.middle());
        cos += share * period.meanCos(cycle, 1);
        sin += share * period.meanSin(cycle, 1);
      }
      double squares = 0;
      for (LiveTime.Period period : periods) {
        squares +=
            period.liveDays()
                / live
                * (Math.pow(Times.days(period.end() - period.start()), 2)
                    + 12 * Math.pow(Times.days(period.middle()) - time, 2));
      }
      long end = periods.get(periods.size() - 1).end();
      return new Bin(
          Times.days(periods.get(0).start()),
          Times.days(end),
          time,
          Math.sqrt(squares),
          live,
          cos,
          sin,
          new double[0]);
    }
  }

  /** Each bin is a list of periods in order of time; so are the bins. */
  public TimeBins(List<List<LiveTime.Period>> bins, Cycle cycle) {
    this(bins.stream().map(each -> Bin.of(each, cycle)).toList(), cycle, new int[0], List.of());
  }

  private TimeBins(List<Bin> bins, Cycle cycle, int[] slots, List<Condition> conditions) {
    this.conditions = conditions;
    ofConditions = bins.stream().map(Bin::conditions).toArray(double[][]::new);
    this.cycle = cycle;
    this.slots = slots;
    starts = bins.stream().mapToDouble(Bin::start).toArray();
    ends = bins.stream().mapToDouble(Bin::end).toArray();
    times = bins.stream().mapToDouble(Bin::time).toArray();
    widths = bins.stream().mapToDouble(Bin::width).toArray();
    live = bins.stream().mapToDouble(Bin::live).toArray();
    cos = bins.stream().mapToDouble(Bin::cos).toArray();
    sin = bins.stream().mapToDouble(Bin::sin).toArray();
    first = Arrays.stream(starts).min().orElse(0);
    last = Arrays.stream(ends).max().orElse(0);
  }

  /** One bin for each day that has live time. */
  public static TimeBins days(LiveTime liveTime, Cycle cycle) {
    return liveTime.derive(List.of("days", cycle), () -> ofDays(liveTime, cycle));
  }

  private static TimeBins ofDays(LiveTime liveTime, Cycle cycle) {
    Map<Integer, List<LiveTime.Period>> days = new LinkedHashMap<>();
    for (LiveTime.Period slice : liveTime.byDay()) {
      days.computeIfAbsent(Times.day(slice.start()), day -> new ArrayList<>()).add(slice);
    }
    return new TimeBins(List.copyOf(days.values()), cycle);
  }

  /** One bin for each of the {@link PhaseSlots} that has live time. */
  public static TimeBins phases(LiveTime liveTime, Cycle cycle) {
    return liveTime.derive(List.of("phase slots", cycle), () -> ofPhases(liveTime, cycle));
  }

  private static TimeBins ofPhases(LiveTime liveTime, Cycle cycle) {
    SortedMap<Integer, Bin> bins = new TreeMap<>();
    // Block by block, since a very short period has millions of slices.
    liveTime.byDay().stream()
        .collect(Collectors.groupingBy(day -> PhaseSlots.block(day.start())))
        .values()
        .forEach(
            days ->
                days.stream()
                    .flatMap(day -> day.bySteps(cycle, PhaseSlots.PHASES).stream())
                    .collect(Collectors.groupingBy(slice -> PhaseSlots.of(cycle, slice.start())))
                    .forEach((slot, slices) -> bins.put(slot, Bin.of(slices, cycle))));
    return new TimeBins(
        List.copyOf(bins.values()),
        cycle,
        bins.keySet().stream().mapToInt(slot -> slot).toArray(),
        List.of());
  }

  /**
   * Only the bins whose weights are above 0, with their live times multiplied by those, and with
   * some conditions by bin.
   */
  TimeBins weighted(double[] weights, List<Condition> others, List<double[]> values) {
    int[] kept = IntStream.range(0, size()).filter(i -> weights[i] > 0).toArray();
    return new TimeBins(
        Arrays.stream(kept)
            .mapToObj(
                i ->
                    binWith(
                        i,
                        live[i] * weights[i],
                        values.stream().mapToDouble(each -> each[i]).toArray()))
            .toList(),
        cycle,
        isFolded() ? Arrays.stream(kept).map(i -> slots[i]).toArray() : slots,
        others);
  }

  private Bin binWith(int i, double liveDays, double[] values) {
    return new Bin(starts[i], ends[i], times[i], widths[i], liveDays, cos[i], sin[i], values);
  }

  /** The bin of each part of a live time from which these bins were made. */
  void forEachPart(LiveTime from, ObjIntConsumer<LiveTime.Period> action) {
    for (LiveTime.Period day : from.byDay()) {
      if (isFolded()) {
        day.bySteps(cycle, PhaseSlots.PHASES)
            .forEach(
                part ->
                    action.accept(
                        part, Arrays.binarySearch(slots, PhaseSlots.of(cycle, part.start()))));
      } else {
        action.accept(day, binAt(Times.days(day.middle())));
      }
    }
  }

  /** The last bin that starts by some day, or else the first. */
  int binAt(double day) {
    int found = Arrays.binarySearch(starts, day);
    return found >= 0 ? found : Math.max(0, -found - 2);
  }

  /** The places of the conditions in which the cycle's amplitude may differ. */
  int[] patterns() {
    return IntStream.range(0, conditions.size())
        .filter(c -> conditions.get(c).kind() == Condition.Kind.AMPLITUDE)
        .toArray();
  }

  boolean has(Condition.Kind kind) {
    return conditions.stream().anyMatch(each -> each.kind() == kind);
  }

  /** Wider bins, and the first of the present ones in each. */
  record Joined(TimeBins bins, int[] firsts) {}

  /** Neighbours are joined while they span at most some days. */
  Joined joined(double days) {
    return joins.computeIfAbsent(
        days,
        key -> {
          IntStream.Builder firsts = IntStream.builder();
          List<Bin> wider = new ArrayList<>();
          for (int from = 0, to = 1; from < size(); from = to++) {
            while (to < size() && ends[to] - starts[from] <= days) {
              to++;
            }
            firsts.add(from);
            wider.add(join(from, to));
          }
          return new Joined(
              new TimeBins(wider, cycle, new int[0], conditions),
              firsts.add(size()).build().toArray());
        });
  }

  private Bin join(int from, int to) {
    double sum = Arrays.stream(live, from, to).sum();
    double time = Vectors.dot(live, times, from, to) / sum;
    double squares =
        IntStream.range(from, to)
            .mapToDouble(i -> live[i] * (widths[i] * widths[i] + 12 * Math.pow(times[i] - time, 2)))
            .sum();
    return new Bin(
        starts[from],
        ends[to - 1],
        time,
        Math.sqrt(squares / sum),
        sum,
        Vectors.dot(live, cos, from, to) / sum,
        Vectors.dot(live, sin, from, to) / sum,
        Vectors.tabulate(
            conditions.size(),
            c ->
                IntStream.range(from, to).mapToDouble(i -> live[i] * ofConditions[i][c]).sum()
                    / sum));
  }

  /** The same but for one bin. */
  public TimeBins without(int bin) {
    return new TimeBins(
        IntStream.range(0, size())
            .filter(i -> i != bin)
            .mapToObj(i -> binWith(i, live[i], ofConditions[i]))
            .toList(),
        cycle,
        new int[0],
        conditions);
  }

  private double[] solarSwings() {
    return Vectors.tabulate(size(), i -> SolarFlux.around(times[i], widths[i]) - 1);
  }

  public int size() {
    return times.length;
  }

  /** The day in which each bin starts. */
  public int[] startDays() {
    return Arrays.stream(starts).mapToInt(start -> (int) Math.floor(start)).toArray();
  }

  /** The events of the energy bins [fromBin, toBin) in these days or phases. */
  public double[] counts(Summary summary, int fromBin, int toBin) {
    return isFolded()
        ? summary.phaseCounts(slots, fromBin, toBin)
        : summary.dayCounts(startDays(), fromBin, toBin);
  }

  boolean isFolded() {
    return slots.length > 0;
  }

  public double liveDays() {
    return Vectors.sum(live);
  }

  public double spanDays() {
    return last - first;
  }

  /** The degree of trend that the span can bear: its whole years, at most 3. */
  public int automaticDegree() {
    return (int) Math.min(3, spanDays() / 365);
  }

  TrendBasis basis(Trend trend) {
    return bases.computeIfAbsent(trend, key -> new TrendBasis(this, key));
  }
}
