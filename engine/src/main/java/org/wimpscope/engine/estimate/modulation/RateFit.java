package org.wimpscope.engine.estimate.modulation;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;

/**
 * The Poisson likelihood fit of live time × (exp(polynomial) + scale × (A cos + B sin)). A and B
 * are shared; each series has its own trend, which is eliminated block by block, so the cost grows
 * only linearly with the number of detectors. A series with normal errors has the polynomial
 * itself.
 */
final class RateFit {
  private static final int MAX_STEPS = 200;
  private static final double CONVERGED = 1e-6;
  private static final double SHORTEST_STEP = 1e-9;

  private final List<Series> series;
  private final List<double[][]> bases;

  /** 0: the trend alone; 1: with A; 2: with A and B. */
  private final int terms;

  private double[][] trends;
  private double[] amplitudes = new double[2];

  /** exp(polynomial) in counts a day, by series and bin. */
  private double[][] rates;

  private double deviance;
  private double[][] covariance = new double[0][0];

  private RateFit(List<Series> series, List<double[][]> bases, int terms, double[][] trends) {
    this.series = series;
    this.bases = bases;
    this.terms = terms;
    this.trends = trends;
    rates = ratesOf(trends);
    deviance = devianceOf(rates, amplitudes);
  }

  static Outcome<RateFit> trendAlone(List<Series> series) {
    double[][] flat = new double[series.size()][];
    for (int k = 0; k < flat.length; k++) {
      Series each = series.get(k);
      flat[k] = new double[each.degree() + 1];
      double mean = each.events() / each.bins().liveDays();
      flat[k][0] = each.variances() == null ? Math.log(mean) : mean;
    }
    List<double[][]> bases =
        series.stream().map(each -> each.bins().trendBasis(each.degree())).toList();
    return new RateFit(series, bases, 0, flat).converge();
  }

  /** The fit with a cosine (1 term) or a cosine and a sine (2), starting from this one. */
  Outcome<RateFit> withCycle(int cycleTerms) {
    return new RateFit(series, bases, cycleTerms, trends).converge();
  }

  /**
   * Fisher scoring, with steps halved until every expected count is positive and the fit better.
   */
  private Outcome<RateFit> converge() {
    for (int iteration = 0; iteration < MAX_STEPS; iteration++) {
      Step step = step();
      if (step == null) {
        return Outcome.unavailable("the live time cannot tell the cycle from the trend");
      }
      double before = deviance;
      double length = 1;
      while (step.gain > CONVERGED && length > SHORTEST_STEP && !tryStep(step, length)) {
        length /= 2;
      }
      if (before - deviance < CONVERGED) {
        return Outcome.of(this);
      }
    }
    return Outcome.unavailable(
        "the fit of the rate does not converge; try a lower modulation.trend");
  }

  private record Step(double[][] trends, double[] amplitudes, double gain) {}

  private boolean tryStep(Step step, double length) {
    double[][] newTrends = new double[trends.length][];
    for (int k = 0; k < trends.length; k++) {
      double[] old = trends[k];
      double[] change = step.trends[k];
      newTrends[k] = Vectors.tabulate(old.length, p -> old[p] + length * change[p]);
    }
    double[] newAmplitudes =
        Vectors.tabulate(2, a -> a < terms ? amplitudes[a] + length * step.amplitudes[a] : 0);
    double[][] newRates = ratesOf(newTrends);
    double newDeviance = devianceOf(newRates, newAmplitudes);
    if (!(newDeviance < deviance)) {
      return false;
    }
    trends = newTrends;
    amplitudes = newAmplitudes;
    rates = newRates;
    deviance = newDeviance;
    return true;
  }

  private @Nullable Step step() {
    double[][] shared = new double[terms][terms];
    double[] sharedGradient = new double[terms];
    double[][] trendSteps = new double[series.size()][];
    double[][][] responses = new double[series.size()][terms][];
    double gain = 0;
    for (int k = 0; k < series.size(); k++) {
      int own = trends[k].length;
      double[] gradient = new double[own + terms];
      double[][] information = information(k, gradient);
      Cholesky block = new Cholesky(Arrays.copyOf(information, own));
      if (!block.isFullRank()) {
        return null;
      }
      trendSteps[k] = block.solve(Arrays.copyOf(gradient, own));
      gain += Vectors.dot(trendSteps[k], gradient);
      for (int a = 0; a < terms; a++) {
        responses[k][a] = block.solve(Arrays.copyOf(information[own + a], own));
        sharedGradient[a] += gradient[own + a] - Vectors.dot(trendSteps[k], information[own + a]);
        for (int b = 0; b <= a; b++) {
          shared[a][b] +=
              information[own + a][own + b] - Vectors.dot(responses[k][b], information[own + a]);
        }
      }
    }
    Cholesky factors = new Cholesky(shared);
    if (!factors.isFullRank()) {
      return null;
    }
    covariance = factors.inverse();
    double[] amplitudeStep = factors.solve(sharedGradient);
    for (int k = 0; k < series.size(); k++) {
      for (int a = 0; a < terms; a++) {
        for (int p = 0; p < trendSteps[k].length; p++) {
          trendSteps[k][p] -= responses[k][a][p] * amplitudeStep[a];
        }
      }
    }
    return new Step(trendSteps, amplitudeStep, gain + Vectors.dot(amplitudeStep, sharedGradient));
  }

  /** One series' Fisher matrix (lower triangle) and gradient, the trend's terms first. */
  private double[][] information(int k, double[] gradient) {
    Series each = series.get(k);
    TimeBins bins = each.bins();
    int own = trends[k].length;
    double[][] matrix = new double[own + terms][own + terms];
    double[] slope = new double[own + 2];
    for (int i = 0; i < bins.size(); i++) {
      double[] basis = bases.get(k)[i];
      for (int p = 0; p < own; p++) {
        slope[p] = trendSlope(k, i) * basis[p];
      }
      slope[own] = bins.live[i] * each.scale() * bins.cos[i];
      slope[own + 1] = bins.live[i] * each.scale() * bins.sin[i];
      double mean = expected(k, i);
      double inverse = 1 / each.variance(i, mean);
      double residual = (each.counts()[i] - mean) * inverse;
      for (int p = 0; p < own + terms; p++) {
        gradient[p] += residual * slope[p];
        double weighted = slope[p] * inverse;
        for (int q = 0; q <= p; q++) {
          matrix[p][q] += weighted * slope[q];
        }
      }
    }
    return matrix;
  }

  private double[][] ratesOf(double[][] coefficients) {
    double[][] result = new double[series.size()][];
    for (int k = 0; k < result.length; k++) {
      double[][] basis = bases.get(k);
      double[] own = coefficients[k];
      boolean isLinear = series.get(k).variances() != null;
      result[k] =
          Vectors.tabulate(
              basis.length,
              i -> isLinear ? Vectors.dot(own, basis[i]) : Math.exp(Vectors.dot(own, basis[i])));
    }
    return result;
  }

  private static double expected(Series each, int i, double rate, double[] cycle) {
    TimeBins bins = each.bins();
    return bins.live[i] * (rate + each.scale() * (cycle[0] * bins.cos[i] + cycle[1] * bins.sin[i]));
  }

  /** The fitted count of series k in a bin. */
  double expected(int k, int bin) {
    return expected(series.get(k), bin, rates[k][bin], amplitudes);
  }

  /** The first series' fit at any time, in counts a live day. */
  CycleFit.CurvePoint at(double day) {
    Series first = series.get(0);
    double polynomial = Vectors.dot(trends[0], first.bins().basisAt(day, first.degree()));
    double steady = first.variances() != null ? polynomial : Math.exp(polynomial);
    double angle = first.bins().cycle.angle(Math.round(day * Times.DAY));
    return new CycleFit.CurvePoint(
        day,
        steady,
        steady
            + first.scale() * (amplitudes[0] * Math.cos(angle) + amplitudes[1] * Math.sin(angle)));
  }

  /** The trend's part of a fitted count. */
  double expectedFromTrend(int k, int bin) {
    return series.get(k).bins().live[bin] * rates[k][bin];
  }

  /** The change of a bin's count with the value of the trend's polynomial. */
  double trendSlope(int k, int bin) {
    return series.get(k).variances() == null
        ? expectedFromTrend(k, bin)
        : series.get(k).bins().live[bin];
  }

  private double devianceOf(double[][] trendRates, double[] cycle) {
    double sum = 0;
    for (int k = 0; k < series.size(); k++) {
      Series each = series.get(k);
      for (int i = 0; i < each.counts().length; i++) {
        double mean = expected(each, i, trendRates[k][i], cycle);
        double count = each.counts()[i];
        if (each.variances() != null) {
          sum += (count - mean) * (count - mean) / each.variance(i, mean) / 2;
        } else if (mean > 0) {
          sum += mean - count + (count > 0 ? count * Math.log(count / mean) : 0);
        } else {
          return Double.POSITIVE_INFINITY;
        }
      }
    }
    return 2 * sum;
  }

  /** −2 ln L, up to a constant. */
  double deviance() {
    return deviance;
  }

  /** A and B. */
  double[] amplitudes() {
    return amplitudes;
  }

  /** Of the amplitudes that were fitted, with the trends left free. */
  double[][] covariance() {
    return covariance;
  }

  List<Series> series() {
    return series;
  }

  double[][] basis(int k) {
    return bases.get(k);
  }
}
