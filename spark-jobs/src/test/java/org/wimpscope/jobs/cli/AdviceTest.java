package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;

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
