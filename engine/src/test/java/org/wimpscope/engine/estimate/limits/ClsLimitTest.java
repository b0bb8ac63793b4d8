package org.wimpscope.engine.estimate.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;

/** Limits on a count in one bin, where they are known exactly. */
class ClsLimitTest {
  /** The exposure's uncertainty is relative, and the background's absolute. */
  private static SignalModel counter(double background, double error, double exposureError) {
    Interpolated bin = Interpolated.fixed(new double[] {1});
    List<Sample.Factor> exposure =
        exposureError > 0
            ? List.of(Sample.Factor.uncertain("exposure", exposureError, 1e-3))
            : List.of();
    List<Sample.Factor> size =
        error > 0 ? List.of(Sample.Factor.uncertain("size", error / background, 0)) : List.of();
    List<Sample> samples =
        List.of(
            new Sample(1, List.of(Sample.Factor.of(Profile.SIGNAL)), bin).times(exposure),
            new Sample(background, size, bin).times(exposure),
            new Sample(0, List.of(), bin));
    return new SignalModel(
        new Model(List.of(Profile.SIGNAL), List.of(new SampleChannel(1, samples)), null), 1);
  }

  private static double[] limits(SignalModel signal, double count) {
    return new ClsLimit(signal, null, 0.9)
        .start(signal.model().data(new double[][] {{count}}), Limit.Wanted.BOTH)
        .tasks()
        .get(0)
        .run();
  }

  /** Where the ratio of two Poisson sums is a tenth, by halving. */
  private static double exact(double background, int count) {
    double low = 0;
    double high = count + 10 * Math.sqrt(count) + 10;
    for (int step = 0; step < 50; step++) {
      double middle = (low + high) / 2;
      double cls =
          new PoissonDistribution(background + middle).cumulativeProbability(count)
              / new PoissonDistribution(background).cumulativeProbability(count);
      low = cls > 0.1 ? middle : low;
      high = cls > 0.1 ? high : middle;
    }
    return low;
  }

  /**
   * Expected: the exact CLs limit. Simulated limits have a Monte Carlo error, and the others next
   * to none.
   */
  @ParameterizedTest
  @CsvSource({
    "0.01,0,0.001",
    "3,0,0.001",
    "0.01,1,0.01",
    "0.01,5,0.02",
    "3,3,0.04",
    "3,8,0.04",
    "20,20,0.06",
    "0.01,100,0.002",
    "100,90,0.02",
    "10000,10100,0.002"
  })
  void aCountHasItsExactLimit(double background, int count, double share) {
    double expected = exact(background, count);
    assertEquals(expected, limits(counter(background, 0, 0), count)[0], share * expected);
  }

  /** Expected: the exact limits of the counts at those quantiles. */
  @ParameterizedTest
  @CsvSource({"4.3,0.06", "10000,0.01"})
  void theBandsAreTheLimitsOfTheBackgroundsQuantiles(double background, double share) {
    double[] found = limits(counter(background, 0, 0), background);
    double[] quantiles = {0.025, 0.1587, 0.5, 0.8413, 0.975};
    for (int i = 0; i < quantiles.length; i++) {
      double expected =
          exact(
              background,
              new PoissonDistribution(background).inverseCumulativeProbability(quantiles[i]));
      assertEquals(
          expected, found[i + 1], (i == 0 ? 3 : 1) * share * expected, "quantile " + quantiles[i]);
    }
  }

  /** Expected: for a normal count as large as its background, CLs is a tenth at 1.645 errors. */
  @Test
  void anUncertainBackgroundAddsToTheError() {
    assertEquals(1.645 * Math.sqrt(1e6 + 4e6), limits(counter(1e6, 2000, 0), 1e6)[0], 10);
  }

  /** Expected: with 10⁹ events only the exposure matters, and may be 1.2816 errors too small. */
  @Test
  void anUncertainExposureDecidesAHugeSignal() {
    assertEquals(1 / (1 - 1.2816 * 0.05), limits(counter(1, 0.2, 0.05), 1e9)[0] / 1e9, 1e-3);
  }

  /**
   * Expected: that of 4 errors too few, z(0.1 Φ(−4)) − 4 = 0.515 errors, however many more are
   * missing.
   */
  @Test
  void aBackgroundThatIsFarTooHighDoesNotMakeTheLimitStronger() {
    assertEquals(0.515 * 1000, limits(counter(1e6, 0, 0), 1e5)[0], 5);
  }

  private static final double[] SHARES = {0.7, 0.3};
  private static final double[] BACKGROUNDS = {0.8, 9};

  /** q̃ of two counts, by a plain search over the signal. */
  private static double statistic(int[] counts, double signal) {
    DoubleUnaryOperator deviance =
        events ->
            IntStream.range(0, 2)
                .mapToDouble(
                    i ->
                        2
                            * (events * SHARES[i]
                                - counts[i] * Math.log(BACKGROUNDS[i] + events * SHARES[i])))
                .sum();
    return deviance.applyAsDouble(signal)
        - IntStream.rangeClosed(0, 50)
            .mapToDouble(i -> deviance.applyAsDouble(signal * i / 50))
            .min()
            .orElseThrow();
  }

  private static double chance(int[] counts, double signal) {
    return IntStream.range(0, 2)
        .mapToDouble(
            i ->
                new PoissonDistribution(null, BACKGROUNDS[i] + signal * SHARES[i], 1e-12, 100)
                    .probability(counts[i]))
        .reduce(1, (a, b) -> a * b);
  }

  /**
   * Expected: the limit of every pair of counts from sums over all pairs, and their quantiles. A
   * nuisance parameter of no effect makes the limit use toys in place of its own enumeration.
   */
  @ParameterizedTest
  @CsvSource({"0,0.025", "1e-6,0.05"})
  void twoBinsHaveTheBandThatEnumerationGives(double uncertainty, double share) {
    List<int[]> all =
        IntStream.range(0, 18 * 34).mapToObj(i -> new int[] {i / 34, i % 34}).toList();
    double[] limits = new double[all.size()];
    for (double signal = 2; signal < 13; signal *= 1.01) {
      double tested = signal;
      double[] q = all.stream().mapToDouble(counts -> statistic(counts, tested)).toArray();
      double[] with = all.stream().mapToDouble(counts -> chance(counts, tested)).toArray();
      double[] without = all.stream().mapToDouble(counts -> chance(counts, 0)).toArray();
      for (int i = 0; i < q.length; i++) {
        double margin = 0;
        for (int j = 0; j < q.length; j++) {
          margin += q[j] >= q[i] - 1e-9 ? with[j] - 0.1 * without[j] : 0;
        }
        limits[i] = margin > 0 ? signal : limits[i];
      }
    }
    List<Sample> samples =
        List.of(
            new Sample(1, List.of(Sample.Factor.of(Profile.SIGNAL)), Interpolated.fixed(SHARES)),
            new Sample(
                1,
                uncertainty > 0
                    ? List.of(Sample.Factor.uncertain("size", uncertainty, 0))
                    : List.of(),
                Interpolated.fixed(BACKGROUNDS)),
            new Sample(0, List.of(), Interpolated.fixed(SHARES)));
    SignalModel model =
        new SignalModel(
            new Model(List.of(Profile.SIGNAL), List.of(new SampleChannel(2, samples)), null), 1);
    double[] found =
        new ClsLimit(model, null, 0.9)
            .start(model.model().data(new double[][] {{0, 13}}), Limit.Wanted.BOTH)
            .tasks()
            .get(0)
            .run();
    assertEquals(1, found[0] / limits[13], share);
    double[] quantiles = {0.025, 0.1587, 0.5, 0.8413, 0.975};
    for (int i = 0; i < quantiles.length; i++) {
      double limit = found[i + 1];
      DoubleUnaryOperator below =
          value ->
              IntStream.range(0, limits.length)
                  .filter(j -> limits[j] <= value)
                  .mapToDouble(j -> chance(all.get(j), 0))
                  .sum();
      assertThat(quantiles[i])
          .isBetween(
              below.applyAsDouble(limit * (1 - share)), below.applyAsDouble(limit * (1 + share)));
    }
  }

  /** Expected: the exact CLs limit, since 0.6 events of uncertainty add little to 24 of signal. */
  @Test
  void toysDoNotTakeASignalForMoreBackground() {
    assertEquals(1, limits(counter(3, 0.6, 0), 24)[0] / exact(3, 24), 0.03);
  }

  /** Expected: the limit with the background known, since a control bin measures it to 1%. */
  @Test
  void toysFollowABackgroundThatTheEventsHaveMeasured() {
    Function<List<Sample.Factor>, double[]> band =
        factors -> {
          double size = factors.isEmpty() ? 1 : 0.4;
          List<Sample> samples =
              List.of(
                  new Sample(
                      1,
                      List.of(Sample.Factor.of(Profile.SIGNAL)),
                      Interpolated.fixed(new double[] {1, 0})),
                  new Sample(size, factors, Interpolated.fixed(new double[] {4.3, 1e4})),
                  new Sample(0, List.of(), Interpolated.fixed(SHARES)));
          SignalModel model =
              new SignalModel(
                  new Model(List.of(Profile.SIGNAL), List.of(new SampleChannel(2, samples)), null),
                  1);
          return new ClsLimit(model, null, 0.9)
              .start(model.model().data(new double[][] {{4, 1e4}}), Limit.Wanted.BOTH)
              .tasks()
              .get(0)
              .run();
        };
    double[] pulled = band.apply(List.of(Sample.Factor.uncertain("size", 0.75, 0)));
    double[] known = band.apply(List.of());
    assertEquals(1, pulled[0] / known[0], 0.08);
    assertEquals(1, pulled[3] / known[3], 0.08);
  }
}
