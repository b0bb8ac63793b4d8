package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Channel;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.model.SolarRate;

/**
 * One series' counts: live time × (trend + scale × (A cos + B sin)), and the yearly change of any
 * solar neutrinos.
 *
 * @param parameters A, B, the trend's coefficients, the cycle's further terms, and perhaps the size
 *     of that change
 * @param basis the trend's terms, by bin
 * @param further the terms that the cycle has beside A and B
 */
record RateChannel(Series series, List<Parameter> parameters, double[][] basis, List<Term> further)
    implements Channel {
  /**
   * A harmonic's cosine or sine, times one of the {@link TimeBins#patterns}; or times 1 if that is
   * −1.
   */
  record Term(int harmonic, boolean isSine, int pattern) {
    double at(TimeBins bins, int bin, double cos, double sin) {
      double wave =
          harmonic == 1 ? (isSine ? sin : cos) : isSine ? 2 * cos * sin : cos * cos - sin * sin;
      return pattern < 0 ? wave : wave * bins.ofConditions[bin][pattern];
    }
  }

  /** A and B, which all series share. */
  static final List<Parameter> CYCLE =
      List.of(
          Parameter.free("cos", 0, Double.NEGATIVE_INFINITY),
          Parameter.free("sin", 0, Double.NEGATIVE_INFINITY));

  /** One for all series, since an error of the flux or of a shared response would be. */
  private static final Parameter SOLAR =
      Parameter.unitGaussian("solar neutrinos", Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

  /**
   * Its trend starts level, at the mean rate. It has a second harmonic of about some amplitude,
   * unless that is 0.
   */
  static RateChannel of(Series series, int index, double overtone) {
    double mean = series.events() / series.bins().liveDays();
    double level = series.trend().isExponential() ? Math.log(mean) : mean;
    List<Parameter> parameters = new ArrayList<>(CYCLE);
    for (int order = 0; order < series.basis().terms(); order++) {
      parameters.add(
          new Parameter(
              "trend " + index + " " + order,
              order == 0 ? level : 0,
              series.errorOf(order),
              Double.NEGATIVE_INFINITY,
              Double.POSITIVE_INFINITY));
    }
    List<Term> further = new ArrayList<>();
    for (int pattern :
        IntStream.concat(IntStream.of(-1), Arrays.stream(series.bins().patterns())).toArray()) {
      for (int harmonic = pattern < 0 ? 2 : 1; harmonic <= (overtone > 0 ? 2 : 1); harmonic++) {
        further.addAll(
            List.of(new Term(harmonic, false, pattern), new Term(harmonic, true, pattern)));
      }
    }
    further.forEach(
        term ->
            parameters.add(
                new Parameter(
                    "cycle " + index + " " + term,
                    0,
                    term.harmonic == 1 ? Double.POSITIVE_INFINITY : overtone,
                    Double.NEGATIVE_INFINITY,
                    Double.POSITIVE_INFINITY)));
    if (series.solar() != null) {
      parameters.add(SOLAR);
    }
    return new RateChannel(series, parameters, series.basis().atBins, further);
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

  /** In counts a day: the cycle during a bin, where its cosine and its sine have some values. */
  double cycle(double[] values, int bin, double cos, double sin) {
    double sum = values[0] * cos + values[1] * sin;
    for (int p = 0; p < further.size(); p++) {
      sum += values[2 + basis[bin].length + p] * further.get(p).at(series.bins(), bin, cos, sin);
    }
    return series.scale() * sum;
  }

  /** The χ² of the constraints on the cycle's further terms. */
  double strain(double[] values) {
    return IntStream.range(0, further.size())
        .map(p -> 2 + basis[0].length + p)
        .mapToDouble(at -> Math.pow(values[at] / parameters.get(at).error(), 2))
        .sum();
  }

  /** In counts a day at one astronomical unit; the trend holds these, but not their change. */
  double solar(double[] values) {
    SolarRate solar = series.solar();
    return solar == null
        ? 0
        : solar.rate() * (1 + solar.uncertainty() * values[parameters.size() - 1]);
  }

  /** The counts that this change adds to a bin. */
  double solarSwing(double[] values, int bin) {
    return series.solar() == null
        ? 0
        : solar(values) * series.bins().live[bin] * series.bins().solarSwings.get()[bin];
  }

  @Override
  public void expect(Expectation into) {
    TimeBins bins = series.bins();
    for (int i = 0; i < basis.length; i++) {
      double steady = bins.live[i] * trend(into.values, basis[i]);
      into.slopes[0][i] = bins.live[i] * series.scale() * bins.cos[i];
      into.slopes[1][i] = bins.live[i] * series.scale() * bins.sin[i];
      into.means[i] = steady + bins.live[i] * cycle(into.values, i, bins.cos[i], bins.sin[i]);
      for (int p = 0; p < further.size(); p++) {
        into.slopes[2 + basis[i].length + p][i] =
            bins.live[i] * series.scale() * further.get(p).at(bins, i, bins.cos[i], bins.sin[i]);
      }
      for (int order = 0; order < basis[i].length; order++) {
        into.slopes[2 + order][i] =
            (series.trend().isExponential() ? steady : bins.live[i]) * basis[i][order];
      }
    }
    SolarRate solar = series.solar();
    for (int i = 0; solar != null && i < basis.length; i++) {
      into.means[i] += solarSwing(into.values, i);
      into.slopes[parameters.size() - 1][i] =
          solar.rate() * solar.uncertainty() * bins.live[i] * bins.solarSwings.get()[i];
    }
  }
}
