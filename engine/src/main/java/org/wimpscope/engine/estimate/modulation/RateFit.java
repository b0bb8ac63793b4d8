package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Fitter;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Penalty;
import org.wimpscope.engine.physics.SolarFlux;
import org.wimpscope.engine.physics.Times;

/** A fit of some {@link RateChannel}s, with a cycle of up to two terms. */
final class RateFit {
  private static final double TOLERANCE = 1e-6;

  private final List<RateChannel> channels;

  private final Model model;
  private final Fit fit;
  private final double[][] covariance;

  /** By series: the values of its parameters. */
  private final double[][] values;

  private RateFit(List<RateChannel> channels, Model model, Fit fit, double[][] covariance) {
    this.channels = channels;

    this.model = model;
    this.fit = fit;
    this.covariance = covariance;
    values =
        channels.stream()
            .map(
                each ->
                    each.parameters().stream()
                        .mapToDouble(p -> fit.values()[model.indexOf(p)])
                        .toArray())
            .toArray(double[][]::new);
  }

  /** The trend alone, the fit with A, and that with A and B, up to so many terms of the cycle. */
  static Outcome<List<RateFit>> all(List<Series> series, int mostTerms) {
    List<RateChannel> channels = channels(series, 0);
    Model model = new Model(RateChannel.CYCLE, channels, null);
    List<RateFit> fits = new ArrayList<>();
    for (int terms = 0; terms <= mostTerms; terms++) {
      Outcome<RateFit> fit =
          of(
              channels,
              model,
              terms == 0 ? model.stated() : fits.get(terms - 1).fit.values(),
              terms);
      if (!fit.isKnown()) {
        return fit.map(List::of);
      }
      fits.add(fit.get());
    }
    return Outcome.of(fits);
  }

  private static List<RateChannel> channels(List<Series> series, double overtone) {
    return IntStream.range(0, series.size())
        .mapToObj(k -> RateChannel.of(series.get(k), k, overtone))
        .toList();
  }

  /**
   * This fit again with a second harmonic of about some amplitude, and with B free or of about that
   * size.
   */
  Outcome<RateFit> withOvertone(double size, boolean isAtAnyPhase) {
    Parameter sin = RateChannel.CYCLE.get(1);
    List<RateChannel> others = channels(series(), size);
    Model wider =
        new Model(
            List.of(
                RateChannel.CYCLE.get(0),
                isAtAnyPhase ? sin : new Parameter(sin.name(), 0, size, sin.low(), sin.high())),
            others,
            null);
    return of(
        others,
        wider,
        wider.parameters().stream()
            .mapToDouble(each -> model.valueOf(each, fit.values()))
            .toArray(),
        2);
  }

  private static Outcome<RateFit> of(
      List<RateChannel> channels, Model model, double[] start, int terms) {
    Data data =
        model.data(channels.stream().map(each -> each.series().counts()).toArray(double[][]::new));
    Fitter fitter = new Fitter(model, Fitter.Curvature.EXPECTED, TOLERANCE, false);
    Fit fit = fitter.fit(data, start, Penalty.NONE, IntStream.range(terms, 2).toArray());
    if (!fitter.information().isFullRank() || !fit.hasConverged()) {
      return Outcome.unavailable(
          fitter.information().isFullRank()
              ? "the fit of the rate does not converge; try a lower modulation.trend"
              : "the live time cannot tell the cycle from the trend");
    }
    double[][] covariance = new double[terms][];
    for (int a = 0; a < terms; a++) {
      double[] unit = new double[start.length];
      unit[a] = 1;
      covariance[a] = Arrays.copyOf(fitter.information().solve(unit), terms);
    }
    return Outcome.of(new RateFit(channels, model, fit, covariance));
  }

  /** The fitted count of series k in a bin. */
  double expected(int k, int bin) {
    TimeBins bins = channels.get(k).series().bins();
    return expectedFromTrend(k, bin)
        + bins.live[bin] * channels.get(k).cycle(values[k], bin, bins.cos[bin], bins.sin[bin]);
  }

  /** The part of it that is no cycle: the trend, and the change of any solar neutrinos. */
  double expectedFromTrend(int k, int bin) {
    RateChannel channel = channels.get(k);
    return channel.series().bins().live[bin] * channel.trend(values[k], basis(k)[bin])
        + channel.solarSwing(values[k], bin);
  }

  /** The first series' fit at any time, in counts a live day. */
  CycleFit.CurvePoint at(double day) {
    Series first = channels.get(0).series();
    double steady =
        channels.get(0).trend(values[0], first.basis().at(day))
            + channels.get(0).solar(values[0]) * (SolarFlux.around(day, 0) - 1);
    double angle = first.bins().cycle.angle(Math.round(day * Times.DAY));
    return new CycleFit.CurvePoint(
        day,
        steady,
        steady
            + channels
                .get(0)
                .cycle(values[0], first.bins().binAt(day), Math.cos(angle), Math.sin(angle)));
  }

  /** How many parameters of the first series are free. */
  int freeParameters() {
    return (int)
        channels.get(0).parameters().stream().filter(each -> !each.isConstrained()).count();
  }

  /** See {@link RateChannel#strain}, of the first series. */
  double strain() {
    return channels.get(0).strain(values[0]);
  }

  double deviance() {
    return fit.deviance();
  }

  /** A and B. */
  double[] amplitudes() {
    return Arrays.copyOf(fit.values(), 2);
  }

  /** Of the amplitudes that were fitted, with the trends left free. */
  double[][] covariance() {
    return covariance;
  }

  List<Series> series() {
    return channels.stream().map(RateChannel::series).toList();
  }

  double[][] basis(int k) {
    return channels.get(k).basis();
  }
}
