package org.wimpscope.engine.estimate.modulation;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.SolarRate;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.SolarFlux;

/** The three fits of one or more series (trend alone, fixed phase, free phase) and what follows. */
public final class CycleFit {
  /** A WIMP's cycle has a second harmonic, and a B, of about this share of its A. */
  private static final double IMPURITY = 0.03;

  private static final int STEPS_A_PERIOD = 24;
  private static final int MIN_STEPS = 100;
  private static final int MAX_STEPS = 2000;

  /** Counts a live day between two times, in days since 1970, with the trend and the free fit. */
  public record RatePoint(
      double start,
      double end,
      double liveDays,
      double rate,
      double error,
      double trend,
      double fit) {}

  /** The same at a mean phase, in days after the expected peak. */
  public record PhasePoint(double phase, double liveDays, double rate, double error, double fit) {}

  /** The same two curves at one time. */
  public record CurvePoint(double day, double trend, double fit) {}

  private final RateFit trend;
  private final RateFit fixed;
  private final RateFit free;

  private CycleFit(RateFit trend, RateFit fixed, RateFit free) {
    this.trend = trend;
    this.fixed = fixed;
    this.free = free;
  }

  /** One A and B for all the series, each of which must be {@link Series#fittable}. */
  public static Outcome<CycleFit> joint(List<Series> series) {
    return RateFit.all(series, 2)
        .map(fits -> new CycleFit(fits.get(0), fits.get(1), fits.get(2)).refined());
  }

  /**
   * Where the cycle is so clear that a WIMP's second harmonic and lag show, they would leak into A.
   */
  private CycleFit refined() {
    double size = IMPURITY * Math.hypot(free.amplitudes()[0], free.amplitudes()[1]);
    return size * size < free.covariance()[0][0]
        ? this
        : fixed
            .withOvertone(size, false)
            .flatMap(
                atPhase ->
                    free.withOvertone(size, true).map(any -> new CycleFit(trend, atPhase, any)))
            .optional()
            .orElse(this);
  }

  RateFit freePhase() {
    return free;
  }

  RateFit trendAlone() {
    return trend;
  }

  /** A with B = 0, in the unit of the series' scale. */
  public Measurement amplitude() {
    return new Measurement(fixed.amplitudes()[0], Math.sqrt(fixed.covariance()[0][0]));
  }

  /** The share of a true B that the live time and the trend let into that amplitude. */
  public double leakOfSine() {
    double fitted =
        fixed.covariance().length > 1 ? fixed.covariance()[1][1] / free.covariance()[1][1] : 0;
    return (fitted - 1) * free.covariance()[0][1] / free.covariance()[1][1];
  }

  /** The counts a day of the first series that an amplitude of 1 stands for. */
  public double scale() {
    return fixed.series().get(0).scale();
  }

  /** The amplitude in counts a day of the first series. */
  public Measurement perDay() {
    return amplitude().times(scale());
  }

  /** The same at the phase that another fit has found. */
  public Measurement perDayAtPhaseOf(CycleFit other) {
    double[] ab = other.free.amplitudes();
    double[] unit = Vectors.times(ab, 1 / Math.hypot(ab[0], ab[1]));
    return new Measurement(
            Vectors.dot(unit, free.amplitudes()),
            Math.sqrt(Vectors.sandwich(unit, free.covariance(), unit)))
        .times(scale());
  }

  /** The share of the amplitude's error that comes from the first series' solar neutrinos. */
  public double solarShareOfError() {
    SolarRate solar = fixed.series().get(0).solar();
    return solar == null
        ? 0
        : Math.min(1, SolarFlux.AMPLITUDE * solar.rate() * solar.uncertainty() / perDay().error());
  }

  /** The mean of cos ωt over the first series' events, were there no cycle beside the trend. */
  public double meanCosOfTrend() {
    TimeBins bins = free.series().get(0).bins();
    double[] expected = Vectors.tabulate(bins.size(), i -> free.expectedFromTrend(0, i));
    return Vectors.dot(expected, bins.cos) / Vectors.sum(expected);
  }

  /** A over the mean of the trend, with B = 0. */
  public Outcome<Measurement> fraction() {
    return overMeanRate(
        fixed, fixed.amplitudes()[0], Arrays.copyOf(new double[] {1}, fixed.covariance().length));
  }

  /** √(A² + B²) over the mean of the trend, less what noise across the phase adds to it. */
  public Outcome<Measurement> freeFraction() {
    double[] ab = free.amplitudes();
    double size = Math.hypot(ab[0], ab[1]);
    return peakDay()
        .flatMap(
            known ->
                overMeanRate(
                    free,
                    size * Math.sqrt(1 - Math.pow(phaseErrorSine(), 2)),
                    new double[] {ab[0] / size, ab[1] / size}));
  }

  /**
   * An amplitude that lies along a direction in (A, B), as a share of the rate without the cycle.
   */
  private static Outcome<Measurement> overMeanRate(
      RateFit fit, double amplitude, double[] direction) {
    if (fit.series().stream().anyMatch(Series::isResidual)) {
      return Outcome.unavailable(
          "residuals do not give the mean rate, of which the cycle would be a share");
    }
    boolean areCounts = fit.series().stream().allMatch(each -> each.variances() == null);
    double noise = 0;
    double events = 0;
    double exposure = 0;
    double[] cycle = new double[2];
    for (Series each : fit.series()) {
      double weight = each.weight();
      noise += weight * weight * each.noise();
      events += weight * each.events();
      exposure += weight * each.scale() * each.bins().liveDays();
      cycle[0] += weight * each.scale() * Vectors.dot(each.bins().live, each.bins().cos);
      cycle[1] += weight * each.scale() * Vectors.dot(each.bins().live, each.bins().sin);
    }
    // The fit reproduces the number of events N, and an amplitude's covariance with N is itself.
    double steady = events - Vectors.dot(fit.amplitudes(), cycle);
    double perEvent = -amplitude / steady;
    double[] gradient = Vectors.tabulate(direction.length, a -> direction[a] - perEvent * cycle[a]);
    double variance =
        Vectors.sandwich(gradient, fit.covariance(), gradient)
            + perEvent
                * ((areCounts ? 2 * Vectors.dot(gradient, fit.amplitudes()) : 0)
                    + perEvent * noise);
    double scale = exposure / steady;
    return Measurement.of(scale * amplitude, scale * scale * variance);
  }

  /** The free fit's error across its phase, over its amplitude. */
  private double phaseErrorSine() {
    double[] across = {-free.amplitudes()[1], free.amplitudes()[0]};
    return Math.sqrt(Vectors.sandwich(across, free.covariance(), across))
        / Vectors.dot(across, across);
  }

  /** 2 Δln L of the free phase against A = B = 0. */
  public double likelihoodRatio() {
    return Math.max(0, trend.deviance() - free.deviance());
  }

  public double pValue() {
    return Tails.chiSquared(likelihoodRatio(), 2);
  }

  /** The free fit's peak in days since 1 January, between 0 and the period. */
  public Outcome<Measurement> peakDay() {
    Cycle cycle = free.series().get(0).bins().cycle;
    double[] ab = free.amplitudes();
    double sine = phaseErrorSine();
    if (!(sine < 1)) {
      return Outcome.unavailable("the amplitude is within one error of 0, so every phase fits");
    }
    double day = cycle.peakDay() + Math.atan2(ab[1], ab[0]) / cycle.omega();
    double period = cycle.periodDays();
    return Outcome.of(
        new Measurement(day - period * Math.floor(day / period), Math.asin(sine) / cycle.omega()));
  }

  /** The same in days after the expected peak, within half a period of it. */
  public Outcome<Measurement> peakDelay() {
    double[] ab = free.amplitudes();
    double delay = Math.atan2(ab[1], ab[0]) / free.series().get(0).bins().cycle.omega();
    return peakDay().map(day -> new Measurement(delay, day.error()));
  }

  /** The first series' rate against time. */
  public List<RatePoint> rate() {
    return new RateGroups(free).inTime();
  }

  /** The same against the phase; empty unless the period is under four days. */
  public List<PhasePoint> byPhase() {
    return new RateGroups(free).inPhase();
  }

  /** The free fit on a fine grid; empty if there are too many periods to draw. */
  public List<CurvePoint> curve() {
    TimeBins bins = free.series().get(0).bins();
    int steps =
        Math.max(MIN_STEPS, (int) (STEPS_A_PERIOD * bins.spanDays() / bins.cycle.periodDays()));
    return IntStream.rangeClosed(0, steps > MAX_STEPS ? -1 : steps)
        .mapToObj(i -> free.at(bins.first + bins.spanDays() * i / steps))
        .toList();
  }

  /** Pearson's chi2 of the free fit to the first series, sparse groups joined. */
  public Outcome<ChiSquared> goodnessOfFit() {
    return new RateGroups(free).goodnessOfFit();
  }
}
