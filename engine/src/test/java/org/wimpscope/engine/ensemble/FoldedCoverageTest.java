package org.wimpscope.engine.ensemble;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/**
 * Seeded versions of the ensembles in conf/coverage/folded. Expected: the nominal coverage, within
 * three Monte Carlo errors on either side.
 */
class FoldedCoverageTest {
  private static final int EXPERIMENTS = 1000;

  private static EnsembleTally run(
      List<Setup> setups, Truth truth, double events, Double givenMass, Scenario.Group... groups) {
    return Fixtures.run(Fixtures.scenario(setups, truth, events, givenMass, groups), EXPERIMENTS);
  }

  @ParameterizedTest
  @CsvSource({
    "ge-si,25,50",
    "ge-si,5000,20",
    "ge-si,1e9,100",
    "three,250,50",
    "three,1e6,20",
    "uncertain,5000,50"
  })
  @Tag(Shares.LARGE)
  void bothMassesCover(String set, double events, double mass) {
    boolean isThree = set.equals("three");
    List<Setup> setups =
        isThree
            ? RealDetectors.three(events)
            : RealDetectors.geSi(
                set.equals("uncertain") ? new Uncertainty(0.05, 0.01) : Uncertainty.NONE);
    EnsembleTally tally =
        run(
            setups,
            Truth.of(mass, isThree ? RealDetectors.STREAM : Halo.standard()),
            events,
            null,
            Scenario.Group.MASS);
    Shares.assertCovers(tally, "mass", EXPERIMENTS);
    Shares.assertCovers(tally, "mass.with_rates", EXPERIMENTS);
    if (events > 25) {
      // With up to some thousands of events this test errs on the safe side.
      Shares.assertShare(
          0.05,
          events < 1e6 ? 0.015 : 0.05,
          tally.tests().get("mass.goodness_of_fit").fivePercent().value(),
          EXPERIMENTS,
          "false alarms");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  @Tag(Shares.LARGE)
  void momentsAndPointsCover(boolean isGiven) {
    EnsembleTally tally =
        run(
            RealDetectors.geSi(Uncertainty.NONE),
            Truth.of(50, Halo.standard()),
            5000,
            isGiven ? 50.0 : null,
            Scenario.Group.SPEEDS);
    for (String id : List.of("moments.-1", "moments.1", "moments.2", "velocity")) {
      Shares.assertCovers(tally, "Ge." + id, EXPERIMENTS);
      Shares.assertCovers(tally, "Si." + id, EXPERIMENTS);
    }
    Shares.assertFalseAlarms(tally, "Ge.velocity.goodness_of_fit", EXPERIMENTS);
  }

  /**
   * The piece around the best root alone would cover about 58% and 80%. The wider interval is known
   * to fall short here (docs/validation.md, buried-5000), so only such a fault crosses its bounds.
   */
  @Test
  @Tag(Shares.LARGE)
  void intervalsCoverWhereAFarMassFitsAsWell() {
    EnsembleTally tally =
        run(
            RealDetectors.three(100_000),
            Truth.of(20, RealDetectors.STREAM),
            5000,
            null,
            Scenario.Group.MASS);
    EnsembleTally.Performance mass = tally.estimators().get("mass");
    Shares.assertShare(0.6827, mass.coverage68(), EXPERIMENTS, "mass at 68%");
    assertEquals(0.95, mass.coverage95(), 0.04);
  }

  @Test
  @Tag(Shares.LARGE)
  void momentsCarryTheWholeErrorOfAnEnergyScale() {
    EnsembleTally tally =
        run(
            RealDetectors.geSi(new Uncertainty(0, 0.01)).subList(0, 1),
            Truth.of(50, Halo.standard()),
            1e9,
            50.0,
            Scenario.Group.SPEEDS);
    Shares.assertCovers(tally, "Ge.moments.1", EXPERIMENTS);
  }

  @Test
  @Tag(Shares.LARGE)
  void oneCompoundAloneGivesSpeedsAndEta() {
    EnsembleTally tally =
        run(
            RealDetectors.three(5000).subList(1, 2),
            Truth.of(20, RealDetectors.STREAM),
            5000,
            20.0,
            Scenario.Group.SPEEDS,
            Scenario.Group.CROSS_SECTION);
    for (String id : List.of("moments.1", "velocity", "eta", "eta.last")) {
      Shares.assertCovers(tally, "CaWO4." + id, EXPERIMENTS);
    }
  }

  /** Expected: a Poisson count of mean b (1 + x), x of width 0.2, has the variance b + (0.2 b)². */
  @Test
  void eachExperimentDrawsItsConstrainedQuantitiesAnew() {
    Response response =
        RealDetectors.response(
            Quenching.none(),
            Resolution.constant(0),
            List.of(new Background("edge", new Background.Exponential(20, 1000), 0.2)),
            new Uncertainty(0.05, 0));
    Experiments experiments =
        new Experiments(
            Fixtures.scenario(
                List.of(RealDetectors.setup("Ge-76", 5, 100, response)),
                Truth.of(50, Halo.standard()),
                3000.0,
                null));
    DescriptiveStatistics events = new DescriptiveStatistics();
    IntStream.range(0, 2000)
        .forEach(i -> events.addValue(experiments.observe(i, false).get(0).events()));
    double spread = Math.sqrt(4000 + 200 * 200 + 150 * 150);
    assertEquals(4000, events.getMean(), 3 * spread / Math.sqrt(2000));
    assertEquals(spread, events.getStandardDeviation(), 3 * spread / Math.sqrt(4000));
    assertArrayEquals(
        experiments.observe(7, false).get(0).summary().cellCounts(),
        experiments.observe(7, true).get(0).summary().cellCounts());
  }
}
