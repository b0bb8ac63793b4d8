package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;

/**
 * Studies of the modulation as users write them. Expected: the inputs' own numbers, and the truth.
 */
class ModulationTest {
  private static final String NAI =
      "name: nai, target: NaI, energy_range: [2, 6], quenching: {Na: 0.3, I: 0.09}, resolution:"
          + " {sqrt: 0.45}";
  private static final String ROWS =
      "2,3,0.018,0.002\n3,4,0.014,0.002\n4,5,0.008,0.001\n5,6,0.004,0.001\n";

  @TempDir Path folder;

  private Path study(String table, String entry, String more) {
    Cli.write(folder.resolve("a.csv"), table);
    return Cli.write(
        folder.resolve("study.yaml"), "detectors:\n  - {" + NAI + ", " + entry + "}\n" + more);
  }

  private JsonNode analyze(String table, String entry, String more) {
    return Cli.results("analyze", study(table, entry, more), folder.resolve("out"));
  }

  @Test
  void amplitudesAreReadInEveryUsualForm() {
    JsonNode plain = analyze(ROWS, "amplitudes: a.csv", "").path("modulation");
    assertEquals(81 + 49 + 64 + 16, plain.at("/without_wimp/chi2").asDouble(), 1e-9);
    assertEquals("unreliable", plain.path("state").asText());
    JsonNode other =
        analyze(
            "energy_eV_min,energy_eV_max,amplitude [events/(tonne day)],error_up,error_down\n"
                + "1000,2000,,,\n"
                + "5000,6000,4,1.5,-0.5\n"
                + "2000,3000,18,2,2\n"
                + "3000,4000,14,1,3\n"
                + "4000,5000,8,1,1\n"
                + "5500,7000,1,1,1\n",
            "amplitudes: a.csv",
            "");
    assertEquals(2, other.at("/detectors/nai/excluded/energy_range").asInt());
    assertEquals(6, other.at("/detectors/nai/rows_read").asInt());
    for (String key :
        List.of(
            "/solutions/0/mass", "/solutions/0/cross_section", "/limits/cross_section/9/value")) {
      assertEquals(1, other.at("/modulation" + key).asDouble() / plain.at(key).asDouble(), 1e-4);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2,6,0.01,0.001 | overlaps another",
        "2,6,0.01,0 | error must be above 0",
        "4,3,0.01,0.001 | no width",
        "2.2,2.4,,0.001 | is empty"
      })
  void aBadRowOfAmplitudesIsNamed(String row, String cause) {
    Cli.run(
            "analyze",
            study(ROWS + row + "\n", "amplitudes: a.csv", ""),
            "--out",
            folder.resolve("out"))
        .assertRefused("a.csv, line 5", cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "{trend: {half_lives: []}} | 1 to 20 half-lives",
        "{trend: {half_life: 60}} | 'half_lives'",
        "{period_days: siderial} | or sidereal",
        "{period_days: 0} | between 0.001"
      })
  void aBadKeyIsNamed(String modulation, String cause) {
    Cli.run("check", study(ROWS, "amplitudes: a.csv", "modulation: " + modulation + "\n"))
        .assertRefused("line 3", cause);
  }

  @ParameterizedTest
  @CsvSource({"1e5,incompatible,no halo gives", "1e-3,': compatible',''"})
  void aXenonLimitRulesOnTheAmplitudes(double kgDays, String verdict, String anyHalo) {
    Cli.write(folder.resolve("none.csv"), "energy\n");
    Path study =
        study(
            ROWS,
            "amplitudes: a.csv",
            "  - {name: xe, target: Xe, energy_range: [0.5, 40], events: none.csv,"
                + " exposure_kg_days: "
                + kgDays
                + "}\nlimits: {masses: [10, 60]}\n");
    assertThat(Cli.run("analyze", study, "--out", folder.resolve("out")).out())
        .contains(verdict + " in the chosen halo", anyHalo);
  }

  /** Exactly the counts of a constant and a decay of 60 days, over three years. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'' | '' | unreliable",
        "'' | modulation: {trend: {half_lives: [60]}} | not-seen",
        ", background: [{rate: 1, half_life_days: 60}] | '' | not-seen"
      })
  void aStatedHalfLifeRemovesTheCycleThatItsDecayFakes(String keys, String more, String state) {
    String table =
        IntStream.range(0, 73)
            .mapToObj(
                i ->
                    15 * i
                        + ","
                        + 15 * (i + 1)
                        + ","
                        + Math.round(1e6 * (1 + 0.3 * Math.pow(0.5, i / 4.0))))
            .collect(Collectors.joining("\n", "start,end,count\n", "\n"));
    JsonNode modulation =
        analyze(
                table,
                "counts: a.csv, time_unit: d, time_origin: 2017-06-01, mass_kg: 100" + keys,
                more)
            .path("modulation");
    assertEquals(state, modulation.path("state").asText());
    assertEquals(state.equals("not-seen"), modulation.at("/limits/cross_section").isArray());
    assertTrue(modulation.at("/regions/unavailable").isTextual());
  }

  private JsonNode simulated(String keys, String more, Object... options) {
    Cli.results("simulate", study("", keys, more), folder.resolve("sim"));
    return Cli.results("analyze", folder.resolve("sim/study.yaml"), folder.resolve("out"), options);
  }

  @ParameterizedTest
  @CsvSource({"halo,true", "none,false"})
  void anExcessAgreesWithItsAmplitudesOnlyIfItIsModulated(String modulation, boolean agrees) {
    JsonNode results =
        simulated(
            "mass_kg: 100, background: 0.01",
            "expected_events: 2e5\ntruth: {wimp_mass: 20, modulation: "
                + modulation
                + ", period: [2020-01-01, 2023-01-01]}\nlimits: {masses: [20]}\n");
    assertEquals("excess", results.at("/verdict/state").asText());
    JsonNode joint = results.path("modulation");
    assertEquals(agrees ? "seen" : "not-seen", joint.path("state").asText());
    assertEquals(agrees, joint.at("/compatibility/p_value").asDouble() > 1e-3);
    assertEquals(agrees, joint.at("/regions/region_95").isArray());
    assertThat(joint.at("/compatibility_in_any_halo/p_value").asDouble()).isGreaterThan(0.5);
  }

  @Test
  void aSiderealCycleComesBackFromFilesAndFromTheStore() {
    Object[] store = {"--store", folder.resolve("store")};
    JsonNode first =
        simulated(
            "mass_kg: 100",
            "modulation: {period_days: sidereal}\n"
                + "expected_events: 2e4\n"
                + "limits: {masses: [20]}\n"
                + "truth: {wimp_mass: 20, modulation: {fraction: 0.2}, period: [2020-01-01,"
                + " 2020-03-01]}\n",
            store);
    assertEquals(0.2, first.at("/modulation/fraction/value").asDouble(), 3 * Math.sqrt(2 / 2e4));
    assertEquals("seen", first.at("/modulation/state").asText());
    assertEquals(24, first.at("/detectors/nai/modulation/by_phase").size());
    JsonNode second =
        Cli.results("analyze", folder.resolve("sim/study.yaml"), folder.resolve("out"), store);
    assertEquals(first.path("modulation"), second.path("modulation"));
  }
}
