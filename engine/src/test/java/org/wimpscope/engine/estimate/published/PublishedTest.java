package org.wimpscope.engine.estimate.published;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.Scatter;
import org.wimpscope.engine.analysis.Analysis;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Instrument;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Fold;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

class PublishedTest {
  private static final Halo FIXED = new Halo.Shifted(220, 231, 0, 700, 0.5, Cycle.ANNUAL);
  private static List<List<Observation>> experiments;

  @BeforeAll
  static void simulate() {
    List<Setup> setups =
        Stream.of("Ge-76", "Si-28")
            .map(target -> Fixtures.setup(target, 2, 80))
            .map(
                each ->
                    new Setup(
                        each.detector(),
                        EnergyBins.linear(2, 80, 4, 10, 2),
                        each.formFactor(),
                        each.cycle()))
            .toList();
    Experiments runner =
        new Experiments(Fixtures.scenario(setups, Truth.of(50, Halo.thesis()), 6000.0, null));
    experiments =
        IntStream.range(0, 1200).parallel().mapToObj(i -> runner.observe(i, true)).toList();
  }

  private static Scatter scatter(BiConsumer<Observation, Scatter> add) {
    Scatter scatter = new Scatter();
    experiments.forEach(each -> add.accept(each.get(0), scatter));
    return scatter;
  }

  private static List<BinSums> sums(Observation observation) {
    return observation.summary().binSums();
  }

  /** Expected: a pure exponential's mean offset in a bin, by quadrature. */
  @ParameterizedTest
  @ValueSource(doubles = {-3, -0.05, -0.0039, -1e-9, 0, 0.0041, 0.4})
  void theSlopeOfAnExponentialComesBack(double slope) {
    double count = Quadrature.integrate(x -> 1e9 * Math.exp(slope * x), -5, 5, 64);
    double[] sums = new double[BinSums.SIZE];
    sums[BinSums.POWER] = count;
    sums[BinSums.POWER + 1] = Quadrature.integrate(x -> 1e9 * x * Math.exp(slope * x), -5, 5, 64);
    double variance =
        Quadrature.integrate(x -> 1e9 * x * x * Math.exp(slope * x), -5, 5, 64) / count
            - Math.pow(sums[1] / count, 2);
    Window window =
        Window.fit(EnergyBins.equal(10, 20, 1, 1), List.of(new BinSums(sums)), 0, 0).get();
    assertEquals(slope, window.slope(), 1e-10);
    assertEquals(1, window.rateAt(12) / (1e9 * Math.exp(slope * -3)), 1e-9);
    assertEquals(1 / variance, window.slopePerMean(), 1e-8 / variance);
  }

  @Test
  void momentCovarianceAgreesWithTheScatter() {
    scatter(
            (each, into) -> {
              PublishedMoments moments = PublishedMoments.of(each.setup(), sums(each), 50).get();
              into.add(
                  moments.moments().stream().mapToDouble(PublishedMoments.Moment::value).toArray(),
                  moments.covariance());
            })
        .assertAgrees("moments");
  }

  @Test
  void slopeErrorsAgreeWithTheScatter() {
    for (int window = 0; window < 5; window++) {
      int index = window;
      scatter(
              (each, into) -> {
                Windows.Slope slope = new Windows(each.setup(), sums(each)).slopes().get(index);
                into.add(new Measurement(slope.slope(), slope.error()));
              })
          .assertAgrees("slope " + window);
    }
  }

  /**
   * The formula holds the normalisation and the shifted points fixed. The test scales out the
   * first, and takes windows narrow enough for the second.
   */
  @Test
  void velocityCovarianceAgreesWithTheScatter() {
    Setup wide = Fixtures.setup("Ge-76", 20, 36);
    Setup setup =
        new Setup(
            wide.detector(), EnergyBins.linear(20, 36, 4, 3, 2), wide.formFactor(), wide.cycle());
    Experiments runner =
        new Experiments(Fixtures.scenario(List.of(setup), Truth.of(50, FIXED), 6000.0, null));
    Scatter scatter = new Scatter();
    for (int i = 0; i < 2000; i++) {
      List<BinSums> sums = sums(runner.observe(i, false).get(0));
      Velocity velocity = new Windows(setup, sums).velocity(50).get();
      double norm = sums.stream().mapToDouble(bin -> bin.get(BinSums.WEIGHT)).sum();
      scatter.add(
          velocity.points().stream().mapToDouble(point -> norm * point.value()).toArray(),
          MatrixUtils.createRealMatrix(velocity.covariance())
              .scalarMultiply(norm * norm)
              .getData());
    }
    scatter.assertAgrees("f1");
  }

  @Test
  void massErrorsAgreeWithTheScatter() {
    for (int variant = 0; variant < 5; variant++) {
      Scatter scatter = new Scatter();
      for (List<Observation> pair : experiments) {
        scatter.add(
            Estimates.publishedMasses(pair, Summary::binSums).get(variant).estimate().get());
      }
      scatter.assertAgrees("mass " + variant);
    }
  }

  @Test
  void modulationErrorsAgreeWithTheScatter() {
    List<Function<PublishedModulation, Measurement>> criteria =
        List.of(
            PublishedModulation::deltaT,
            PublishedModulation::deltaQT,
            PublishedModulation::deltaTSum,
            each -> each.phaseScan().get(4).deltaT(),
            each -> each.phaseScan().get(4).deltaQT(),
            each -> each.eta().get(1).estimate().get(),
            each -> each.eta().get(2).estimate().get());
    List<PublishedModulation> results =
        experiments.stream()
            .map(each -> PublishedModulation.of(each.get(0).setup(), sums(each.get(0))).get())
            .toList();
    for (int i = 0; i < criteria.size(); i++) {
      Scatter scatter = new Scatter();
      results.stream().map(criteria.get(i)).forEach(scatter::add);
      scatter.assertAgrees("criterion " + i);
    }
  }

  /** Expected: Shan Eq. 5.18 to 5.21 and the phase scan, written out over five events. */
  @Test
  void criteriaEqualTheirDefinitions() {
    Setup setup = Fixtures.setup("Ge-76", 2, 80);
    double[] energies = {3, 9, 20, 41, 77};
    long[] times =
        LongStream.of(10, 100, 170, 900, 2000)
            .map(day -> Times.startOfYear(2020) + day * Times.DAY)
            .toArray();
    PublishedModulation result =
        PublishedModulation.of(
                setup, new Fold(new FoldPlan(setup)).accept(energies, times).finish().binSums())
            .get();
    double[] cos =
        Arrays.stream(times).mapToDouble(time -> Math.cos(Cycle.ANNUAL.angle(time))).toArray();
    assertEquals(Vectors.sum(cos), result.deltaTSum().value(), 1e-12);
    assertEquals(Math.sqrt(Vectors.dot(cos, cos)), result.deltaTSum().error(), 1e-12);
    assertEquals(
        (Vectors.dot(energies, cos) / 5 - 30 * Vectors.sum(cos) / 5) / 4,
        result.deltaQT().value(),
        1e-12);
    Cycle newYear = new Cycle(365.25, Times.startOfYear(2000));
    assertEquals(
        Arrays.stream(times).mapToDouble(time -> Math.cos(newYear.angle(time))).sum() / 5,
        result.phaseScan().get(0).deltaT().value(),
        1e-12);
  }

  /** Expected: Shan Eq. 4.65 written out; with F = 1 the threshold term is small and plain. */
  @Test
  void theErrorOnTheErrorFollowsItsFormula() {
    Detector detector = Detector.ideal("d", "Ge-76", 0, 50);
    Setup setup =
        new Setup(detector, EnergyBins.equal(0, 50, 1, 1), FormFactor.Model.NONE, Cycle.ANNUAL);
    double[] q = {1, 4, 9, 16, 25};
    DoubleUnaryOperator sum = power -> Arrays.stream(q).map(each -> Math.pow(each, power)).sum();
    double i0 = sum.applyAsDouble(-0.5);
    double c00 = sum.applyAsDouble(-1) + Math.sqrt(sum.applyAsDouble(-2));
    double c11 = 5 + Math.sqrt(5);
    double c01 = i0 * Math.sqrt(c00 / sum.applyAsDouble(-1) * c11 / 5);
    PublishedMoments.Moment mean =
        PublishedMoments.of(
                setup, new Fold(new FoldPlan(setup)).accept(q, null).finish().binSums(), 50)
            .get()
            .moments()
            .get(1);
    assertEquals(setup.nucleus().alpha(50) * 2 * 5 / i0, mean.value(), 1e-9);
    assertEquals(
        mean.value() * Math.sqrt(c00 / (i0 * i0) + c11 / 25 - 2 * c01 / (5 * i0)),
        mean.errorWithItsError(),
        1e-9);
  }

  /**
   * Expected: 2 I_1/I_0 of the true spectrum, by quadrature. The correction is derived for this
   * ratio.
   */
  @Test
  void theBiasCorrectionRemovesMostOfTheBiasOfSmallExperiments() {
    Setup setup = Fixtures.setup("Si-28", 0.3, 160);
    Experiments runner =
        new Experiments(Fixtures.scenario(List.of(setup), Truth.of(50, FIXED), 30.0, null));
    List<Integrals> all =
        IntStream.range(0, 20_000)
            .parallel()
            .mapToObj(i -> Integrals.of(setup, sums(runner.observe(i, false).get(0)), false).get())
            .toList();
    SpeedDistribution speeds = FIXED.at(0);
    double alpha = setup.nucleus().alpha(50);
    DoubleUnaryOperator integral =
        power ->
            Quadrature.overEnergy(
                q -> Math.pow(q, power) * speeds.eta(alpha * Math.sqrt(q)), 0.3, 160, 200);
    double truth = 2 * integral.applyAsDouble(0) / integral.applyAsDouble(-0.5);
    double bias = all.stream().mapToDouble(each -> each.moment(1)).average().orElseThrow() - truth;
    double correction =
        all.stream().mapToDouble(each -> each.biasCorrection(1)).average().orElseThrow();
    assertThat(bias).isGreaterThan(0.01 * truth);
    assertEquals(-bias, correction, bias / 4);
  }

  @Test
  void anyHandfulOfEventsGivesResultsOrReasons() {
    Random random = new Random(5);
    for (int trial = 0; trial < 150; trial++) {
      List<Observation> observations = new ArrayList<>();
      for (String target : List.of("Ge", "Si-28")) {
        Setup setup = Setup.standard(Detector.ideal(target, target, 0, 100));
        int count = random.nextInt(trial % 3 == 0 ? 200 : 6);
        boolean same = random.nextInt(4) == 0;
        double[] energies =
            Vectors.tabulate(count, i -> same ? 0.0 : 100 * Math.pow(random.nextDouble(), 3));
        long[] times =
            random
                .longs(
                    count,
                    Times.startOfYear(2020),
                    Times.startOfYear(2020) + (same ? 1 : 800 * Times.DAY))
                .toArray();
        observations.add(
            Observation.of(
                new Instrument(setup),
                new Fold(new FoldPlan(setup)).accept(energies, times).finish()));
      }
      Results results =
          Analysis.of(observations, new Options(trial % 2 == 0 ? 30.0 : null, null, Map.of()));
      assertThat(results.toString()).doesNotContain("NaN");
    }
  }
}
