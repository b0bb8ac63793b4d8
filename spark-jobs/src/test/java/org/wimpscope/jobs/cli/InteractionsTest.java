package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;

/** Expected: the truth that was simulated. */
class InteractionsTest {
  private static final String STUDY =
      """
      detectors:
        - {name: xe, target: Xe, energy_range: [5, 100], exposure_kg_days: 1e6}
        - {name: nai, target: NaI, energy_range: [5, 100], exposure_kg_days: 1e5}
      truth: {wimp_mass: 60, cross_section: 1e-38, interaction: {type: spin-dependent, proton: 1, neutron: -0.5}}
      limits: {masses: [60], eta_masses: [60]}
      forecast: {wimp_masses: [60], upper_energies: [100]}
      """;

  @TempDir Path folder;

  private JsonNode run(String command, String text) {
    return Cli.results(command, Cli.write(folder.resolve("s.yaml"), text), folder.resolve(command));
  }

  private static void assertHolds(JsonNode interval, double truth) {
    assertThat(truth).isBetween(interval.get(0).asDouble(), interval.get(1).asDouble());
  }

  @Test
  void aSimulationIsAnalysedUnderItsTruthAndAWrongAssumptionShows() {
    run("simulate", STUDY);
    String study =
        Cli.read(folder.resolve("simulate/study.yaml"))
            .replace("[events]", "[simulate/events]")
            .replace("tables/", "simulate/tables/");
    JsonNode right = run("analyze", study);
    assertEquals("assumed", right.at("/verdict/state").asText());
    assertHolds(right.at("/mass/interval_95"), 60);
    assertThat(right.at("/limits/cross_section/0/value").asDouble()).isBetween(0.95e-38, 1.1e-38);
    assertThat(right.at("/detectors/xe/published/velocity/unavailable").asText())
        .contains("without spin structure");

    JsonNode wrong = run("analyze", study.replaceFirst("interaction: .*", "couplings: true"));
    assertEquals("inconsistent", wrong.at("/verdict/state").asText());
    assertHolds(wrong.at("/couplings/ratios/an_ap/pieces_95/0"), -0.5);
    assertThat(wrong.at("/couplings/ratios/fn_fp/unavailable").asText()).contains("no value fits");
    assertThat(wrong.at("/couplings/interactions"))
        .filteredOn(row -> row.at("/goodness_of_fit/p_value").asDouble() > 0.001)
        .map(row -> row.get("interaction").asText())
        .containsExactly("with an/ap fitted");
  }

  @Test
  void predictGivesTheErrorsToExpect() {
    JsonNode results =
        run("predict", STUDY + "couplings: true\nposterior: {v0: {mean: 238, sigma: 5}}\n");
    assertEquals(-0.5, results.at("/couplings/ratios/an_ap/value").asDouble(), 0.005);
    assertHolds(results.at("/couplings/splitting/pieces_68/0"), 0);
    assertHolds(results.at("/posterior/Xe/earth_speed/interval_68"), 250);
  }

  /** Ge and Si have thousands of events, and the third target under ten. */
  private JsonNode couplingsBeside(String target, int kgDays) {
    String study =
        """
        detectors:
          - {name: ge, target: Ge, energy_range: [2, 50], exposure_kg_days: 1000}
          - {name: si, target: Si, energy_range: [2, 50], exposure_kg_days: 1000}
          - {name: quiet, target: %s, energy_range: [5, 50], exposure_kg_days: %d}
        truth: {wimp_mass: 20, cross_section: 1e-41}
        limits: {masses: [20], eta_masses: [20]}
        forecast: {wimp_masses: [20], upper_energies: [50]}
        couplings: true
        """;
    return run("predict", study.formatted(target, kgDays)).get("couplings");
  }

  /** Ge and Si alone fit fn/fp = −0.88 as well as the true 1. */
  @Test
  void aQuietTargetChoosesAmongSolutions() {
    JsonNode couplings = couplingsBeside("Xe", 3);
    assertThat(couplings.at("/ratios/fn_fp/solutions")).hasSize(2);
    assertEquals(1, couplings.at("/ratios/fn_fp/value").asDouble(), 0.01);
  }

  /** Under either solution for an/ap, fluorine would have far more events. */
  @Test
  void aQuietTargetDoesNotRuleOutAKindByItsBestValueAlone() {
    assertThat(couplingsBeside("F", 20).get("interactions"))
        .filteredOn(row -> row.get("interaction").asText().equals("with an/ap fitted"))
        .singleElement()
        .satisfies(row -> assertThat(row.path("unavailable").asText()).contains("too few events"));
  }

  @Test
  void oneTargetSaysWhichOtherWouldTellAndWhatIsLeftOut() {
    JsonNode results =
        run(
            "predict",
            "detectors: [{name: pico, target: C3F8, energy_range: [3, 100], exposure_kg_days:"
                + " 1e4}]\n"
                + "truth: {wimp_mass: 50, cross_section: 1e-38, interaction: spin-dependent}\n"
                + "couplings: true\n"
                + "limits: {masses: [50]}\n");
    assertThat(results.at("/couplings/ratios/an_ap/unavailable").asText())
        .containsPattern("a further target of (Ge|Xe|Si)");
    assertThat(results.at("/warnings").toString()).contains("C-13 left out");
  }

  @Test
  void aSplittingOfZeroIsElastic() {
    assertEquals(
        Cli.withoutRun(run("predict", STUDY)),
        Cli.withoutRun(run("predict", STUDY.replace("-0.5", "-0.5, splitting: -0.0"))));
  }
}
