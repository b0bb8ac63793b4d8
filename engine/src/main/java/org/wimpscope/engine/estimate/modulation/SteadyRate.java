package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.List;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;

/**
 * The trend and the cycle that fit a detector's counts by month.
 *
 * @param expected by month
 * @param slopes by term and month: how the expected counts change with it
 * @param terms the same functions of the time, as they would add to any other quantity
 */
public record SteadyRate(double[] expected, double[][] slopes, double[][] terms) {
  /** With fewer months the cycle is left to the trend. */
  private static final int MONTHS_FOR_CYCLE = 8;

  /** From so many months on a trend may bend, as a slow decay beside a constant does. */
  private static final int MONTHS_FOR_BEND = 12;

  /** So many more months than terms must be left to test. */
  private static final int SPARE_MONTHS = 2;

  /** With at least the freedom of a given trend, as far as the months allow. */
  public static Outcome<SteadyRate> of(TimeBins months, double[] counts, Trend given) {
    int cycle = months.size() >= MONTHS_FOR_CYCLE ? 2 : 0;
    int degree =
        Math.max(
            given.degree(),
            given.halfLives().isEmpty() && months.size() >= MONTHS_FOR_BEND ? 2 : 1);
    degree =
        Math.min(
            degree,
            months.size()
                - cycle
                - given.halfLives().size()
                - 1
                - SPARE_MONTHS
                - (months.basis(given).terms() - months.basis(given).freeTerms()));
    if (degree < 0 || Vectors.sum(counts) < Series.MIN_EVENTS) {
      return Outcome.unavailable("too few months or events");
    }
    Series series =
        new Series(
            months,
            counts,
            new Trend(degree, given.halfLives(), given.isExponential()),
            1,
            null,
            null);
    Outcome<List<RateFit>> fits = RateFit.all(List.of(series), cycle);
    return (fits.isKnown() ? fits : RateFit.all(List.of(series), 0))
        .map(all -> of(all.get(all.size() - 1), all.size() > 1));
  }

  private static SteadyRate of(RateFit fit, boolean hasCycle) {
    Series series = fit.series().get(0);
    TimeBins months = series.bins();
    List<double[]> terms = new ArrayList<>();
    List<double[]> slopes = new ArrayList<>();
    for (int p = 0; p < series.basis().terms(); p++) {
      int order = p;
      double[] term = Vectors.tabulate(months.size(), m -> fit.basis(0)[m][order]);
      terms.add(onMean(term, fit));
      slopes.add(
          Vectors.tabulate(
              term.length,
              m ->
                  term[m]
                      * (series.trend().isExponential()
                          ? fit.expectedFromTrend(0, m)
                          : months.live[m])));
    }
    for (double[] wave : hasCycle ? List.of(months.cos, months.sin) : List.<double[]>of()) {
      terms.add(onMean(wave, fit));
      slopes.add(Vectors.tabulate(wave.length, m -> wave[m] * months.live[m]));
    }
    return new SteadyRate(
        Vectors.tabulate(months.size(), m -> fit.expected(0, m)),
        slopes.toArray(double[][]::new),
        terms.toArray(double[][]::new));
  }

  /**
   * How a term acts on a mean over a month's events. One that adds to the rate acts by its share of
   * all, so it is multiplied by the mean rate over the month's own.
   */
  private static double[] onMean(double[] term, RateFit fit) {
    Series series = fit.series().get(0);
    if (series.trend().isExponential()) {
      return term;
    }
    TimeBins months = series.bins();
    double events = series.events();
    double liveDays = months.liveDays();
    return Vectors.tabulate(
        term.length,
        m -> term[m] * events / liveDays * months.live[m] / Math.max(1, fit.expected(0, m)));
  }
}
