package org.wimpscope.engine.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.Fixtures;
import org.wimpscope.engine.RealDetectors;
import org.wimpscope.engine.Shares;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.folded.Ratio;
import org.wimpscope.engine.estimate.folded.RatioEstimate;
import org.wimpscope.engine.estimate.folded.RatioFit;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.folded.SplittingFit;
import org.wimpscope.engine.estimate.speeds.HaloFit;
import org.wimpscope.engine.estimate.speeds.HaloPosterior;
import org.wimpscope.engine.estimate.speeds.HaloPriors;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/**
 * Seeded versions of conf/coverage/interactions. Expected: the nominal coverage, within three Monte
 * Carlo errors.
 */
class InteractionCoverageTest {
  private static final int EXPERIMENTS = 1000;

  private static Interaction interaction(String name) {
    return switch (name) {
      case "spin" -> Interaction.SCALAR.withCouplings(Interaction.Kind.SPIN_DEPENDENT, 1, 0.7);
      case "isospin" ->
          Interaction.SCALAR.withCouplings(Interaction.Kind.SPIN_INDEPENDENT, 1, -0.7);
      case "admixture" -> Interaction.SCALAR.withAdmixture(new Interaction.Admixture(0, 1e5));
      default -> Interaction.SCALAR.withSplitting(Double.parseDouble(name));
    };
  }

  private static Scenario scenario(
      String name, String targets, double events, Scenario.Group... groups) {
    Interaction interaction = interaction(name);
    List<Setup> setups =
        Arrays.stream(targets.split(" "))
            .map(target -> RealDetectors.setup(target, 5, 100, Response.IDEAL))
            .map(
                each ->
                    new Setup(
                        each.detector(), each.bins(), each.formFactor(), each.cycle(), interaction))
            .toList();
    return Fixtures.scenario(
        setups,
        new Truth(
            new Wimp(50, 1e-45, 0.3, interaction, Constants.PROTON_MASS), Halo.standard(), null),
        events,
        null,
        groups);
  }

  @ParameterizedTest
  @CsvSource({
    "spin,F Ge,3e4,COUPLINGS,an_ap",
    "admixture,Xe Ge Ar,1e6,COUPLINGS,sd_neutron_si",
    "30,Xe Ge,3e4,SPLITTING,mass_and_splitting",
    "-30,Xe Ge,3e4,SPLITTING,splitting"
  })
  @Tag(Shares.LARGE)
  void theMassAndTheFittedCouplingCover(
      String name, String targets, double events, Scenario.Group group, String id) {
    EnsembleTally tally =
        Fixtures.run(scenario(name, targets, events, Scenario.Group.MASS, group), EXPERIMENTS);
    Shares.assertCovers(tally, "mass", EXPERIMENTS);
    Shares.assertCovers(tally, "couplings." + id, EXPERIMENTS);
  }

  @Test
  @Tag(Shares.LARGE)
  void theRatioAtXenonsBlindSpotCovers() {
    EnsembleTally tally =
        Fixtures.run(
            scenario("isospin", "Xe Ge", 1e6, Scenario.Group.MASS, Scenario.Group.COUPLINGS),
            EXPERIMENTS);
    Shares.assertCovers(tally, "mass", EXPERIMENTS);
    Shares.assertCovers(tally, "couplings.fn_fp", EXPERIMENTS);
  }

  /** Expected: the truth that exactly the expected spectra were worked out from. */
  @ParameterizedTest
  @CsvSource({
    "spin,F Ge,an_ap,0.7",
    "isospin,Xe Ge,fn_fp,-0.7",
    "admixture,Xe Ge Ar,sd_neutron_si,1e5",
    "30,Xe Ge,,30",
    "-30,Xe Ge,,-30"
  })
  void asimovDataGiveTheCouplingBack(String name, String targets, String key, double truth) {
    Scenario scenario = scenario(name, targets, 1e5);
    List<RecordedSpectrum> spectra = new ArrayList<>();
    for (Scenario.Source source : scenario.sources()) {
      EventModel model = source.model(scenario.truth());
      spectra.add(
          new RecordedSpectrum(
              new DetectorModel(source.setup()),
              model.expectedCells(),
              1000.0,
              model.signalKgDays()));
    }
    List<Interval> pieces =
        key == null
            ? SplittingFit.of(spectra).get().pieces68()
            : RatioFit.of(spectra, Ratio.valueOf(key.toUpperCase(Locale.ROOT)), null)
                .get()
                .pieces68();
    assertThat(pieces)
        .anyMatch(piece -> Math.abs(piece.low() + piece.high() - 2 * truth) < 0.3 * piece.width());
  }

  /**
   * Expected: (Z + N r)² for xenon over germanium has one value at two ratios r; the second is
   * worked out here.
   */
  @Test
  void bothSolutionsOfARatioAreReported() {
    Scenario scenario = scenario("0", "Xe-132 Ge-76", 1e8);
    Estimates estimates =
        new Estimates(new Experiments(scenario).observe(0, false), scenario.options());
    RatioEstimate found = estimates.mass().ratio(Ratio.FN_FP).get();
    double size = 132.0 / 76;
    double other = -(54 + 32 * size) / (78 + 44 * size);
    assertThat(found.pieces95())
        .hasSize(2)
        .anyMatch(piece -> piece.contains(1))
        .anyMatch(piece -> piece.contains(other) && piece.width() < 1e-3);
    assertThat(found.advice()).contains("a further target of ");
  }

  /**
   * Expected: with flat priors, the halo fit's χ² errors; with a Gaussian prior, the product of two
   * Gaussians.
   */
  @Test
  void thePosteriorIsTheLikelihoodTimesThePrior() {
    Scenario scenario =
        Fixtures.scenario(
            List.of(Fixtures.setup("Ge-76", 2, 150), Fixtures.setup("Si-28", 2, 150)),
            Truth.of(50, Halo.thesis()),
            1e7,
            null);
    Speeds speeds =
        new Estimates(new Experiments(scenario).observe(0, false), scenario.options())
            .targets()
            .get("Si-28")
            .speeds(false)
            .get();
    Measurement v0 = HaloFit.of(speeds).get().v0();
    HaloPriors.Prior flat = HaloPriors.Prior.flat(20, 500);
    HaloPosterior alone =
        HaloPosterior.of(speeds, new HaloPriors(flat, flat, Double.POSITIVE_INFINITY)).get();
    assertEquals(v0.value(), alone.v0().value(), 0.05 * v0.error());
    assertEquals(v0.error(), alone.v0().interval68().width() / 2, 0.03 * v0.error());
    Measurement earth = HaloFit.of(speeds).get().earthSpeed();
    assertEquals(
        1.96 * earth.error(), alone.earthSpeed().interval95().width() / 2, 0.06 * earth.error());
    HaloPriors.Prior near = new HaloPriors.Prior(flat.range(), v0.value() + v0.error(), v0.error());
    HaloPosterior both =
        HaloPosterior.of(speeds, new HaloPriors(near, flat, Double.POSITIVE_INFINITY)).get();
    assertEquals(v0.value() + v0.error() / 2, both.v0().value(), 0.05 * v0.error());
    assertEquals(v0.error() / Math.sqrt(2), both.v0().interval68().width() / 2, 0.03 * v0.error());
    assertThat(
            HaloPosterior.of(speeds, new HaloPriors(HaloPriors.Prior.flat(100, 150), flat, 544))
                .isKnown())
        .isFalse();
  }
}
