package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Channel;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Parameter;

/**
 * One series' counts: live time × (trend + scale × (A cos + B sin)).
 *
 * @param parameters A, B, and the trend's coefficients
 * @param basis the trend's terms, by bin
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
    double level = series.trend().isExponential() ? Math.log(mean) : mean;
    List<Parameter> parameters = new ArrayList<>(CYCLE);
    for (int order = 0; order < series.basis().terms(); order++) {
      parameters.add(
          Parameter.free(
              "trend " + index + " " + order, order == 0 ? level : 0, Double.NEGATIVE_INFINITY));
    }
    return new RateChannel(series, parameters, series.basis().atBins);
  }

  @Override
  public int bins() {
    return basis.length;
  }

  @Override
  public double @Nullable [] variances() {
    return series.variances();
  }

  /** In counts a day, from the parameters' values and the trend's terms at one time. */
  double trend(double[] values, double[] terms) {
    double sum = 0;
    for (int order = 0; order < terms.length; order++) {
      sum += values[2 + order] * terms[order];
    }
    return series.trend().isExponential() ? Math.exp(sum) : sum;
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
        into.slopes[2 + order][i] =
            (series.trend().isExponential() ? steady : bins.live[i]) * basis[i][order];
      }
    }
  }
}
