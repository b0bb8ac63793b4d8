package org.wimpscope.engine.estimate.stability;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.YearMonth;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.estimate.modulation.Trend;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.RandomStreams;

/**
 * Months are drawn from a spectrum that is written out here: a falling continuum, and a line that
 * decays. Expected: the share of false alarms that is promised, and the faults that were put in.
 */
class StabilityTest {
  private static final int MONTHS = 72;
  private static final YearMonth FIRST = YearMonth.of(2020, 1);
  private static final double[] ENERGIES =
      Vectors.tabulate(
          256,
          cell -> Math.pow(Math.sqrt(2) + (cell + 0.5) / 256 * (Math.sqrt(20) - Math.sqrt(2)), 2));

  private final UniformRandomProvider random = RandomStreams.of(26, 0, 0, 0);

  /** By month, a factor on the rate and one on the energies. */
  private record Fault(IntToDoubleFunction rate, IntToDoubleFunction gain) {
    static final Fault NONE = new Fault(month -> 1, month -> 1);
  }

  /** Every seventh month loses most of its days. */
  private static final List<List<LiveTime.Period>> LIVE =
      IntStream.range(0, MONTHS)
          .mapToObj(
              m -> {
                long start = FIRST.plusMonths(m).atDay(1).toEpochDay() * Times.DAY;
                return List.of(
                    new LiveTime.Period(start, start + (m % 7 == 3 ? 4 : 28) * Times.DAY, 1));
              })
          .toList();

  private static final TimeBins TIMES = new TimeBins(LIVE, Cycle.ANNUAL);

  private static double[][] means(double eventsAMonth, Fault fault) {
    double[][] means = new double[MONTHS][];
    Arrays.setAll(
        means,
        m -> {
          double gain = fault.gain.applyAsDouble(m);
          double size =
              eventsAMonth * fault.rate.applyAsDouble(m) * LIVE.get(m).get(0).liveDays() / 28;
          return Vectors.tabulate(
              ENERGIES.length,
              cell -> {
                double energy = ENERGIES[cell] / gain;
                double line =
                    0.2
                        * Math.pow(0.5, m / 60.0)
                        * Math.exp(-Math.pow((energy - 10.4) / 0.2, 2) / 2)
                        / 0.5;
                double season = 1 + 0.02 * Math.cos(Math.PI * (m - 5) / 6);
                return size
                    * (0.13 * season * Math.exp(-energy / 8) + line)
                    * 0.0239
                    * Math.sqrt(ENERGIES[cell])
                    / gain;
              });
        });
    return means;
  }

  private MonthlyCounts drawn(String name, double[][] means) {
    return drawn(name, means, new Trend(means.length < 24 ? 1 : 3, List.of(), true));
  }

  private MonthlyCounts drawn(String name, double[][] means, Trend trend) {
    return new MonthlyCounts(
        Detector.ideal(name, "Ge", 2, 20).withExposure(new Exposure(null, null, 1000.0)),
        IntStream.range(0, means.length).mapToObj(FIRST::plusMonths).toList(),
        means.length == MONTHS ? TIMES : new TimeBins(LIVE.subList(0, means.length), Cycle.ANNUAL),
        Arrays.stream(means)
            .map(month -> Arrays.stream(month).map(mean -> Poisson.draw(mean, random)).toArray())
            .toArray(double[][]::new),
        ENERGIES,
        trend);
  }

  private Stability archive(int detectors, double[][] steady, double[][] first) {
    return Stability.of(
            IntStream.range(0, detectors)
                .mapToObj(k -> drawn("d" + k, k == 0 ? first : steady))
                .toList())
        .get();
  }

  private void assertFirst(
      Fault fault, String window, Stability.Quantity quantity, Stability.Kind kind) {
    List<Stability.Outlier> found =
        archive(10, means(3000, Fault.NONE), means(3000, fault)).outliers();
    assertThat(found.get(0))
        .extracting("detector", "window", "quantity", "kind")
        .containsExactly("d0", window, quantity, kind);
    assertThat(found).allMatch(each -> each.detector().equals("d0")).hasSizeLessThan(4);
  }

  @Test
  void eachFaultIsNamedWithItsDetectorAndMonth() {
    assertFirst(
        new Fault(m -> m == 30 ? 1.16 : 1, m -> 1),
        "2022-07",
        Stability.Quantity.RATE,
        Stability.Kind.MONTH);
    assertFirst(
        new Fault(m -> m == 30 ? 0 : 1, m -> 1),
        "2022-07",
        Stability.Quantity.RATE,
        Stability.Kind.MONTH);
    assertFirst(
        new Fault(m -> m >= 40 ? 0.85 : 1, m -> 1),
        "2023-05",
        Stability.Quantity.RATE,
        Stability.Kind.STEP);
    assertFirst(
        new Fault(m -> 1, m -> m == 12 ? 1.03 : 1),
        "2021-01",
        Stability.Quantity.GAIN,
        Stability.Kind.MONTH);
    assertFirst(
        new Fault(m -> 1, m -> m >= 40 ? 0.97 : 1),
        "2023-05",
        Stability.Quantity.GAIN,
        Stability.Kind.STEP);
    assertFirst(new Fault(m -> 1.3, m -> 1), "all", Stability.Quantity.RATE, Stability.Kind.PEERS);
    assertFirst(new Fault(m -> 1, m -> 1.03), "all", Stability.Quantity.GAIN, Stability.Kind.PEERS);
  }

  /** With few months the trend bends towards the last, and away from the one before it. */
  @Test
  void aBadLastMonthIsNotBlamedOnItsNeighbour() {
    for (int months = 14; months < 20; months++) {
      double[][] means = Arrays.copyOf(means(1000, Fault.NONE), months);
      for (int cell = 0; cell < 20; cell++) {
        means[months - 1][cell] *= 5;
      }
      assertThat(Stability.of(List.of(drawn("d", means))).get().outliers())
          .extracting(Stability.Outlier::window)
          .containsExactly(FIRST.plusMonths(months - 1).toString());
    }
  }

  /** The mean energy then follows the line's share of the events, which is no exponential. */
  @Test
  void aStrongLineOfStatedHalfLifeIsNoChangeOfGain() {
    double halfLife = 270;
    double[][] means = new double[MONTHS][];
    Arrays.setAll(
        means,
        m -> {
          LiveTime.Period live = LIVE.get(m).get(0);
          double middle =
              (live.start() + live.end()) / 2.0 / Times.DAY - FIRST.atDay(1).toEpochDay();
          double line = 30 * Math.pow(0.5, middle / halfLife);
          return Vectors.tabulate(
              ENERGIES.length,
              cell ->
                  20
                      * live.liveDays()
                      * (1 + line * Math.exp(-Math.pow((ENERGIES[cell] - 4) / 0.5, 2) / 2)));
        });
    assertThat(
            Stability.of(List.of(drawn("d", means, new Trend(0, List.of(halfLife), false))))
                .get()
                .outliers())
        .isEmpty();
  }

  @Test
  void peersThatAllDifferAreNotFlagged() {
    Random sizes = new Random(1);
    List<MonthlyCounts> all =
        IntStream.range(0, 8)
            .mapToObj(
                k -> drawn("d" + k, means(3000 * Math.exp(0.3 * sizes.nextGaussian()), Fault.NONE)))
            .toList();
    assertThat(Stability.of(all).get().outliers()).isEmpty();
  }

  /** The tests overlap and round towards caution, so p < 0.2 is rarer than that; but not by far. */
  @ParameterizedTest
  @ValueSource(doubles = {15, 300, 1e5})
  @Tag(Shares.LARGE)
  void steadyArchivesAreSeldomFlagged(double eventsAMonth) {
    double[][] steady = means(eventsAMonth, Fault.NONE);
    List<Stability> all =
        IntStream.range(0, 500).mapToObj(n -> archive(5, steady, steady)).toList();
    assertThat(all.stream().filter(each -> !each.outliers().isEmpty()).count())
        .isLessThanOrEqualTo(10);
    assertThat(all.stream().filter(each -> each.pValue() < 0.2).count()).isBetween(10L, 127L);
  }
}
