package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;

/** The keys of real detectors, from a simulation to its analysis. Expected: the truth. */
class RealDetectorsTest {
  @TempDir Path folder;

  @Test
  @Tag("slow")
  void aSimulationOfEveryEffectAnalysesToItsTruth() {
    Cli.write(folder.resolve("sigma.csv"), "energy,sigma\n0,0.2\n100,1\n");
    Cli.write(folder.resolve("onset.csv"), "energy,efficiency\n0,0\n4,1\n");
    Cli.write(folder.resolve("bg.csv"), "energy,background\n0,0.002\n100,0.001\n");
    Path truth =
        Cli.write(
            folder.resolve("truth.yaml"),
            """
            detectors:
              - name: crystal
                target: CaWO4
                energy_range: [1, 40]
                exposure_kg_days: 20000
                resolution: {constant: 0.1, sqrt: 0.05}
                efficiency: [0.9, {Ca: 0.8, W: 0.7, O: 0.9}]
                recoil_efficiency: onset.csv
                uncertainty: {exposure: 0.05, energy_scale: 0.01}
                background:
                  - {name: edge, exponential: 0.3, events: 500, uncertainty: free}
                  - {name: k-shell, line: 10.37, events: 900, uncertainty: free}
              - name: argon
                target: Ar
                energy_range: [5, 100]
                exposure_kg_days: 200000
                resolution: sigma.csv
                background: [{name: model, table: bg.csv, uncertainty: 0.1}, {name: compton, rate: 0.0001}]
            truth: {wimp_mass: 30, cross_section: 1e-42, period: [2020-01-01, 2021-01-01]}
            forecast: {wimp_masses: 30, upper_energies: 60}
            limits: {masses: 30}
            experiments: 3
            """);
    Cli.results("simulate", truth, folder.resolve("drawn"));
    JsonNode results =
        Cli.results("analyze", folder.resolve("drawn/study.yaml"), folder.resolve("out"));
    assertEquals("folded", results.at("/mass/method").asText());
    JsonNode forecast =
        Cli.results("predict", truth, folder.resolve("predicted")).at("/forecast/0");
    for (String key : List.of("/mass", "/mass/with_rates")) {
      double error =
          (results.at(key + "/interval_68/1").asDouble()
                  - results.at(key + "/interval_68/0").asDouble())
              / 2;
      assertEquals(30, results.at(key + "/value").asDouble(), 3 * error, key);
      assertEquals(1, error / forecast.at(key + "/error").asDouble(), 0.3, key);
    }
    JsonNode line = results.at("/detectors/crystal/backgrounds/k-shell");
    assertEquals(900, line.path("value").asDouble(), 3 * line.path("error").asDouble());
    assertEquals(
        0.0001 * 200_000 * 95,
        results.at("/detectors/argon/backgrounds/compton/value").asDouble(),
        1e-6);
    for (String key :
        "fit/bins/0/residual fit/goodness_of_fit/p_value fit/energy_scale/error eta/points/0/error velocity/kernels/points/0/9 moments/1/value density_cross_section/value"
            .split(" ")) {
      assertTrue(results.at("/detectors/crystal/" + key).isNumber(), key);
    }
    assertThat(results.path("warnings").toString()).doesNotContain("trusted", "say little");
    assertThat(results.at("/detectors/argon/halo_fit").toString()).contains("set wimp_mass");
    assertThat(Cli.read(folder.resolve("out/backgrounds.csv"))).contains("\ncrystal,k-shell,");
    assertEquals(
        0,
        Cli.results("ensemble", truth, folder.resolve("many"))
            .at("/estimators/mass.with_rates/unavailable")
            .asDouble(1));
  }

  /** By the thesis's formula, 25 events each leave an error of 60% at 50 GeV. */
  @Test
  void aLooseFoldedMassComesWithAWarning() {
    Path truth =
        Cli.write(
            folder.resolve("truth.yaml"),
            """
            detectors:
              - {name: ge, target: Ge, energy_range: [5, 100], resolution: 1}
              - {name: si, target: Si, energy_range: [5, 100], resolution: 1.5}
            expected_events: 25
            truth: {wimp_mass: 50}
            """);
    Cli.results("simulate", truth, folder.resolve("drawn"));
    JsonNode results =
        Cli.results("analyze", folder.resolve("drawn/study.yaml"), folder.resolve("out"));
    assertThat(results.path("warnings").toString()).contains("quote the 95% region");
  }
}
