package org.wimpscope.engine.estimate.modulation;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.inference.Scan;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Harmonics;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * A score test for a cycle of free phase at each of many periods, against the trend alone.
 *
 * @param localPValue of the best period, had it been the only one tried
 * @param pValue the chance of so high a peak anywhere in the range (Davies' bound, in Baluev's
 *     form)
 * @param levels the χ² at which that chance amounts to each of {@link #SIGMAS}
 */
public record PeriodScan(
    double bestPeriodDays,
    @JsonProperty("local_p_value") double localPValue,
    double pValue,
    double[] periodsDays,
    double[] chi2,
    double @Nullable [] levels) {
  /** The significances, in standard deviations, for which `levels` gives the χ². */
  public static final List<Integer> SIGMAS = List.of(2, 3, 5);

  private static final double SHORTEST_DAYS = 10;

  /** Frequencies are this many times closer than 1/span, so that no peak falls between two. */
  private static final int OVERSAMPLING = 8;

  public PeriodScan(
      double bestPeriodDays,
      double localPValue,
      double pValue,
      double[] periodsDays,
      double[] chi2) {
    this(bestPeriodDays, localPValue, pValue, periodsDays, chi2, null);
  }

  /** Scans from 10 days, or three bins if that is longer, to the span. */
  public static Outcome<PeriodScan> of(CycleFit fit) {
    RateFit trend = fit.trendAlone();
    List<Series> series = trend.series();
    List<TimeBins> all = series.stream().map(Series::bins).toList();
    if (all.get(0).cycle.isShort()) {
      return Outcome.unavailable("it is not made beside a period under four days");
    }
    double start = all.stream().mapToDouble(bins -> bins.first).min().orElseThrow();
    double span = all.stream().mapToDouble(bins -> bins.last).max().orElseThrow() - start;
    double widest =
        all.stream()
            .mapToDouble(
                bins ->
                    IntStream.range(0, bins.size())
                        .mapToDouble(i -> bins.ends[i] - bins.starts[i])
                        .average()
                        .orElseThrow())
            .max()
            .orElseThrow();
    double lowest = 1 / span;
    double band = 1 / Math.max(SHORTEST_DAYS, 3 * widest) - lowest;
    if (band < lowest) {
      return Outcome.unavailable("the data span too few bins for a scan");
    }
    double step = lowest / OVERSAMPLING;
    Sums sums = new Sums((int) (band / step) + 1, step, start);
    for (int k = 0; k < all.size(); k++) {
      sums.add(trend, k, series.get(k));
    }
    double[] chi2 = Vectors.tabulate(sums.count, sums::chi2);
    int best = 0;
    for (int f = 1; f < chi2.length; f++) {
      best = chi2[f] > chi2[best] ? f : best;
    }
    DoubleUnaryOperator anywhere =
        peak -> {
          double local = Tails.chiSquared(peak, 2);
          double upcrossings =
              band * Math.sqrt(4 * Math.PI * sums.timeVariance() * peak / 2) * local;
          return local - (1 - local) * Math.expm1(-upcrossings);
        };
    return Outcome.of(
        new PeriodScan(
            1 / (lowest + best * step),
            Tails.chiSquared(chi2[best], 2),
            anywhere.applyAsDouble(chi2[best]),
            Vectors.tabulate(chi2.length, f -> 1 / (lowest + f * step)),
            chi2,
            SIGMAS.stream()
                .mapToDouble(Tails::twoSided)
                .map(p -> Scan.firstCrossing(peak -> p - anywhere.applyAsDouble(peak), 1, 10, 1e-7))
                .toArray()));
  }

  /** The scores of cos and sin and their covariance at each frequency; they add over series. */
  private static final class Sums {
    private final int count;

    private final double step;
    private final double origin;

    /** For each frequency: the two scores, then cos², cos sin and sin². */
    private final double[][] totals;

    private final double[] timeMoments = new double[3];

    Sums(int count, double step, double origin) {
      this.count = count;

      this.step = step;
      this.origin = origin;
      totals = new double[count][5];
    }

    void add(RateFit trend, int k, Series series) {
      TimeBins bins = series.bins();
      int size = bins.size();
      int terms = series.basis().terms();
      double[] weights = new double[size];
      double[] residuals = new double[size];
      double[][] overlaps = new double[terms][size];
      double[][] information = new double[terms][terms];
      for (int i = 0; i < size; i++) {
        double expected = trend.expected(k, i);
        double exposure = bins.live[i] * series.scale();
        double time = bins.times[i] - origin;
        double variance = series.variance(i, expected);
        double slope = series.trend().isExponential() ? expected : bins.live[i];
        weights[i] = exposure * exposure / variance;
        residuals[i] = exposure * (series.counts()[i] - expected) / variance;
        Vectors.addOuter(information, slope * slope / variance, trend.basis(k)[i]);
        for (int p = 0; p < terms; p++) {
          overlaps[p][i] = exposure * slope / variance * trend.basis(k)[i][p];
        }
        for (int power = 0; power < 3; power++) {
          timeMoments[power] += weights[i] * (power == 0 ? 1 : power == 1 ? time : time * time);
        }
      }
      // The frequencies are whole multiples of their step, and squares need twice each.
      Harmonics harmonics =
          new Harmonics(
              Vectors.tabulate(size, i -> 2 * Math.PI * step * (bins.times[i] - origin)),
              2 * (OVERSAMPLING + count));
      Harmonics.Sums scores = harmonics.of(residuals);
      Harmonics.Sums squares = harmonics.of(weights);
      for (int f = 0, order = OVERSAMPLING; f < count; f++, order++) {
        totals[f][0] += scores.cos()[order];
        totals[f][1] += scores.sin()[order];
        totals[f][2] += (squares.cos()[0] + squares.cos()[2 * order]) / 2;
        totals[f][3] += squares.sin()[2 * order] / 2;
        totals[f][4] += (squares.cos()[0] - squares.cos()[2 * order]) / 2;
      }
      // What the trend can absorb is taken off the covariance.
      new Cholesky(information).whitenInPlace(overlaps);
      for (double[] overlap : overlaps) {
        Harmonics.Sums absorbed = harmonics.of(overlap);
        for (int f = 0, order = OVERSAMPLING; f < count; f++, order++) {
          totals[f][2] -= absorbed.cos()[order] * absorbed.cos()[order];
          totals[f][3] -= absorbed.cos()[order] * absorbed.sin()[order];
          totals[f][4] -= absorbed.sin()[order] * absorbed.sin()[order];
        }
      }
    }

    double chi2(int frequency) {
      double[] t = totals[frequency];
      return new Cholesky(new double[][] {{t[2], t[3]}, {t[3], t[4]}})
          .chi2(new double[] {t[0], t[1]});
    }

    double timeVariance() {
      return timeMoments[2] / timeMoments[0] - Math.pow(timeMoments[1] / timeMoments[0], 2);
    }
  }
}
