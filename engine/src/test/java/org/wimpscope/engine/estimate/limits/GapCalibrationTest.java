package org.wimpscope.engine.estimate.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Vectors;

/**
 * The calibration of the optimum interval. With -Dwimpscope.calibrate=100000 it prints the table of
 * {@link GapCalibration} anew, from that many experiments at the least mean and a tenth of them at
 * the largest.
 */
class GapCalibrationTest {
  /** Signal alone, event by event. */
  private static Gaps draw(double mean, SplittableRandom random) {
    double[] places =
        DoubleStream.iterate(
                random.nextExponential(),
                place -> place < mean,
                place -> place + random.nextExponential())
            .map(place -> place / mean)
            .toArray();
    return new Gaps(places, places, Vectors.tabulate(places.length, i -> 1));
  }

  private static double[] statistics(double mean, int experiments, long seed) {
    return IntStream.range(0, experiments)
        .parallel()
        .mapToDouble(
            i -> draw(mean, new SplittableRandom(seed + i).split()).optimum(mean).chance(mean))
        .sorted()
        .toArray();
  }

  /**
   * Expected: Yellin's own table at 90%, which his Monte Carlo and this one each know to about
   * 0.002.
   */
  @ParameterizedTest
  @CsvSource({"3.00,0.9000", "5.00,0.9292", "9.97,0.9512", "20.09,0.9644", "49.90,0.9755"})
  void theCriticalValueIsYellins(double mean, double published) {
    double least = Gaps.chance(0, mean, mean) * 1.001;
    double critical =
        Roots.between(statistic -> GapCalibration.margin(statistic, mean, 0.1), least, 0.2, 1e-6);
    assertEquals(published, 1 - critical, 0.003);
  }

  /**
   * Expected: the nominal share, in experiments that are drawn apart from the calibration's. At
   * some other means, such as 4.2, all experiments of one count tie, and the share is lower.
   */
  @ParameterizedTest
  @CsvSource({
    "2.5,0.1,6000",
    "5,0.1,6000",
    "7.7,0.05,6000",
    "18,0.3,4000",
    "33,0.1,6000",
    "60,0.1,6000",
    "700,0.1,3000",
    "250,0.015,5000"
  })
  void aTrueSignalIsExcludedAsOftenAsAllowed(double mean, double alpha, int experiments) {
    long excluded =
        IntStream.range(0, experiments)
            .parallel()
            .mapToObj(i -> draw(mean, new SplittableRandom(-i).split()))
            .filter(gaps -> GapCalibration.margin(gaps.optimum(mean).chance(mean), mean, alpha) > 0)
            .count();
    Shares.assertShare(alpha, (double) excluded / experiments, experiments, "excluded");
  }

  /** Expected: e^−μ = 1 − confidence. */
  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.1, 0.05, 0.01})
  void noEventsGiveThePoissonLimit(double alpha) {
    Gaps none = new Gaps(new double[0], new double[0], new double[0]);
    assertEquals(-Math.log(alpha), IntervalLimit.meanExcluded(none, alpha), 1e-5);
  }

  /** Expected: for μ < 2x, Yellin's closed form of the maximum gap is 1 − C0 = e^−x (1 + μ − x). */
  @Test
  void anEmptyGapHasItsExactChance() {
    assertEquals(Math.exp(-4) * 3, Gaps.chance(0, 4, 6), 0.02 * Math.exp(-4) * 3);
  }

  @Test
  @EnabledIfSystemProperty(named = "wimpscope.calibrate", matches = "\\d+")
  void theTableIsWhatItsSimulationGives() {
    double[] means = GapCalibration.MEANS;
    double[][] table = new double[means.length][];
    for (int row = 0; row < means.length; row++) {
      int experiments =
          (int)
              (Integer.getInteger("wimpscope.calibrate")
                  * Math.pow(0.1, row / (means.length - 1.0)));
      double[] sorted = statistics(means[row], experiments, 1_000_000L * (row + 1));
      table[row] =
          Arrays.stream(GapCalibration.SHARES)
              .map(share -> Double.parseDouble(Digits.of(sorted[(int) (share * experiments)], 3)))
              .toArray();
      System.out.println(Arrays.toString(table[row]).replace('[', '{').replace("]", "},"));
    }
    assertThat(GapCalibration.TABLE).isDeepEqualTo(table);
  }
}
