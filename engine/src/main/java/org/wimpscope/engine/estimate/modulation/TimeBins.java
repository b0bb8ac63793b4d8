package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;

/**
 * The live time of some bins in time, and the cycle's mean within each. Times in days since 1970.
 */
public final class TimeBins {
  final double[] starts;
  final double[] ends;
  final double[] times;
  final double[] live;
  final double[] cos;
  final double[] sin;
  final Cycle cycle;
  private final Map<Integer, double[][]> bases = new ConcurrentHashMap<>();

  /** Each bin is a list of periods in order of time; so are the bins. */
  public TimeBins(List<List<LiveTime.Period>> bins, Cycle cycle) {
    this.cycle = cycle;
    int size = bins.size();
    starts = Vectors.tabulate(size, i -> Times.days(bins.get(i).get(0).start()));
    ends = Vectors.tabulate(size, i -> Times.days(bins.get(i).get(bins.get(i).size() - 1).end()));
    times = new double[size];
    live = new double[size];
    cos = new double[size];
    sin = new double[size];
    for (int i = 0; i < size; i++) {
      live[i] = bins.get(i).stream().mapToDouble(LiveTime.Period::liveDays).sum();
      for (LiveTime.Period period : bins.get(i)) {
        double share = period.liveDays() / live[i];
        times[i] += share * Times.days(period.middle());
        cos[i] += share * period.meanCos(cycle, 1);
        sin[i] += share * period.meanSin(cycle, 1);
      }
    }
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

  public int size() {
    return times.length;
  }

  /** The day in which each bin starts. */
  public int[] startDays() {
    return Arrays.stream(starts).mapToInt(start -> (int) Math.floor(start)).toArray();
  }

  public double liveDays() {
    return Vectors.sum(live);
  }

  public double spanDays() {
    return size() == 0 ? 0 : ends[size() - 1] - starts[0];
  }

  /** The degree of trend that the span can bear: its whole years, at most 3. */
  public int automaticDegree() {
    return (int) Math.min(3, spanDays() / 365);
  }

  /** The trend's polynomials at each bin. */
  double[][] trendBasis(int degree) {
    return bases.computeIfAbsent(degree, this::tabulateBasis);
  }

  private double[][] tabulateBasis(int degree) {
    double[][] basis = new double[size()][];
    Arrays.setAll(basis, i -> basisAt(times[i], degree));
    return basis;
  }

  double[] basisAt(double time, int degree) {
    return Vectors.chebyshev(2 * (time - starts[0]) / spanDays() - 1, degree + 1);
  }
}
