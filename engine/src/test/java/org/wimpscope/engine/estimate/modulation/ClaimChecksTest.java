package org.wimpscope.engine.estimate.modulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.RandomStreams;

/**
 * Counts in bins of 15 days are drawn from rates that are written out here. Expected: the shares
 * that docs/modulation.md promises, and the state that each fault of the data must give.
 */
class ClaimChecksTest {
  private static final double YEAR = 365.25;
  private static final double MEAN = 1000;
  private static final int EXPERIMENTS = 400;

  private final UniformRandomProvider random = RandomStreams.of(25, 0, 0, 0);

  private static TimeBins bins(double startDay, double years) {
    int count = (int) (years * YEAR / 15);
    long start = Cycle.ANNUAL.peak() + Math.round(startDay * Times.DAY);
    return new TimeBins(
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    List.of(
                        new LiveTime.Period(
                            start + 15 * i * Times.DAY, start + 15 * (i + 1) * Times.DAY, 1)))
            .toList(),
        Cycle.ANNUAL);
  }

  /**
   * The counts of a bin, for a rate a day against the days since the start, and a modulated share.
   */
  private static double[] means(TimeBins bins, DoubleUnaryOperator rate, double share) {
    return Vectors.tabulate(
        bins.size(),
        i -> Quadrature.integrate(rate, 15 * i, 15 * (i + 1), 4) * (1 + share * bins.cos[i]));
  }

  private Series drawn(TimeBins bins, double[] means) {
    double[] counts = Arrays.stream(means).map(mean -> Poisson.draw(mean, random)).toArray();
    return new Series(bins, counts, 0, 1).withTrend(null, List.of());
  }

  private static ModulationClaim claim(Series... all) {
    List<ClaimChecks.Member> members =
        IntStream.range(0, all.length)
            .mapToObj(
                k -> new ClaimChecks.Member("d" + k, JointCycle.ofOne(Outcome.of(all[k])), false))
            .toList();
    return ClaimChecks.judge(CycleFit.joint(List.of(all)).get(), List.of(members));
  }

  private double shareSeen(TimeBins bins, double[] means) {
    return IntStream.range(0, EXPERIMENTS)
            .filter(i -> claim(drawn(bins, means)).state() == ModulationClaim.State.SEEN)
            .count()
        / (double) EXPERIMENTS;
  }

  /** Without the tests, each of these decays fakes a cycle in most experiments at some size. */
  @ParameterizedTest
  @ValueSource(doubles = {2, 3, 6})
  void anUnstatedDecayOfAnySizeIsSeldomSeen(double years) {
    for (double halfLife : new double[] {30, 100}) {
      for (double size = 0.02; size < 3; size *= 2.5) {
        double first = size;
        TimeBins bins = bins(-40, years);
        double[] means = means(bins, day -> MEAN * (1 + first * Math.pow(0.5, day / halfLife)), 0);
        assertThat(shareSeen(bins, means))
            .as("%s days, %s", halfLife, size)
            .isLessThanOrEqualTo(0.02);
      }
    }
  }

  @Test
  void aTrueCycleOfSixSigmaIsSeenOverThreeYearsButNeverOverOne() {
    TimeBins three = bins(100, 3);
    double error =
        CycleFit.joint(List.of(drawn(three, means(three, day -> MEAN, 0))))
            .get()
            .fraction()
            .get()
            .error();
    // A χ² of 36 with two degrees passes 11.8 in 99.6%.
    assertThat(shareSeen(three, means(three, day -> MEAN, 6 * error))).isBetween(0.9, 0.996);

    TimeBins one = bins(100, 1);
    assertThat(claim(drawn(one, means(one, day -> MEAN, 0.05))).reason()).contains("two periods");
  }

  @Test
  void aDriftWithinOneYearIsNoCycle() {
    TimeBins bins = bins(-90, 1);
    double[] means = means(bins, day -> 100 * MEAN * Math.exp(-0.03 * day / YEAR), 0);
    assertThat(CycleFit.joint(List.of(new Series(bins, means, 0, 1))).get().pValue())
        .isLessThan(1e-20);
    assertEquals(
        0,
        CycleFit.joint(List.of(new Series(bins, means, 0, 1).withTrend(null, List.of())))
            .get()
            .likelihoodRatio(),
        1e-3);
  }

  @Test
  void statedDecaysAreFittedExactlyHoweverAlikeTheyAre() {
    TimeBins bins = bins(0, 3);
    double[] decays =
        means(bins, day -> 1e6 * (1 + 5 * Math.pow(0.5, day / 60) + Math.pow(0.5, day / 8145)), 0);
    double[] means = Vectors.tabulate(bins.size(), i -> decays[i] + 15 * 1e4 * bins.cos[i]);
    Series series =
        new Series(bins, means, 0, 1).withTrend(null, List.of(60.0, 8145.0, 8000.0, 1e4, 1e30));
    CycleFit fit = CycleFit.joint(List.of(series)).get();
    assertEquals(1e4, fit.amplitude().value(), 0.01 * fit.amplitude().error());
    assertEquals(0, fit.goodnessOfFit().get().chi2(), 1e-3);
    assertEquals(ModulationClaim.State.SEEN, claim(series).state());
  }

  @Test
  void aCycleInOneOfTwoLikeDetectorsIsUnreliable() {
    TimeBins bins = bins(0, 3);
    Series with = drawn(bins, means(bins, day -> MEAN, 0.02));
    assertThat(claim(with, drawn(bins, means(bins, day -> MEAN, 0))).reason())
        .contains("different cycles");
    assertEquals(
        ModulationClaim.State.SEEN,
        claim(with, drawn(bins, means(bins, day -> MEAN, 0.021))).state());
  }

  @Test
  void aSecondHarmonicIsAllowedOnlyAsSmallAsAWimpHasIt() {
    TimeBins bins = bins(0, 3);
    DoubleFunction<Series> withOvertone =
        share ->
            drawn(
                bins,
                means(
                    bins,
                    day -> 1e6 * (1 + 0.03 * share * Math.cos(4 * Math.PI * day / YEAR)),
                    0.03));
    assertEquals(ModulationClaim.State.SEEN, claim(withOvertone.apply(0.025)).state());
    assertThat(claim(withOvertone.apply(0.5)).reason()).contains("do not fit");
  }

  /** At 5 σ the test of the fit would let most of these pass. */
  @Test
  void residualsFromYearlyMeansOfARisingRateAreUnreliable() {
    TimeBins bins = bins(90, 6);
    Random normal = new Random(7);
    double[] variances = Vectors.tabulate(bins.size(), i -> 1);
    Function<IntToDoubleFunction, Long> seen =
        truth ->
            IntStream.range(0, 200)
                .mapToObj(
                    n ->
                        Vectors.tabulate(
                            bins.size(), i -> truth.applyAsDouble(i) + normal.nextGaussian()))
                .filter(
                    values ->
                        claim(new Series(bins, values, 0, 1, variances)).state()
                            == ModulationClaim.State.SEEN)
                .count();
    assertThat(seen.apply(i -> 1.85 * ((15 * i + 7.5) / YEAR % 1 - 0.5))).isLessThan(30);
    assertThat(seen.apply(i -> 0.7 * bins.cos[i])).isBetween(180L, 200L);
  }
}
