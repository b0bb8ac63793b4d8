package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;

/** Expected: a warning names what to change, and that change ends it. */
class AdviceTest {
  private static final String GE = "{name: ge, target: Ge-76, energy_range: ";

  @TempDir Path folder;

  private String warnings(String command, String study) {
    Path file = Cli.write(folder.resolve("study.yaml"), study);
    return Cli.results(command, file, folder.resolve("out")).path("warnings").toString();
  }

  @Test
  void predictAsksForWhatItHadToAssume() {
    String detectors =
        "detectors: [" + GE + "[2, 100]}, {name: si, target: Si-28, energy_range: [2, 100]}]\n";
    assertThat(warnings("predict", detectors + "truth: {wimp_mass: 50}"))
        .contains("truth.cross_section", "set it", "expected_events", "give one of the two");
    assertThat(
            warnings(
                "predict",
                detectors + "truth: {wimp_mass: 50, cross_section: 1e-44}\nexpected_events: 100"))
        .isEqualTo("[]");
  }

  /** Expected: a simulation rounds to the step that it is given. */
  @Test
  void roundedEnergiesAskForTheirStep() {
    String detector = "detectors: [" + GE + "[2, 30], exposure_kg_days: 100";
    Path drawn = folder.resolve("drawn");
    Cli.results(
        "simulate",
        Cli.write(
            folder.resolve("truth.yaml"),
            detector + ", energy_step: 0.1}]\nexpected_events: 3000\ntruth: {wimp_mass: 20}"),
        drawn);
    String rest = "}]\nevents: drawn/events\nlimits: {masses: [20]}";
    assertThat(warnings("analyze", detector + rest))
        .contains("rounded to steps of 0.1 keV", "set energy_step");
    JsonNode found = Json.parse(Cli.read(folder.resolve("out/results.json")));
    assertEquals(0.1, found.at("/detectors/ge/energy_step").asDouble());
    assertThat(warnings("analyze", detector + ", energy_step: 0.1" + rest)).isEqualTo("[]");
    assertEquals(
        found.path("limits"),
        Json.parse(Cli.read(folder.resolve("out/results.json"))).path("limits"));
    assertThat(warnings("analyze", detector + ", energy_step: 0.5" + rest))
        .contains("0.1 keV, not to energy_step");
  }

  @Test
  void invertAsksForMoreOfASpectrumThatGoesOn() {
    String spectrum =
        ", spectrum: {exponentials: [{amplitude: 1, scale: 13}], times_form_factor: true}}]\n"
            + "wimp_mass: 50";
    assertThat(warnings("invert", "detectors: [" + GE + "[2, 30]" + spectrum))
        .contains("extend the spectrum and energy_range");
    assertThat(warnings("invert", "detectors: [" + GE + "[2, 200]" + spectrum)).isEqualTo("[]");
  }
}
