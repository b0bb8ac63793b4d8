package org.wimpscope.engine.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/**
 * Seeded versions of the ensembles in conf/coverage. Expected: the nominal coverage, within three
 * Monte Carlo errors on either side.
 */
class CoverageTest {
  private static final Halo STREAM = new Halo.WithStream(Halo.thesis(), 0.2, 400, 25);
  private static final List<Setup> GE_SI =
      List.of(Fixtures.setup("Ge-76", 5, 100), Fixtures.setup("Si-28", 5, 100));
  private static final Map<String, List<Setup>> SETUPS =
      Map.of(
          "ge-si", GE_SI,
          "xe-ar", List.of(Fixtures.setup("Xe-131", 5, 200), Fixtures.setup("Ar-40", 5, 200)),
          "three",
              List.of(
                  Fixtures.setup("Xe-131", 3, 60),
                  Fixtures.setup("Ge-76", 5, 100),
                  Fixtures.setup("Si-28", 7, 150)));

  private static LiveTime summerOutages() {
    return new LiveTime(
        IntStream.range(2020, 2026)
            .boxed()
            .flatMap(
                year ->
                    Stream.of(
                        new LiveTime.Period(
                            Times.startOfYear(year),
                            Times.startOfYear(year) + 120 * Times.DAY + Times.DAY / 3,
                            1),
                        new LiveTime.Period(
                            Times.startOfYear(year) + 195 * Times.DAY,
                            Times.startOfYear(year + 1),
                            0.8)))
            .toList());
  }

  private static Setup decayingBackground() {
    return Fixtures.withResponse(
        Fixtures.withExposure(GE_SI.get(0), summerOutages(), 1.0),
        new Response(null, Curve.constant(0.03), 700, Quenching.none(), 0));
  }

  @ParameterizedTest
  @CsvSource({
    "ge-si,25,20,false,2000",
    "ge-si,25,100,false,2000",
    "ge-si,250,50,true,2000",
    "ge-si,5000,100,false,1000",
    "ge-si,1e9,20,false,1000",
    "xe-ar,25,50,true,2000",
    "xe-ar,1e6,100,false,1000",
    "three,250,100,false,2000",
    "three,1e9,50,true,1000"
  })
  @Tag(Shares.LARGE)
  void theMassCovers(String setups, double events, double mass, boolean stream, int experiments) {
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(
                SETUPS.get(setups),
                Truth.of(mass, stream ? STREAM : Halo.thesis()),
                events,
                null,
                Scenario.Group.MASS),
            experiments);
    if (events > 250) {
      Shares.assertCovers(tally, "mass", experiments);
      Shares.assertFalseAlarms(tally, "mass.goodness_of_fit", experiments);
      return;
    }
    // With few events the wider interval and the test of the fit are cautious; see
    // docs/validation.md.
    EnsembleTally.Performance found = tally.estimators().get("mass");
    Shares.assertShare(0.6827, found.coverage68(), experiments, "68%");
    Shares.assertShare(0.95, 0.97, found.coverage95(), experiments, "95%");
    Shares.assertShare(
        0.05,
        0.01,
        tally.tests().get("mass.goodness_of_fit").fivePercent().value(),
        experiments,
        "false alarms");
  }

  @ParameterizedTest
  @CsvSource({"700,1000,1500", "7e5,1e6,1000"})
  @Tag(Shares.LARGE)
  void theMassCoversWithEfficiencyQuenchingAndBackground(
      double signal, double kgDays, int experiments) {
    Curve efficiency =
        new Curve(new double[] {0, 2, 4, 8, 60}, new double[] {0.05, 0.4, 0.75, 0.9, 0.8});
    List<Setup> setups = new ArrayList<>();
    Map.of("Ge-76", new Quenching.Lindhard(), "Si-28", new Quenching.Constant(0.3))
        .entrySet()
        .stream()
        .sorted(Map.Entry.comparingByKey())
        .forEach(
            each ->
                setups.add(
                    Fixtures.withResponse(
                        Fixtures.withExposure(
                            Fixtures.setup(each.getKey(), 1, 31),
                            Fixtures.SIX_YEARS,
                            kgDays / Fixtures.SIX_YEARS.liveDays()),
                        new Response(
                            efficiency,
                            Curve.constant(0.01),
                            Double.POSITIVE_INFINITY,
                            each.getValue(),
                            0))));
    Shares.assertCovers(
        Fixtures.run(
            Fixtures.scenario(
                setups, Truth.of(50, Halo.standard()), signal, null, Scenario.Group.MASS),
            experiments),
        "mass",
        experiments);
  }

  @ParameterizedTest
  @CsvSource({"5000,true,1000", "5000,false,1000", "1e9,true,1000"})
  @Tag(Shares.LARGE)
  void momentsAndPointsCover(double events, boolean given, int experiments) {
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(
                GE_SI,
                Truth.of(50, Halo.thesis()),
                events,
                given ? 50.0 : null,
                Scenario.Group.SPEEDS),
            experiments);
    for (String id : List.of("moments.-1", "moments.1", "moments.2", "velocity")) {
      Shares.assertCovers(tally, "Ge-76." + id, experiments);
      Shares.assertCovers(tally, "Si-28." + id, experiments);
    }
    // The chi2 uses the off-diagonal covariances.
    Shares.assertFalseAlarms(tally, "Si-28.velocity.goodness_of_fit", experiments);
  }

  @ParameterizedTest
  @ValueSource(doubles = {20, 100})
  @Tag(Shares.LARGE)
  void momentsAndPointsCoverAt250Events(double mass) {
    Fixtures.run(
            Fixtures.scenario(
                GE_SI, Truth.of(mass, Halo.thesis()), 250.0, mass, Scenario.Group.SPEEDS),
            1500)
        .estimators()
        .forEach((id, each) -> Shares.assertShare(0.6827, 0.75, each.coverage68(), 1500, id));
  }

  @Test
  @Tag(Shares.LARGE)
  void detectorsOfOneTargetPool() {
    Setup second = Fixtures.setup("Ge-76", 8, 100);
    Detector other = second.detector();
    second =
        second.withDetector(
            new Detector("other", other.target(), 8, 100, other.response(), other.exposure()));
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(
                List.of(GE_SI.get(0), second),
                Truth.of(50, Halo.thesis()),
                1e5,
                50.0,
                Scenario.Group.SPEEDS),
            1000);
    Shares.assertCovers(tally, "targets.Ge-76.moments.1", 1000);
    // At best the pool has twice the events.
    assertThat(
            tally.estimators().get("targets.Ge-76.moments.1").typicalError()
                / tally.estimators().get("other.moments.1").typicalError())
        .isBetween(Math.sqrt(0.5), 0.85);
  }

  @Test
  @Tag(Shares.LARGE)
  void theCrossSectionComesBackWhereTheThresholdIsNegligible() {
    List<Setup> setups =
        Stream.of("Ge-76", "Si-28")
            .map(
                target ->
                    Fixtures.withExposure(
                        Fixtures.setup(target, 0.05, 200), Fixtures.SIX_YEARS, 2e4))
            .toList();
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(
                setups, Truth.of(40, Halo.standard()), null, null, Scenario.Group.CROSS_SECTION),
            1000);
    assertEquals(0.3e-45, tally.estimators().get("Ge-76.density_cross_section").truth(), 1e-55);
    Shares.assertCovers(tally, "Ge-76.density_cross_section", 1000);
    Shares.assertCovers(tally, "Si-28.density_cross_section", 1000);
  }

  @Test
  void outagesAndADecayingBackgroundRaiseNoFalseAlarm() {
    Truth steady = new Truth(Wimp.scalar(50, 1e-45), Halo.thesis(), Truth.Injected.NONE);
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(
                List.of(decayingBackground()),
                steady,
                1000.0,
                50.0,
                Scenario.Group.MODULATION,
                Scenario.Group.PUBLISHED),
            2000);
    Shares.assertFalseAlarms(tally, "modulation", 2000);
    assertThat(tally.tests().get("Ge-76.published.modulation").fivePercent().value())
        .isGreaterThan(0.9);
  }

  @Test
  void thePeriodScanAllowsForItsTrials() {
    LiveTime twoYears = LiveTime.continuous(Times.startOfYear(2020), Times.startOfYear(2022));
    Truth steady = new Truth(Wimp.scalar(50, 1e-45), Halo.thesis(), Truth.Injected.NONE);
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(
                List.of(Fixtures.withExposure(GE_SI.get(0), twoYears, null)),
                steady,
                3000.0,
                null,
                Scenario.Group.PERIOD_SCAN),
            1000);
    Shares.assertFalseAlarms(tally, "modulation.period_scan", 1000);
  }

  @Test
  void anInjectedAmplitudeAndPhaseComeBack() {
    Truth truth =
        new Truth(
            Wimp.scalar(50, 1e-45),
            Halo.thesis(),
            new Truth.Injected(0.1, new Cycle(365.25, Cycle.ANNUAL.peak() + 20 * Times.DAY)));
    Setup gaps = Fixtures.withExposure(GE_SI.get(0), summerOutages(), 2.0);
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(List.of(gaps), truth, 1e5, null, Scenario.Group.MODULATION), 1000);
    assertEquals(
        0.1 * Math.cos(2 * Math.PI * 20 / 365.25),
        tally.estimators().get("Ge-76.modulation.fraction").truth(),
        1e-9);
    assertEquals(173.5, tally.estimators().get("Ge-76.modulation.peak_day").truth(), 1e-6);
    for (String id :
        List.of(
            "Ge-76.modulation.free_fraction",
            "Ge-76.modulation.peak_day",
            "Ge-76.modulation.eta.2")) {
      Shares.assertCovers(tally, id, 1000);
      assertEquals(
          0, tally.estimators().get(id).bias(), 3 * tally.estimators().get(id).biasError(), id);
    }
    assertEquals(1, tally.tests().get("modulation").fiveSigma().value());
  }

  @Test
  @Tag(Shares.LARGE)
  void theHalosOwnModulationComesBackFromABillionEvents() {
    EnsembleTally tally =
        Fixtures.run(
            Fixtures.scenario(
                List.of(Fixtures.withExposure(GE_SI.get(0), Fixtures.SIX_YEARS, 10.0)),
                Truth.of(30, Halo.thesis()),
                1e9,
                null,
                Scenario.Group.MODULATION),
            1000);
    Shares.assertCovers(tally, "Ge-76.modulation.fraction", 1000);
    Shares.assertCovers(tally, "modulation.amplitude", 1000);
  }

  /** Expected: each way is the other's reference. */
  @Test
  @Tag(Shares.LARGE)
  void drawingCountsAgreesWithDrawingEvents() {
    Scenario base =
        Fixtures.scenario(
            GE_SI,
            Truth.of(40, Halo.thesis()),
            10_000.0,
            40.0,
            Scenario.Group.MASS,
            Scenario.Group.SPEEDS,
            Scenario.Group.MODULATION,
            Scenario.Group.PUBLISHED);
    List<Map<String, EnsembleTally.Performance>> ways =
        Stream.of(Scenario.Draw.EVENTS, Scenario.Draw.COUNTS)
            .map(
                draw ->
                    Fixtures.run(
                            new Scenario(
                                0,
                                base.sources(),
                                base.truth(),
                                new Options(40.0, 0, Map.of()),
                                base.groups(),
                                draw,
                                7),
                            600)
                        .estimators())
            .toList();
    for (String id :
        List.of(
            "mass",
            "published.mass",
            "Ge-76.moments.1",
            "Ge-76.published.moments.2",
            "Ge-76.modulation.fraction",
            "Ge-76.modulation.eta.3",
            "Ge-76.published.modulation.delta_t")) {
      EnsembleTally.Performance a = ways.get(0).get(id);
      EnsembleTally.Performance b = ways.get(1).get(id);
      assertEquals(a.bias(), b.bias(), 3.5 * Math.hypot(a.biasError(), b.biasError()), id);
      assertEquals(1, a.scatter() / b.scatter(), 3.5 / Math.sqrt(600), id);
      assertEquals(1, a.typicalError() / b.typicalError(), 0.03, id);
    }
  }

  /** Expected: Shan Eq. D.39 over Shan Eq. D.40, and unit pulls for the thesis's error formulas. */
  @Test
  @Tag(Shares.LARGE)
  void earlierEstimatorsScatterAsTheThesisSays() {
    Setup setup = Fixtures.setup("Ge-76", 2, 62);
    setup =
        new Setup(
            setup.detector(), EnergyBins.equal(2, 62, 10, 1), setup.formFactor(), setup.cycle());
    Map<String, EnsembleTally.Performance> all =
        Fixtures.run(
                Fixtures.scenario(
                    List.of(setup),
                    Truth.of(100, Halo.thesis()),
                    5000.0,
                    100.0,
                    Scenario.Group.EARLIER),
                2500)
            .estimators();
    assertEquals(
        Math.sqrt(0.75),
        all.get("Ge-76.earlier.slope_from_mean.3").scatter()
            / all.get("Ge-76.earlier.slope_from_halves.3").scatter(),
        0.03);
    // The error formulas are of first order; the fits' normalisation is too noisy for that at
    // 5,000.
    Map<String, EnsembleTally.Performance> large =
        Fixtures.run(
                Fixtures.scenario(
                    List.of(setup),
                    Truth.of(100, Halo.thesis()),
                    5e5,
                    100.0,
                    Scenario.Group.EARLIER),
                1000)
            .estimators();
    for (String id :
        List.of(
            "slope_from_halves.3",
            "slope_from_mean.3",
            "average_log_slope.1",
            "average_log_slope.3",
            "velocity_at_centre.1",
            "velocity_at_centre.3",
            "velocity_from_differences.3",
            "velocity_from_log_slope.3",
            "velocity_of_fits.3",
            "moment_of_fits.1")) {
      assertEquals(1, large.get("Ge-76.earlier." + id).pullWidth(), 0.1, id);
    }
    assertEquals(0, all.get("Ge-76.earlier.slope_from_mean.3").pullMean(), 0.1);
    assertEquals(0, all.get("Ge-76.earlier.average_log_slope.3").pullMean(), 0.1);
  }
}
