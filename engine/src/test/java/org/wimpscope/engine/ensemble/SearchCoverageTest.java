package org.wimpscope.engine.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Options;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.LimitSettings;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.predict.Sensitivity;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/**
 * Seeded versions of the ensembles in conf/coverage/limits. Expected: the nominal share, within
 * three Monte Carlo errors on either side, or as far on the safe side as is stated.
 */
class SearchCoverageTest {
  private static final double KG_DAYS = 1000;

  /**
   * With some background events, half of them flat and half falling; none stated if that is
   * negative.
   */
  private static Setup detector(
      String target, double background, double error, Uncertainty uncertainty) {
    List<Background> components =
        List.of(
            new Background(
                "flat", new Background.Rate(Curve.constant(background / 2 / KG_DAYS / 98)), error),
            new Background("edge", new Background.Exponential(10, background / 2), error));
    return RealDetectors.setup(
        target,
        2,
        100,
        RealDetectors.response(
            Quenching.none(),
            Resolution.constant(0),
            background < 0 ? List.of() : components,
            uncertainty));
  }

  private static Scenario scenario(
      List<Setup> setups, Halo halo, double events, Scenario.Group... groups) {
    return new Scenario(
        0,
        setups.stream().map(setup -> new Scenario.Source(setup, events)).toList(),
        Truth.of(30, halo),
        new Options(
            null,
            null,
            Map.of(),
            false,
            new LimitSettings(List.of(), List.of(), 0.9, halo, Wimp.LOCAL_DENSITY)),
        Set.of(groups),
        Scenario.Draw.AUTO,
        13);
  }

  @ParameterizedTest
  @CsvSource({"3,0", "30,0.2", "1e4,0", "1e8,0.2", "1e5,Infinity"})
  @Tag(Shares.LARGE)
  void backgroundAloneSeldomLooksLikeASignal(double background, double error) {
    EnsembleTally tally =
        Fixtures.run(
            scenario(
                List.of(detector("Ge-76", background, error, Uncertainty.NONE)),
                Halo.standard(),
                0,
                Scenario.Group.VERDICT),
            1500);
    Shares.assertFalseAlarms(tally, "excess", 1500);
    Shares.assertShare(Verdict.EXCESS, tally.verdicts().get("excess").value(), 1500, "claims");
    assertEquals(
        tally.verdicts().get("excess").value(),
        tally.tests().get("excess").threeSigma().value(),
        1e-3);
  }

  /**
   * CLs covers more where the background hides the signal, and the optimum interval where cells are
   * full.
   */
  @ParameterizedTest
  @CsvSource({
    "-1,0,5,0.9",
    "-1,0,80,0.9",
    "-1,0,1e8,0.96",
    "-1,0.05,1e6,0.9",
    "3,0,10,0.93",
    "3,0,1e8,0.9",
    "1000,0.05,1e4,0.9"
  })
  @Tag(Shares.LARGE)
  void limitsLieAboveATrueSignal(
      double background, double exposureError, double events, double safeSide) {
    Setup setup =
        detector("Ge-76", background, 0.2, new Uncertainty(exposureError, exposureError / 5));
    LimitFigures limits =
        Fixtures.run(scenario(List.of(setup), Halo.standard(), events, Scenario.Group.LIMITS), 1000)
            .limits();
    Shares.assertShare(0.9, safeSide, limits.combined().coverage(), 1000, "coverage");
  }

  /**
   * The best of three limits at 90% would cover 73%. A step is less than the whole signal, so η̃
   * covers more.
   */
  @Test
  @Tag(Shares.LARGE)
  void theBestOfSeveralDetectorsIsPaidForAndEtaIsBoundedInAStream() {
    List<Setup> setups =
        List.of(
            detector("Ge-76", 3, 0.2, Uncertainty.NONE),
            detector("Si-28", -1, 0, Uncertainty.NONE),
            detector("Ar-40", -1, 0, Uncertainty.NONE));
    EnsembleTally tally =
        Fixtures.run(
            scenario(
                setups, RealDetectors.STREAM, 200, Scenario.Group.LIMITS, Scenario.Group.VERDICT),
            1000);
    Shares.assertShare(0.9, 0.95, tally.limits().combined().coverage(), 1000, "coverage");
    assertThat(tally.limits().eta()).containsKeys("200", "400");
    tally
        .limits()
        .eta()
        .forEach((speed, bound) -> Shares.assertShare(0.9, 1, bound.coverage(), 1000, speed));
    assertThat(tally.limits().eta().get("200").median() / tally.limits().eta().get("200").truth())
        .isBetween(1.0, 2.0);
    assertThat(tally.verdicts().get("inconsistent").value()).isBetween(0.0, 0.01);
  }

  @Test
  @Tag(Shares.LARGE)
  void halfOfTheExperimentsDiscoverTheForecastSignal() {
    Setup setup = detector("Ge-76", 300, 0.2, Uncertainty.NONE);
    LimitSettings settings =
        new LimitSettings(List.of(30.0), List.of(), 0.9, Halo.standard(), Wimp.LOCAL_DENSITY);
    Sensitivity forecast =
        Sensitivity.of(List.of(setup), settings, List.of(1.0), Workers.THREADS).get(0);
    double perCm2 =
        new EventModel(setup, Truth.of(30, Halo.standard()), null).expectedEvents() - 300;
    double events = forecast.discovery3().get() * perCm2 / 1e-45;
    // With few events the forecast errs on the safe side.
    Shares.assertShare(
        0.5,
        0.6,
        Fixtures.run(
                scenario(List.of(setup), Halo.standard(), events, Scenario.Group.VERDICT), 1000)
            .verdicts()
            .get("excess")
            .value(),
        1000,
        "found");
    LimitFigures.OfLimit limits =
        Fixtures.run(scenario(List.of(setup), Halo.standard(), 0, Scenario.Group.LIMITS), 1000)
            .limits()
            .combined();
    assertEquals(1, limits.median() / forecast.limit().get().median(), 0.1);
    assertEquals(1, limits.band68().high() / forecast.limit().get().band68().high(), 0.1);
  }

  /** Whole steps are counted, so the optimum interval covers more where they hold many events. */
  @ParameterizedTest
  @CsvSource({"-1,0.1,30,0.93", "-1,0.1,3000,0.98", "-1,1,1e5,1", "1e4,0.5,1e5,0.9"})
  @Tag(Shares.LARGE)
  void limitsFromRoundedEnergiesCover(
      double background, double step, double events, double safeSide) {
    Setup setup = detector("Ge-76", background, 0.2, Uncertainty.NONE);
    Setup rounded = Fixtures.withResponse(setup, setup.detector().response().withEnergyStep(step));
    LimitFigures limits =
        Fixtures.run(
                scenario(List.of(rounded), Halo.standard(), events, Scenario.Group.LIMITS), 2000)
            .limits();
    Shares.assertShare(0.9, safeSide, limits.combined().coverage(), 2000, "coverage");
  }

  @ParameterizedTest
  @CsvSource({"5000,0.1", "1e8,0.01"})
  @Tag(Shares.LARGE)
  void roundedEnergiesRaiseNoFalseAlarm(double background, double step) {
    Setup setup = detector("Ge-76", background, 0, Uncertainty.NONE);
    Setup rounded = Fixtures.withResponse(setup, setup.detector().response().withEnergyStep(step));
    Shares.assertFalseAlarms(
        Fixtures.run(scenario(List.of(rounded), Halo.standard(), 0, Scenario.Group.VERDICT), 3000),
        "excess",
        3000);
  }

  @ParameterizedTest
  @ValueSource(doubles = {3000, 1e8})
  @Tag(Shares.LARGE)
  void theRegionsHoldTheTruth(double events) {
    Setup setup = detector("Ge-76", 100, 0.2, Uncertainty.NONE);
    Scenario scenario = scenario(List.of(setup), Halo.standard(), events);
    Experiments experiments = new Experiments(scenario);
    double truth =
        scenario.sources().get(0).model(scenario.truth()).densityCrossSection()
            / Wimp.LOCAL_DENSITY;
    List<Regions> all =
        IntStream.range(0, 1000)
            .parallel()
            .mapToObj(
                i ->
                    new Estimates(experiments.observe(i, false), scenario.options())
                        .signal()
                        .regions())
            // The verdict is inconsistent in one of a thousand, which counts as a miss.
            .filter(Objects::nonNull)
            .map(Outcome::get)
            .toList();
    Shares.assertShare(
        0.6827,
        all.stream().filter(each -> holds(each.region68(), truth)).count() / 1000.0,
        1000,
        "68%");
    Shares.assertShare(
        0.95,
        all.stream().filter(each -> holds(each.region95(), truth)).count() / 1000.0,
        1000,
        "95%");
  }

  private static boolean holds(List<Regions.Slice> region, double crossSection) {
    double[] masses = region.stream().mapToDouble(Regions.Slice::mass).toArray();
    Curve low = new Curve(masses, region.stream().mapToDouble(Regions.Slice::low).toArray());
    Curve high = new Curve(masses, region.stream().mapToDouble(Regions.Slice::high).toArray());
    return low.first() <= 30
        && low.last() >= 30
        && low.at(30) <= crossSection
        && high.at(30) >= crossSection;
  }
}
