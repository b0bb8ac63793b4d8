package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;

/**
 * Steps of the rate as rivals of a cycle: one each period at the same phase, which a trend turns
 * into a sawtooth, or a few at any times. All are fitted to first order around the trend alone.
 */
public final class Steps {
  private static final int PHASES = 48;
  private static final int TIMES = 64;
  private static final int MOST_STEPS = 3;

  /** About the χ² that noise gives to a step of any size at any time. */
  private static final double PRICE = 7;

  /**
   * The same for the choice of a sawtooth's phase, whose sharp edge follows noise better than a
   * cycle can.
   */
  private static final double PRICE_OF_A_PHASE = 4;

  /** The columns are the cosine, the sine, the sawteeth and the single steps. */
  private static final int FIRST_SAWTOOTH = 2;

  private static final int FIRST_STEP = FIRST_SAWTOOTH + PHASES;
  private static final int COLUMNS = FIRST_STEP + TIMES;

  private final double[] scores = new double[COLUMNS];
  private final double[][] information = new double[COLUMNS][COLUMNS];

  private Steps(RateFit trend) {
    List<Series> all = trend.series();
    double first = all.stream().mapToDouble(each -> each.bins().first).min().orElseThrow();
    double last = all.stream().mapToDouble(each -> each.bins().last).max().orElseThrow();
    for (int k = 0; k < all.size(); k++) {
      add(trend, k, first, last);
    }
  }

  /**
   * In words, the steps that fit some series at least as well as one cycle does.
   *
   * @param isAtAnyPhase false if the cycle must peak when it is expected to
   */
  public static Optional<String> rivalling(List<Series> series, boolean isAtAnyPhase) {
    if (series.isEmpty() || series.get(0).bins().cycle.isShort()) {
      return Optional.empty();
    }
    return RateFit.all(series.stream().map(each -> each.joined(Series.ROUGH)).toList(), 0)
        .optional()
        .flatMap(
            fits ->
                new Steps(fits.get(0))
                    .rival(
                        isAtAnyPhase ? List.of(0, 1) : List.of(0),
                        series.stream().allMatch(Series::isResidual)));
  }

  private Optional<String> rival(List<Integer> cycle, boolean areResiduals) {
    double toBeat = gain(cycle);
    if (IntStream.range(FIRST_SAWTOOTH, FIRST_STEP)
        .anyMatch(column -> gain(List.of(column)) - PRICE_OF_A_PHASE >= toBeat)) {
      return Optional.of(
          areResiduals
              ? "a sawtooth fits the residuals better than a cycle, as it does when the mean of"
                  + " each period is taken off a rate that drifts"
              : "steps of the rate, one in each period, fit at least as well as a cycle; state any"
                  + " change of the detector in `runs`");
    }
    List<Integer> steps = new ArrayList<>();
    while (steps.size() < MOST_STEPS) {
      steps.add(
          IntStream.range(FIRST_STEP, COLUMNS)
              .boxed()
              .max(
                  Comparator.comparingDouble(
                      next -> gain(Stream.concat(steps.stream(), Stream.of(next)).toList())))
              .orElseThrow());
      if (gain(steps) - PRICE * steps.size() >= toBeat) {
        return Optional.of(
            (steps.size() == 1
                    ? "one step of the rate fits"
                    : steps.size() + " steps of the rate fit")
                + " at least as well as a cycle; state any change of the detector in `runs`");
      }
    }
    return Optional.empty();
  }

  private double gain(List<Integer> columns) {
    return new Cholesky(
            columns.stream()
                .map(
                    a ->
                        columns.stream()
                            .mapToDouble(b -> information[Math.max(a, b)][Math.min(a, b)])
                            .toArray())
                .toArray(double[][]::new))
        .chi2(columns.stream().mapToDouble(a -> scores[a]).toArray());
  }

  /** One series' part, less what its trend would take up. */
  private void add(RateFit trend, int k, double first, double last) {
    Series series = trend.series().get(k);
    TimeBins bins = series.bins();
    double[] errors =
        Vectors.tabulate(
            bins.size(), i -> Math.sqrt(series.variance(i, Math.max(1e-9, trend.expected(k, i)))));
    double[] residuals =
        Vectors.tabulate(bins.size(), i -> (series.counts()[i] - trend.expected(k, i)) / errors[i]);
    double[][] terms = new double[series.basis().terms()][];
    Arrays.setAll(
        terms,
        term ->
            Vectors.tabulate(
                bins.size(),
                i ->
                    trend.basis(k)[i][term]
                        * (series.trend().isExponential()
                            ? trend.expectedFromTrend(k, i)
                            : bins.live[i])
                        / errors[i]));
    Cholesky ofTrend =
        new Cholesky(
            IntStream.range(0, terms.length)
                .mapToObj(
                    a ->
                        Vectors.tabulate(
                            terms.length,
                            b ->
                                Vectors.dot(terms[a], terms[b])
                                    + (a == b ? Math.pow(series.errorOf(a), -2) : 0)))
                .toArray(double[][]::new));
    double[][] columns = new double[COLUMNS][];
    double[][] overlaps = new double[COLUMNS][];
    for (int a = 0; a < COLUMNS; a++) {
      int column = a;
      columns[a] =
          Vectors.tabulate(
              bins.size(),
              i -> series.scale() * bins.live[i] * shape(column, bins, i, first, last) / errors[i]);
      overlaps[a] =
          ofTrend.whiten(
              Vectors.tabulate(terms.length, term -> Vectors.dot(terms[term], columns[column])));
      double whole = Vectors.dot(columns[a], columns[a]);
      // Rounding would let a step that the trend holds already fit anything.
      if (whole - Vectors.dot(overlaps[a], overlaps[a]) < 1e-6 * whole) {
        Arrays.fill(columns[a], 0);
        Arrays.fill(overlaps[a], 0);
      }
      scores[a] += Vectors.dot(columns[a], residuals);
      for (int b = 0; b <= a; b++) {
        information[a][b] +=
            Vectors.dot(columns[a], columns[b]) - Vectors.dot(overlaps[a], overlaps[b]);
      }
    }
  }

  /** A column's mean over a bin; the single steps lie evenly between two days. */
  private static double shape(int column, TimeBins bins, int bin, double first, double last) {
    double days = bins.ends[bin] - bins.starts[bin];
    if (column < FIRST_SAWTOOTH) {
      return column == 0 ? bins.cos[bin] : bins.sin[bin];
    }
    if (column >= FIRST_STEP) {
      double step = first + (last - first) * (column - FIRST_STEP + 1) / (TIMES + 1);
      return Math.max(0, Math.min(1, (bins.ends[bin] - step) / days));
    }
    double fall = Times.days(bins.cycle.timeAt((double) (column - FIRST_SAWTOOTH) / PHASES));
    DoubleUnaryOperator area =
        day -> {
          double turns = (day - fall) / bins.cycle.periodDays();
          return Math.pow(turns - Math.floor(turns) - 0.5, 2) / 2 * bins.cycle.periodDays();
        };
    return (area.applyAsDouble(bins.ends[bin]) - area.applyAsDouble(bins.starts[bin])) / days;
  }
}
