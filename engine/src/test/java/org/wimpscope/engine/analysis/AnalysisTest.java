package org.wimpscope.engine.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.Scatter;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.PeriodScan;
import org.wimpscope.engine.estimate.speeds.HaloFit;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Maxwellian;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.EventGenerator;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.FoldPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

class AnalysisTest {
  private static final Options FITTED = Options.DEFAULT;

  private static List<Observation> observe(List<Setup> setups, Truth truth, double events) {
    return new Experiments(Fixtures.scenario(setups, truth, events, null)).observe(0, true);
  }

  private static String reason(Outcome<?> outcome) {
    return ((Outcome.Unavailable<?>) outcome).reason();
  }

  @Test
  void aMassNeedsTwoNucleiAndSharedSpeeds() {
    Truth truth = Truth.of(200, Halo.thesis());
    assertThat(
            reason(
                Analysis.of(observe(List.of(Fixtures.setup("Ge-76", 5, 100)), truth, 500), FITTED)
                    .mass()))
        .contains("two different nuclei");
    Results apart =
        Analysis.of(
            observe(
                List.of(Fixtures.setup("Ge-76", 1, 2), Fixtures.setup("Si-28", 50, 100)),
                truth,
                500),
            FITTED);
    assertThat(reason(apart.mass())).contains("share no speeds");
  }

  @Test
  void aCompoundHasSpeedsButNotTheThesissOnes() {
    Results.DetectorResult result =
        Analysis.of(
                observe(List.of(Fixtures.setup("NaI", 5, 50)), Truth.of(50, Halo.thesis()), 5000),
                new Options(50.0, null, Map.of()))
            .detectors()
            .get("NaI");
    Interval range = result.speeds().speedRange().get();
    Measurement mean = result.speeds().moments().get().get("1");
    assertEquals(
        Halo.thesis().average().moment(1, range.low(), range.high()),
        mean.value(),
        3 * mean.error());
    assertThat(reason(result.published().moments())).contains("compound");
    assertTrue(result.modulation().isKnown());
  }

  /**
   * Expected: the true mass, which taking each element as one nucleus would miss by many errors.
   */
  @ParameterizedTest
  @CsvSource({"5e3,matched-speeds", "1e9,folded", "1e12,folded"})
  void naturalElementsAreFoldedOnceTheirIsotopesShow(double events, String method) {
    Results.Mass mass =
        Analysis.of(
                observe(
                    List.of(Fixtures.setup("Xe", 5, 60), Fixtures.setup("Ge", 5, 100)),
                    Truth.of(50, Halo.standard()),
                    events),
                FITTED)
            .mass()
            .get();
    assertEquals(method, mass.method());
    assertEquals(50, mass.estimate().get().value(), 1.5 * mass.interval68().width());
    assertEquals(0, mass.isotopeShift(), 0.05 * mass.interval68().width());
  }

  @Test
  void aForgottenBackgroundFailsTheFitOfTheMass() {
    Setup clean = Fixtures.withExposure(Fixtures.setup("Ge-76", 5, 100), Fixtures.SIX_YEARS, 1.0);
    Setup dirty =
        Fixtures.withResponse(
            clean,
            new Response(
                null, Curve.constant(0.02), Double.POSITIVE_INFINITY, Quenching.none(), 0));
    List<Observation> drawn =
        observe(List.of(dirty, Fixtures.setup("Si-28", 5, 100)), Truth.of(50, Halo.thesis()), 1e5);
    Results results =
        Analysis.of(
            List.of(Observation.of(new Instrument(clean), drawn.get(0).summary()), drawn.get(1)),
            FITTED);
    assertThat(results.warnings()).anyMatch(each -> each.contains("no mass makes"));
  }

  @Test
  void anOutageWithoutALiveTimeIsNoticed() {
    long start = Times.startOfYear(2020);
    LiveTime live =
        new LiveTime(
            List.of(
                new LiveTime.Period(start, start + 300 * Times.DAY, 1),
                new LiveTime.Period(start + 360 * Times.DAY, start + 900 * Times.DAY, 1)));
    Setup setup = Fixtures.withExposure(Fixtures.setup("Ge-76", 5, 100), live, null);
    Summary summary = observe(List.of(setup), Truth.of(50, Halo.thesis()), 9000).get(0).summary();
    Results unaware =
        Analysis.of(
            List.of(
                Observation.of(new Instrument(Fixtures.withExposure(setup, null, null)), summary)),
            FITTED);
    assertThat(unaware.warnings())
        .anyMatch(each -> each.contains("gap of 60 days"))
        .anyMatch(each -> each.contains("do not fit the rate"));
    Results aware = Analysis.of(List.of(Observation.of(new Instrument(setup), summary)), FITTED);
    assertThat(aware.warnings())
        .noneMatch(each -> each.contains("gap") || each.contains("do not fit"));
    assertEquals(
        List.of("2020", "2021", "2022"),
        List.copyOf(aware.detectors().get("Ge-76").years().keySet()));
    assertEquals(306, aware.detectors().get("Ge-76").years().get("2020").liveDays().get(), 1e-9);
  }

  @Test
  void thePeriodScanFindsAnotherPeriod() {
    Truth truth =
        new Truth(
            Wimp.scalar(50, 1e-45), Halo.thesis(), new Truth.Injected(0.1, new Cycle(29.5, 0)));
    PeriodScan scan =
        Analysis.of(observe(List.of(Fixtures.setup("Ge-76", 5, 100)), truth, 15_000), FITTED)
            .modulation()
            .get()
            .periodScan()
            .get();
    assertEquals(29.5, scan.bestPeriodDays(), 0.1);
    assertThat(scan.pValue()).isLessThan(1e-6).isGreaterThan(scan.localPValue());
    // Far out, the chance of a peak falls as √χ² exp(−χ²/2); 3σ and 5σ are 0.0027 and 5.733e-7.
    double[] levels = scan.levels();
    assertEquals(
        0.0027 / 5.733e-7,
        Math.sqrt(levels[1] / levels[2]) * Math.exp((levels[2] - levels[1]) / 2),
        10);
  }

  /** Expected: the fit's own means over a month, and unit area by the trapezoid rule. */
  @Test
  void theCurvesThatAreDrawnAreTheModels() {
    List<Setup> setups = List.of(Fixtures.setup("Ge-76", 5, 100), Fixtures.setup("Si-28", 5, 100));
    Results.DetectorResult ge =
        Analysis.of(observe(setups, Truth.of(50, Halo.thesis()), 100_000), FITTED)
            .detectors()
            .get("Ge-76");
    List<CycleFit.CurvePoint> curve = ge.modulation().get().curve();
    Curve fit =
        new Curve(
            curve.stream().mapToDouble(CycleFit.CurvePoint::day).toArray(),
            curve.stream().mapToDouble(CycleFit.CurvePoint::fit).toArray());
    for (CycleFit.RatePoint month : ge.modulation().get().rate()) {
      assertEquals(month.fit(), fit.at((month.start() + month.end()) / 2), 1e-3 * month.fit());
    }
    double[][] f1 = ge.speeds().halos().get().get("standard").curve();
    double area = 0;
    for (int i = 1; i < f1.length; i++) {
      area += (f1[i][0] - f1[i - 1][0]) * (f1[i][1] + f1[i - 1][1]) / 2;
    }
    assertEquals(1, area, 1e-3);
  }

  /** Expected: exact counts of a known cycle in 60-day bins, integrated by hand. */
  @Test
  void wideBinsAreAveragedNotSampled() {
    Cycle cycle = Cycle.ANNUAL;
    List<Observation.CountBin> bins = new ArrayList<>();
    for (int i = 0; i < 30; i++) {
      long start = Times.startOfYear(2020) + i * 60 * Times.DAY;
      long end = start + 60 * Times.DAY;
      double count =
          0.5
              * 1e7
              * (60
                  + 0.05
                      * (Math.sin(cycle.angle(end)) - Math.sin(cycle.angle(start)))
                      / cycle.omega());
      bins.add(new Observation.CountBin(new LiveTime.Period(start, end, 0.5), Math.round(count)));
    }
    Setup setup = Fixtures.withExposure(Fixtures.setup("NaI", 1, 3), null, 100.0);
    Results.JointModulation fit =
        Analysis.of(List.of(Observation.ofCounts(setup, bins, new Summary(10))), FITTED)
            .modulation()
            .get();
    assertEquals(0.05, fit.fraction().get().value(), 1e-7);
    assertEquals(0.05 * 1e7 / (100 * 2), fit.amplitude().get().value(), 0.01);
    assertEquals(153.5, fit.peakDay().get().value(), 1e-3);
  }

  @Test
  void theHaloFitFindsItsParametersAndRejectsOthers() {
    Halo halo = new Halo.Shifted(200, 260, 0, Double.POSITIVE_INFINITY, 0.5, Cycle.ANNUAL);
    Experiments runner =
        new Experiments(
            Fixtures.scenario(
                List.of(Fixtures.setup("Si-28", 2, 100)), Truth.of(60, halo), 1e6, null));
    Scatter scatter = new Scatter();
    for (int i = 0; i < 300; i++) {
      HaloFit fit =
          HaloFit.of(
                  Speeds.estimate(Estimates.spectra(runner.observe(i, false)), WimpMass.given(60))
                      .get())
              .get();
      double shared = fit.correlation() * fit.v0().error() * fit.earthSpeed().error();
      scatter.add(
          new double[] {fit.v0().value(), fit.earthSpeed().value()},
          new double[][] {
            {Math.pow(fit.v0().error(), 2), shared}, {shared, Math.pow(fit.earthSpeed().error(), 2)}
          });
    }
    scatter.assertAgrees("halo fit");
    assertEquals(200, scatter.mean(0), 0.5);
    assertEquals(260, scatter.mean(1), 0.5);
    Map<String, Results.HaloTest> tests =
        Analysis.of(
                runner.observe(0, true),
                new Options(60.0, null, Map.of("true", halo, "other", Halo.standard())))
            .detectors()
            .get("Si-28")
            .speeds()
            .halos()
            .get();
    assertThat(tests.get("true").estimate().get().pValue()).isGreaterThan(0.01);
    assertThat(tests.get("other").estimate().get().pValue()).isLessThan(1e-9);
  }

  /** Expected: for exp(−Q/Q0), a Gaussian of width σ multiplies the rate by exp(σ²/2Q0²). */
  @Test
  void resolutionSmearsTheSpectrum() {
    Detector detector = Detector.ideal("d", "Ge-76", 20, 40);
    Setup sharp =
        new Setup(detector, EnergyBins.standard(20, 40), FormFactor.Model.NONE, Cycle.ANNUAL);
    Setup blurred =
        Fixtures.withResponse(
            sharp, new Response(null, null, Double.POSITIVE_INFINITY, Quenching.none(), 2));
    ToDoubleFunction<Setup> rate =
        setup ->
            Vectors.sum(
                new DetectorModel(setup)
                    .signal(Wimp.scalar(30, 1e-45), Maxwellian.shifted(220, 0)));
    double scale = Math.pow(220 / sharp.nucleus().alpha(30), 2);
    assertEquals(
        Math.exp(2 / (scale * scale)),
        rate.applyAsDouble(blurred) / rate.applyAsDouble(sharp),
        2e-5);
  }

  /** Expected: the mean energy and the total of the true spectrum, by quadrature. */
  @Test
  void simulatedEventsFollowTheSpectrum() {
    Setup setup = Fixtures.withExposure(Fixtures.setup("NaI", 2, 80), Fixtures.SIX_YEARS, 3e5);
    Truth truth = Truth.of(60, Halo.standard());
    DoubleUnaryOperator spectrum =
        truth
            .wimp()
            .spectrum(setup.detector().target(), setup.formFactor(), truth.halo().average());
    double rate = Quadrature.integrate(spectrum, 2, 80, 40);
    Summary summary =
        new EventGenerator(new EventModel(setup, truth, null))
            .experiment(new FoldPlan(setup), RandomStreams.of(4));
    double expected = rate * 3e5 * 2192;
    assertEquals(expected, summary.events(), 4 * Math.sqrt(expected));
    assertEquals(
        Quadrature.integrate(q -> q * spectrum.applyAsDouble(q), 2, 80, 40) / rate,
        PublishedAnalysis.meanEnergy(setup, summary.binSums()).get(),
        4 * 11 / Math.sqrt(expected));
  }

  /** Expected: the fit without masses, and for each lone target its own detector's amplitude. */
  @Test
  void massesHaveNoSayInTheJointModulationOfDifferentTargets() {
    List<Observation> drawn =
        observe(
            List.of(Fixtures.setup("Ge-76", 2, 100), Fixtures.setup("Si-28", 2, 100)),
            Truth.of(40, Halo.standard()),
            15_000);
    Results.JointModulation without = Analysis.of(drawn, FITTED).modulation().get();
    for (double siliconKg : new double[] {1, 4000}) {
      Results results =
          Analysis.of(
              drawn.stream()
                  .map(
                      each ->
                          Observation.of(
                              new Instrument(
                                  Fixtures.withExposure(
                                      each.setup(),
                                      Fixtures.SIX_YEARS,
                                      each.name().equals("Si-28") ? siliconKg : 1000)),
                              each.summary()))
                  .toList(),
              FITTED);
      Results.JointModulation with = results.modulation().get();
      assertEquals(without.likelihoodRatio(), with.likelihoodRatio(), 1e-6);
      assertEquals(without.fraction().get().value(), with.fraction().get().value(), 1e-9);
      assertThat(reason(with.amplitude())).contains("different targets");
      assertEquals(
          results.detectors().get("Si-28").modulation().get().amplitude(),
          with.groups().get(1).amplitude());
    }
  }
}
