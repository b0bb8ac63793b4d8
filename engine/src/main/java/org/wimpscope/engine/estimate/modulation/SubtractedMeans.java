package org.wimpscope.engine.estimate.modulation;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import org.wimpscope.engine.math.Vectors;

/**
 * Finds residuals from which the mean of each period was taken. That turns a drift into a sawtooth,
 * which can fake a cycle or cancel one, unless each period has its own level in the fit too.
 */
public final class SubtractedMeans {
  private static final int LEAST_PERIODS = 3;

  /** The chance that noise leaves all means so near 0. */
  private static final double UNLIKELY = 1e-5;

  private SubtractedMeans() {}

  /** The series with those levels; itself if its means were not taken off. */
  public static Series allowedFor(Series series) {
    TimeBins bins = series.bins();
    double period = bins.cycle.periodDays();
    double[] origins =
        series.isResidual() && !bins.cycle.isShort()
            ? Arrays.stream(bins.starts).filter(start -> start < bins.first + period).toArray()
            : new double[0];
    return Arrays.stream(origins)
        .mapToObj(
            origin ->
                Arrays.stream(bins.times)
                    .mapToInt(time -> (int) Math.floor((time - origin) / period))
                    .toArray())
        .min(Comparator.comparingDouble(periods -> chance(series, periods)))
        .filter(periods -> chance(series, periods) < UNLIKELY / origins.length)
        .map(periods -> withLevels(series, periods))
        .orElse(series);
  }

  /** True for a series that {@link #allowedFor} has changed. */
  public static boolean areIn(Series series) {
    return series.variances() != null && series.bins().has(Condition.Kind.LEVEL);
  }

  /** The periods are by bin. Their means may have been weighted by the time, or by the errors. */
  private static double chance(Series series, int[] periods) {
    double[] live = series.bins().live;
    double[] variances = requireNonNull(series.variances());
    int[] all = Arrays.stream(periods).distinct().toArray();
    ToDoubleFunction<IntToDoubleFunction> chi2 =
        weight ->
            Arrays.stream(all)
                .mapToDouble(
                    period -> {
                      double sum = 0;
                      double variance = 0;
                      for (int bin = 0; bin < periods.length; bin++) {
                        double own = periods[bin] == period ? weight.applyAsDouble(bin) : 0;
                        sum += own * series.counts()[bin];
                        variance += own * own * variances[bin];
                      }
                      return sum * sum / variance;
                    })
                .sum();
    // Errors that are stated far too large would make any mean look small.
    double scatter =
        IntStream.range(0, live.length)
                .mapToDouble(bin -> Math.pow(series.counts()[bin], 2) / variances[bin])
                .sum()
            / live.length;
    double least =
        Math.min(
            chi2.applyAsDouble(bin -> 1), chi2.applyAsDouble(bin -> live[bin] / variances[bin]));
    return all.length < LEAST_PERIODS || !(scatter > 0)
        ? 1
        : RegularizedGamma.P.value(all.length / 2.0, least / Math.min(1, scatter) / 2);
  }

  private static Series withLevels(Series series, int[] periods) {
    List<double[]> levels =
        Arrays.stream(periods)
            .distinct()
            .skip(1)
            .mapToObj(
                period -> Vectors.tabulate(periods.length, bin -> periods[bin] == period ? 1 : 0))
            .toList();
    return series.with(
        series
            .bins()
            .weighted(
                Vectors.tabulate(periods.length, bin -> 1),
                Collections.nCopies(levels.size(), Condition.LEVEL),
                levels));
  }
}
