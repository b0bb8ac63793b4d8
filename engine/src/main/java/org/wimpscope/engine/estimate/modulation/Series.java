package org.wimpscope.engine.estimate.modulation;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.SolarRate;
import org.wimpscope.engine.physics.Cycle;

/**
 * One detector's counts against time.
 *
 * @param scale the counts a day that a unit amplitude stands for
 * @param variances of counts with normal errors; null for Poisson counts
 * @param solar the counts a day from solar neutrinos, whose yearly change is known; null for none
 */
public record Series(
    TimeBins bins,
    double[] counts,
    Trend trend,
    double scale,
    double @Nullable [] variances,
    @Nullable SolarRate solar) {
  /** Below this many events the likelihood ratio is far from a chi2. */
  static final int MIN_EVENTS = 20;

  /** Rates whose mean is fewer errors above 0 than this are taken for residuals. */
  private static final double MIN_MEAN_SIGMAS = 10;

  /** In half-lives: a decay needs bins as narrow as a cycle of this period does. */
  private static final double PERIOD_OF_A_DECAY = 24;

  /** For {@link #joined}: enough for a result, and for a check of one. */
  public static final int FINE = 120;

  public static final int ROUGH = 30;

  /** With the trend exp(polynomial), or the polynomial itself if the errors are normal. */
  public Series(
      TimeBins bins, double[] counts, int degree, double scale, double @Nullable [] variances) {
    this(bins, counts, new Trend(degree, List.of(), variances == null), scale, variances, null);
  }

  /** Of Poisson counts. */
  public Series(TimeBins bins, double[] counts, int degree, double scale) {
    this(bins, counts, degree, scale, null);
  }

  /** Of the trend's polynomial. */
  public int degree() {
    return trend.degree();
  }

  /**
   * With a polynomial and some decays, of half-lives in days. A null degree follows the span, and
   * is 1 beside decays. Only residuals may then go without a slope, since a drift over one period
   * looks like a cycle.
   */
  public Series withTrend(@Nullable Integer degree, List<Double> halfLives) {
    int automatic =
        Math.max(isResidual() ? 0 : 1, halfLives.isEmpty() ? bins.automaticDegree() : 0);
    return with(
        new Trend(
            Math.max(SubtractedMeans.areIn(this) ? 1 : 0, requireNonNullElse(degree, automatic)),
            halfLives,
            variances == null && halfLives.isEmpty()));
  }

  Series with(Trend other) {
    return new Series(bins, counts, other, scale, variances, solar);
  }

  Series with(TimeBins others) {
    return new Series(others, counts, trend, scale, variances, solar);
  }

  public Series with(@Nullable SolarRate perDay) {
    return new Series(bins, counts, trend, scale, variances, perDay);
  }

  /**
   * In bins of at most a period over some steps, where the counts allow it. A fit is then as much
   * faster, and its amplitude moves by 1.8 errors over the steps.
   */
  public Series joined(int steps) {
    double shortest =
        trend.halfLives().isEmpty() ? Double.POSITIVE_INFINITY : trend.halfLives().get(0);
    double days = Math.min(bins.cycle.periodDays(), PERIOD_OF_A_DECAY * shortest) / steps;
    if (variances != null || bins.isFolded() || days < 2) {
      return this;
    }
    TimeBins.Joined wider = bins.joined(days);
    double[] sums = new double[wider.bins().size()];
    for (int i = 0; i < sums.length; i++) {
      for (int bin = wider.firsts()[i]; bin < wider.firsts()[i + 1]; bin++) {
        sums[i] += counts[bin];
      }
    }
    return new Series(wider.bins(), sums, trend, scale, null, solar);
  }

  TrendBasis basis() {
    return bins.basis(trend);
  }

  /** Of the coefficient of one of the trend's terms; infinite if it is free. */
  double errorOf(int term) {
    double share = basis().error(term);
    return trend.isExponential() || Double.isInfinite(share)
        ? share
        : share * events() / bins.liveDays();
  }

  /**
   * With decays of any size beside its trend, for data that are too short to tell those from a
   * cycle.
   */
  public Series withUnknownDecays() {
    double year = Math.max(Cycle.ANNUAL.periodDays(), bins.cycle.periodDays());
    return with(trend.withDecay(year / 6).withDecay(2 * year / 3));
  }

  public double events() {
    return Vectors.sum(counts);
  }

  /** Of a bin's count, if it is expected to be a mean. */
  double variance(int bin, double mean) {
    return variances == null ? mean : variances[bin];
  }

  /** The variance of the sum of all counts. */
  double noise() {
    return variances == null ? events() : Vectors.sum(variances);
  }

  /** Turns its counts into as many events as would be known as well. */
  double weight() {
    return variances == null ? 1 : events() / noise();
  }

  /** True for rates from which their mean was taken, so that a cycle is no share of them. */
  boolean isResidual() {
    return variances != null
        && (events() < MIN_MEAN_SIGMAS * Math.sqrt(noise())
            || 4 * Arrays.stream(counts).filter(count -> count < 0).count() > counts.length);
  }

  public Series withScale(double changed) {
    return new Series(bins, counts, trend, changed, variances, solar);
  }

  /** This series, or the reason why no cycle can be fitted to it. */
  public Outcome<Series> fittable() {
    if (variances == null && events() < MIN_EVENTS) {
      return Outcome.unavailable("fewer than " + MIN_EVENTS + " events with times");
    }
    if (bins.spanDays() < bins.cycle.periodDays() / 4 || bins.size() < basis().freeTerms() + 3) {
      return Outcome.unavailable(
          "the data span too little time: under a quarter of the period, or too few bins");
    }
    return Outcome.of(this);
  }

  /** The length in days of a gap without events that continuous running cannot explain. */
  public OptionalInt implausibleGap() {
    int longest = 0;
    double mostLive = 0;
    double live = 0;
    for (int bin = 0, run = 0; bin < counts.length; bin++) {
      run = counts[bin] > 0 ? 0 : run + 1;
      live = counts[bin] > 0 ? 0 : live + bins.live[bin];
      longest = live > mostLive ? run : longest;
      mostLive = Math.max(mostLive, live);
    }
    double chance =
        Math.min(events(), counts.length) * Math.exp(-events() * mostLive / bins.liveDays());
    return longest > 0 && !bins.isFolded() && chance < ChiSquared.IMPLAUSIBLE
        ? OptionalInt.of(longest)
        : OptionalInt.empty();
  }
}
