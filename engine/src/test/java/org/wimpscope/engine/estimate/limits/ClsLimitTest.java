package org.wimpscope.engine.estimate.limits;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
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
}
