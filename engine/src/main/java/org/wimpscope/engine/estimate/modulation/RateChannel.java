package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Channel;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Parameter;

/**
 * One series' counts: live time × (exp(polynomial) + scale × (A cos + B sin)). A series with normal
 * errors has the polynomial itself.
 *
 * @param parameters A, B, and the polynomial's coefficients
 * @param basis the polynomials, by bin and order
 */
record RateChannel(Series series, List<Parameter> parameters, double[][] basis) implements Channel {
  /** A and B, which all series share. */
  static final List<Parameter> CYCLE =
      List.of(
          Parameter.free("cos", 0, Double.NEGATIVE_INFINITY),
          Parameter.free("sin", 0, Double.NEGATIVE_INFINITY));

  /** Its trend starts level, at the mean rate. */
  static RateChannel of(Series series, int index) {
    double mean = series.events() / series.bins().liveDays();
    double level = series.variances() == null ? Math.log(mean) : mean;
    List<Parameter> parameters = new ArrayList<>(CYCLE);
    for (int order = 0; order <= series.degree(); order++) {
      parameters.add(
          Parameter.free(
              "trend " + index + " " + order, order == 0 ? level : 0, Double.NEGATIVE_INFINITY));
    }
    return new RateChannel(series, parameters, series.bins().trendBasis(series.degree()));
  }

  @Override
  public int bins() {
    return basis.length;
  }

  @Override
  public double @Nullable [] variances() {
    return series.variances();
  }

  /** In counts a day, from the parameters' values and the polynomials at one time. */
  double trend(double[] values, double[] polynomials) {
    double sum = 0;
    for (int order = 0; order < polynomials.length; order++) {
      sum += values[2 + order] * polynomials[order];
    }
    return variances() == null ? Math.exp(sum) : sum;
  }

  @Override
  public void expect(Expectation into) {
    TimeBins bins = series.bins();
    for (int i = 0; i < basis.length; i++) {
      double steady = bins.live[i] * trend(into.values, basis[i]);
      into.slopes[0][i] = bins.live[i] * series.scale() * bins.cos[i];
      into.slopes[1][i] = bins.live[i] * series.scale() * bins.sin[i];
      into.means[i] =
          steady + into.values[0] * into.slopes[0][i] + into.values[1] * into.slopes[1][i];
      for (int order = 0; order < basis[i].length; order++) {
        into.slopes[2 + order][i] = (variances() == null ? steady : bins.live[i]) * basis[i][order];
      }
    }
  }
}
