package org.wimpscope.engine.ensemble;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.math.Tails;

/** The trials of one ID, added up. Sums merge without rounding, and so in any order. */
final class TrialTally {
  /** What is summed; the order is part of the stored format. */
  private enum Sum {
    TRIALS,
    TRUTHS,
    TRUTH,
    VALUES,
    DEVIATION,
    DEVIATION_2,
    PULLS,
    PULL,
    PULL_2,
    PULL_3,
    PULL_4,
    COVERED_68,
    COVERED_95,
    OPEN,
    BELOW_5_PERCENT,
    BEYOND_3_SIGMA,
    BEYOND_5_SIGMA
  }

  /** In a stored tally, this text before the sums says that the estimates follow the errors. */
  private static final String WITH_ESTIMATES = "with estimates";

  /** This one says that the pulls follow those. */
  private static final String WITH_PULLS = "with pulls";

  private static final int MOST_BINS = 40;
  private static final double TAIL_68 = Tails.twoSided(1) / 2;
  private static final int SUMS = Sum.values().length;
  private static final double THREE_SIGMA = Tails.twoSided(3);
  private static final double FIVE_SIGMA = Tails.twoSided(5);

  final boolean isTest;
  private final double[] running = new double[SUMS];
  private final BigDecimal[] merged = new BigDecimal[SUMS];
  private final Quantiles deviations = new Quantiles();
  private final Quantiles errors = new Quantiles();

  /** The estimates themselves. A tally that was stored without them has fewer than deviations. */
  private final Quantiles estimates = new Quantiles();

  private final PullCounts pulls = new PullCounts();

  TrialTally(boolean isTest) {
    this.isTest = isTest;
    Arrays.fill(merged, BigDecimal.ZERO);
  }

  private void add(Sum sum, double value) {
    running[sum.ordinal()] += value;
  }

  private void count(Sum sum, boolean happened) {
    add(sum, happened ? 1 : 0);
  }

  void add(Trial trial) {
    add(Sum.TRIALS, 1);
    if (isTest) {
      count(Sum.VALUES, !Double.isNaN(trial.pValue()));
      count(Sum.BELOW_5_PERCENT, trial.pValue() < 0.05);
      boolean isExcess = trial.id().equals(Trial.EXCESS);
      count(Sum.BEYOND_3_SIGMA, trial.pValue() < (isExcess ? Verdict.EXCESS : THREE_SIGMA));
      count(Sum.BEYOND_5_SIGMA, trial.pValue() < (isExcess ? FIVE_SIGMA / 2 : FIVE_SIGMA));
      return;
    }
    Interval inner = trial.interval68();
    Interval outer = trial.interval95();
    count(Sum.COVERED_68, inner != null && inner.contains(trial.truth()));
    count(Sum.COVERED_95, outer != null && outer.contains(trial.truth()));
    count(Sum.OPEN, inner != null && inner.isOpen());
    if (Double.isFinite(trial.truth())) {
      add(Sum.TRUTHS, 1);
      add(Sum.TRUTH, trial.truth());
    }
    double deviation = trial.value() - trial.truth();
    if (Double.isFinite(deviation * deviation)) {
      add(Sum.VALUES, 1);
      add(Sum.DEVIATION, deviation);
      add(Sum.DEVIATION_2, deviation * deviation);
      deviations.add(deviation);
      estimates.add(trial.value());
      double pull = deviation / trial.error();
      if (Double.isFinite(trial.error()) && Math.abs(pull) < 1e50) {
        errors.add(trial.error());
        pulls.add(pull);
        for (int power = 0; power <= 4; power++) {
          running[Sum.PULLS.ordinal() + power] += Math.pow(pull, power);
        }
      }
    }
  }

  private BigDecimal exact(int sum) {
    return merged[sum].add(new BigDecimal(running[sum]));
  }

  void merge(TrialTally other) {
    Arrays.setAll(merged, sum -> merged[sum].add(other.exact(sum)));
    deviations.merge(other.deviations);
    errors.merge(other.errors);
    estimates.merge(other.estimates);
    pulls.merge(other.pulls);
  }

  private double get(Sum sum) {
    return exact(sum.ordinal()).doubleValue();
  }

  private double share(Sum sum) {
    return get(sum) / get(Sum.TRIALS);
  }

  private double shareError(Sum sum) {
    return Math.sqrt(share(sum) * (1 - share(sum)) / get(Sum.TRIALS));
  }

  private static @Nullable Double orNull(double value) {
    return Double.isFinite(value) ? value : null;
  }

  /** Rounded, so that the mean of equal truths is that truth. */
  private double truth() {
    return get(Sum.TRUTHS) > 0
        ? new BigDecimal(get(Sum.TRUTH) / get(Sum.TRUTHS), new MathContext(12)).doubleValue()
        : Double.NaN;
  }

  EnsembleTally.Performance performance() {
    double truth = truth();
    double values = get(Sum.VALUES);
    double bias = get(Sum.DEVIATION) / values;
    double scatter = Math.sqrt((get(Sum.DEVIATION_2) - values * bias * bias) / (values - 1));
    double halfStep = 0.5 / Math.sqrt(values);
    // Each list is resolved to 0.1% of its entries, so the one with the smaller entries is finer.
    boolean isFar = Math.abs(deviations.at(0.5)) > Math.abs(truth + deviations.at(0.5));
    DoubleUnaryOperator quantile =
        share ->
            !isFar
                ? truth + deviations.at(share)
                : estimates.count() == deviations.count() ? estimates.at(share) : Double.NaN;
    double pulled = get(Sum.PULLS);
    double mean = get(Sum.PULL) / pulled;
    double second = get(Sum.PULL_2) / pulled;
    double variance = second - mean * mean;
    double fourth =
        (get(Sum.PULL_4) - 4 * mean * get(Sum.PULL_3)) / pulled
            + 6 * mean * mean * second
            - 3 * Math.pow(mean, 4);
    return new EnsembleTally.Performance(
        orNull(truth),
        orNull(quantile.applyAsDouble(0.5)),
        orNull(
            (quantile.applyAsDouble(0.5 + halfStep) - quantile.applyAsDouble(0.5 - halfStep)) / 2),
        orNull(bias),
        orNull(scatter / Math.sqrt(values)),
        orNull(scatter),
        orNull(errors.at(0.5)),
        orNull(mean),
        orNull(Math.sqrt(variance * pulled / (pulled - 1))),
        orNull(Math.sqrt((fourth - variance * variance) / (4 * variance * pulled))),
        share(Sum.COVERED_68),
        shareError(Sum.COVERED_68),
        share(Sum.COVERED_95),
        shareError(Sum.COVERED_95),
        share(Sum.OPEN),
        missing());
  }

  /**
   * Where the truth varies, each estimate is moved by as much as its own truth is off their mean.
   */
  Spread spread() {
    double truth = truth();
    Interval band = new Interval(deviations.at(TAIL_68), deviations.at(1 - TAIL_68));
    // The histogram leaves out the tails that open fits draw.
    Interval range =
        new Interval(
            Math.max(deviations.at(0), band.low() - 1.5 * band.width()),
            Math.min(deviations.at(1), band.high() + 1.5 * band.width()));
    List<Spread.Bin> bins = new ArrayList<>();
    if (range.width() > 0) {
      // A bin must hold several of the buckets, which are 0.2% of a deviation wide.
      double finest = 0.01 * Math.max(Math.abs(range.low()), Math.abs(range.high()));
      int size =
          (int)
              Math.max(
                  1,
                  Math.min(
                      Math.min(MOST_BINS, range.width() / finest),
                      Math.sqrt((double) deviations.count())));
      Interval whole = new Interval(range.low(), range.high() + 1e-9 * range.width());
      long[] counts = deviations.histogram(whole, size);
      IntToDoubleFunction edge =
          i ->
              i < 0
                  ? Double.NEGATIVE_INFINITY
                  : i > size
                      ? Double.POSITIVE_INFINITY
                      : truth + whole.low() + whole.width() * i / size;
      for (int i = 0; i < counts.length; i++) {
        bins.add(new Spread.Bin(edge.applyAsDouble(i - 1), edge.applyAsDouble(i), counts[i]));
      }
    }
    boolean hasPulls = pulls.count() > 0;
    return new Spread(
        deviations.count() == 0 ? null : new Interval(truth + band.low(), truth + band.high()),
        hasPulls ? new Interval(pulls.at(TAIL_68), pulls.at(1 - TAIL_68)) : null,
        bins,
        hasPulls ? pulls.bins() : List.of());
  }

  private double missing() {
    return (get(Sum.TRIALS) - get(Sum.VALUES)) / get(Sum.TRIALS);
  }

  /** Of trials whose value is 1 if something happened. */
  Measurement frequency() {
    return new Measurement(share(Sum.DEVIATION), shareError(Sum.DEVIATION));
  }

  /** Of upper limits. */
  LimitFigures.OfLimit limit() {
    DoubleFunction<@Nullable Interval> band =
        tail ->
            estimates.count() == 0
                ? null
                : new Interval(estimates.at(tail), estimates.at(1 - tail));
    return new LimitFigures.OfLimit(
        truth(),
        share(Sum.COVERED_95),
        shareError(Sum.COVERED_95),
        orNull(estimates.at(0.5)),
        band.apply(TAIL_68),
        band.apply(0.025),
        missing());
  }

  EnsembleTally.Power power() {
    Function<Sum, Measurement> measured = sum -> new Measurement(share(sum), shareError(sum));
    return new EnsembleTally.Power(
        measured.apply(Sum.BELOW_5_PERCENT),
        measured.apply(Sum.BEYOND_3_SIGMA),
        measured.apply(Sum.BEYOND_5_SIGMA),
        missing());
  }

  void write(DataOutput out) throws IOException {
    out.writeBoolean(isTest);
    out.writeUTF(WITH_PULLS);
    for (int sum = 0; sum < SUMS; sum++) {
      out.writeUTF(exact(sum).toString());
    }
    deviations.write(out);
    errors.write(out);
    estimates.write(out);
    pulls.write(out);
  }

  static TrialTally read(DataInput in) throws IOException {
    TrialTally tally = new TrialTally(in.readBoolean());
    String first = in.readUTF();
    boolean hasPulls = first.equals(WITH_PULLS);
    boolean hasEstimates = hasPulls || first.equals(WITH_ESTIMATES);
    for (int sum = 0; sum < SUMS; sum++) {
      tally.merged[sum] = new BigDecimal(sum == 0 && !hasEstimates ? first : in.readUTF());
    }
    tally.deviations.read(in);
    tally.errors.read(in);
    if (hasEstimates) {
      tally.estimates.read(in);
    }
    if (hasPulls) {
      tally.pulls.read(in);
    }
    return tally;
  }
}
