package org.wimpscope.engine.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** Histograms against the events that they were filled from, and rates against their truth. */
class BinnedObservationsTest {
  private static final Summary NO_ROWS = new Summary(10);
  private static final LimitSettings AT_50 =
      new LimitSettings(List.of(50.0), List.of(), 0.9, Halo.standard(), Wimp.LOCAL_DENSITY);
  private static final Options OPTIONS = new Options(null, 1, Map.of(), false, AT_50);

  /** Each cell's events go to the bins in the shares in which it overlaps them. */
  private static Observation histogram(Observation events, int bins) {
    Cells cells = Cells.of(events.detector());
    double[] below = Vectors.cumulative(events.summary().cellCounts());
    IntToDoubleFunction edge = i -> 5 + 95.0 * i / bins;
    IntToDoubleFunction count =
        i -> Math.rint(Vectors.interpolate(below, cells.position(edge.applyAsDouble(i))));
    return Observation.ofHistogram(
        events.setup(),
        IntStream.range(0, bins)
            .mapToObj(
                i ->
                    new Observation.EnergyBin(
                        edge.applyAsDouble(i),
                        edge.applyAsDouble(i + 1),
                        count.applyAsDouble(i + 1) - count.applyAsDouble(i)))
            .toList(),
        NO_ROWS);
  }

  private static Experiments experiments(double events) {
    return new Experiments(
        Fixtures.scenario(
            RealDetectors.geSi(Uncertainty.NONE), Truth.of(50, Halo.standard()), events, null));
  }

  /** Bins of 0.25 keV, where the resolution is at least 0.73. */
  @ParameterizedTest
  @ValueSource(doubles = {5000, 1e6})
  void fineBinsGiveTheMassOfTheEvents(double size) {
    Experiments experiments = experiments(size);
    for (int i = 0; i < 3; i++) {
      List<Observation> events = experiments.observe(i, false);
      MassEstimate expected = new Estimates(events, OPTIONS).mass().fromShapes().get();
      MassEstimate found =
          new Estimates(events.stream().map(each -> histogram(each, 380)).toList(), OPTIONS)
              .mass()
              .fromShapes()
              .get();
      assertEquals(
          expected.value().get(), found.value().get(), 0.2 * expected.interval68().width() / 2);
    }
  }

  /**
   * Expected: the truth, within three errors, although each bin is far wider than the fit's own
   * would be.
   */
  @Test
  void coarseBinsDoNotBiasTheMassOrSpoilTheFit() {
    Estimates found =
        new Estimates(
            experiments(1e6).observe(0, false).stream().map(each -> histogram(each, 38)).toList(),
            OPTIONS);
    MassEstimate mass = found.mass().fromShapes().get();
    assertEquals(50, mass.value().get(), 3 * mass.interval68().width() / 2);
    assertEquals(
        Verdict.State.ASSUMED,
        new Estimates(List.of(found.observations().get(0)), OPTIONS).signal().verdict().state());
  }

  /**
   * Expected: with one bin, the Poisson limit on 3 events, 6.68 against 2.30 for none. The optimum
   * interval pays a little more.
   */
  @Test
  void noIntervalEndsInsideABin() {
    Setup setup = RealDetectors.setup("Ge-76", 5, 100, Response.IDEAL);
    DoubleUnaryOperator limit =
        count ->
            Analysis.of(
                    List.of(
                        Observation.ofHistogram(
                            setup, List.of(new Observation.EnergyBin(5, 100, count)), NO_ROWS)),
                    OPTIONS)
                .limits()
                .crossSection()
                .get()
                .get(0)
                .limit()
                .value();
    assertThat(2.3026 * limit.applyAsDouble(3) / limit.applyAsDouble(0)).isBetween(6.68, 8.0);
  }

  private static Observation rates(String target, double mean, SplittableRandom random) {
    List<Observation.RateBin> bins = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      long start = Times.startOfYear(2020) + 25L * i * Times.DAY;
      LiveTime.Period period = new LiveTime.Period(start, start + (10 + i % 20) * Times.DAY, 1);
      double error = 0.004 * (1 + i % 3);
      bins.add(
          new Observation.RateBin(
              period,
              mean
                  + 1e-4 * (i - 29.5)
                  + 0.01 * period.meanCos(Cycle.ANNUAL, 1)
                  + error * random.nextGaussian(),
              error));
    }
    return Observation.ofRates(
        Setup.standard(Detector.ideal(target + random.nextInt(), target, 2, 6)), bins, NO_ROWS);
  }

  /** Expected: the nominal share, within three Monte Carlo errors. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.05})
  void theModulationOfRatesCovers(double mean) {
    int experiments = 2000;
    int[] covered = new int[4];
    SplittableRandom random = new SplittableRandom(14);
    for (int i = 0; i < experiments; i++) {
      CycleFit fit =
          new Estimates(List.of(rates("NaI", mean, random)), OPTIONS).cycle().get().fit();
      covered[0] += fit.amplitude().within(1).contains(0.01) ? 1 : 0;
      covered[1] += fit.peakDay().get().within(1).contains(153.5) ? 1 : 0;
      covered[2] += fit.goodnessOfFit().get().pValue() > 0.3173 ? 1 : 0;
      covered[3] += mean > 0 && fit.fraction().get().within(1).contains(0.01 / mean) ? 1 : 0;
      assertEquals(mean > 0, fit.fraction().isKnown());
    }
    for (int k = 0; k < (mean > 0 ? 4 : 3); k++) {
      Shares.assertShare(0.6827, (double) covered[k] / experiments, experiments, "quantity " + k);
    }
  }

  /** Expected: independent measurements of one amplitude add their inverse variances. */
  @Test
  void ratesAndCountsShareAnAmplitude() {
    SplittableRandom random = new SplittableRandom(3);
    Observation residuals = rates("NaI", 0, random);
    Setup setup =
        Setup.standard(
            Detector.ideal("counts", "NaI", 2, 6).withExposure(new Exposure(null, 100.0, null)));
    List<Observation.CountBin> bins =
        residuals.detector().exposure().liveTime().byDay().stream()
            .map(day -> new Observation.CountBin(day, 400))
            .toList();
    Observation counts = Observation.ofCounts(setup, bins, NO_ROWS);
    ToDoubleFunction<List<Observation>> weight =
        some -> Math.pow(new Estimates(some, OPTIONS).cycle().get().amplitude().get().error(), -2);
    assertEquals(
        1,
        (weight.applyAsDouble(List.of(residuals)) + weight.applyAsDouble(List.of(counts)))
            / weight.applyAsDouble(List.of(residuals, counts)),
        0.01);
    JointCycle apart =
        new Estimates(List.of(rates("Ge", 0, random), counts), OPTIONS).cycle().get();
    assertFalse(apart.amplitude().isKnown() || apart.fit().fraction().isKnown());
    assertThat(apart.fit().pValue()).isBetween(0.0, 1e-3);
  }
}
