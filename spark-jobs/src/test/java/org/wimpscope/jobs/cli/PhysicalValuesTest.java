package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Templates;

/** Values that no detector is likely to have, and the small things that the commands say. */
class PhysicalValuesTest {
  @TempDir Path folder;

  private Path study(String detectors, String more) {
    Cli.write(folder.resolve("none.csv"), "energy\n");
    return Cli.write(
        folder.resolve("s.yaml"),
        "detectors: [" + detectors + "]\nfigures: false\nlimits: {masses: [100]}\n" + more);
  }

  private static String detector(String target, String keys) {
    return "{name: "
        + target
        + ", target: "
        + target
        + ", energy_range: [5, 50], exposure_kg_days: 100"
        + keys
        + "}";
  }

  private JsonNode run(String command, String detectors, String more) {
    return Cli.results(command, study(detectors, more), folder.resolve("out"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          quenching: 9 | 1,0;2,0 | 3 | divide it by 100
          quenching: t.csv | 1,5;900,8 | 3 | reaches 8
          quenching: {file: t.csv, unit: '%'} | 1,5;900,8 | 0 | No fault
          efficiency: t.csv | 1,-0.001;20,1.003;60,1 | 3 | -0.001 in line 1 as 0, 1.003 in line 2 as 1
          efficiency: t.csv | 1,-0.1;60,1 | 2 | line 1: efficiency cannot be negative
          efficiency: t.csv | 1,0;60,95 | 2 | for per cent
          background: t.csv | 1,2;30,-0.01;60,1 | 3 | were clipped
          """)
  void aDoubtfulValueIsNamed(String keys, String lines, int status, String words) {
    Cli.write(folder.resolve("t.csv"), lines.replace(';', '\n') + "\n");
    Cli check = Cli.run("check", study(detector("Ge", ", " + keys), ""), "--strict");
    assertEquals(status, check.status(), check.out() + check.err());
    assertThat(check.out() + check.err()).contains(words);
  }

  /** Expected: a form factor of 1/4 gives a quarter of the rate without one. */
  @Test
  void eachElementMayHaveItsOwnFormFactor() {
    Cli.write(folder.resolve("f.csv"), "energy,f2\n0,0.25\n500,0.25\n");
    String detectors = detector("Na", "") + ", " + detector("I", "") + ", " + detector("NaI", "");
    String truth =
        "truth: {wimp_mass: 100, cross_section: 1e-42}\n"
            + "forecast: {wimp_masses: [100], exposures: [1]}\n"
            + "form_factor: ";
    JsonNode without = run("predict", detectors, truth + "none").path("detectors");
    JsonNode own = run("predict", detectors, truth + "{Na: none, I: f.csv}");
    double sodium = without.at("/Na/total_rate").asDouble();
    double iodine = without.at("/I/total_rate").asDouble() / 4;
    assertEquals(sodium, own.at("/detectors/Na/total_rate").asDouble(), 1e-9 * sodium);
    assertEquals(iodine, own.at("/detectors/I/total_rate").asDouble(), 1e-9 * iodine);
    assertEquals(
        0.1534 * sodium + 0.8466 * iodine,
        own.at("/detectors/NaI/total_rate").asDouble(),
        1e-3 * iodine);
    assertThat(own.path("warnings").toString()).doesNotContain("one table");
    assertThat(Cli.run("check", study(detectors, "form_factor: f.csv\n")).out())
        .contains("one table serves Na and I");
    Cli.run("check", study(detectors, "form_factor: {I: f.csv}\n"))
        .assertRefused("form_factor.Na: is missing");
  }

  /** Expected: the sensitivity of the same study with a truth. */
  @Test
  void aSensitivityNeedsNoTruth() {
    String detector = detector("Ge", ", background: 1");
    JsonNode without = run("predict", detector, "");
    assertThat(without.has("wimp_mass")).isFalse();
    assertThat(without.at("/sensitivity/0/limit/median").asDouble()).isPositive();
    assertEquals(
        run("predict", detector, "truth: {wimp_mass: 9}\n").path("sensitivity"),
        without.path("sensitivity"));
    Cli.run(
            "predict",
            study("{name: d, target: Ge, energy_range: [5, 9]}", ""),
            "--out",
            folder.resolve("out"))
        .assertRefused("truth", "exposure");
  }

  @Test
  void aBriefHistogramHasNoAmplitudes() {
    Cli.write(folder.resolve("h.csv"), "low,high,count\n5,20,7\n20,50,2\n");
    assertThat(
            Cli.run(
                    "analyze",
                    study(detector("Ge", ", histogram: h.csv"), "detail: brief\n"),
                    "--out",
                    folder.resolve("out"))
                .out())
        .contains("Data: 9 events in 1 detector;");
  }

  @Test
  void anEnsembleWithoutEstimatesPrintsNoCoverage() {
    Path study =
        study(
            detector("Ge", ""),
            "truth: {wimp_mass: 50}\nexpected_events: 100\nexperiments: 3\nestimators: mass\n");
    assertThat(Cli.run("ensemble", study, "--out", folder.resolve("out")).out())
        .contains("no estimate")
        .doesNotContain("0.0 / 0.0");
  }

  @Test
  void aNeutrinoTableIsSaidToBeInMev() {
    Cli.write(folder.resolve("flux.csv"), "energy,flux\n0,0\n6,1\n15,0\n");
    assertThat(
            Cli.run(
                    "check",
                    study(
                        detector(
                            "Ge", ", background: [{neutrinos: {spectrum: flux.csv, flux: 1e6}}]"),
                        ""))
                .out())
        .contains("'energy', in MeV")
        .doesNotContain("in keV");
  }

  /** Expected: 90 events in 45 keV and 100 kg days are 0.02 counts/day/kg/keV. */
  @Test
  void aTemplateOfOneAxisIsABackground() {
    Templates.hdf5(
        folder.resolve("b.h5"),
        List.of(Map.entry("energy", new double[] {5, 20, 50})),
        new double[] {30, 60});
    assertThat(
            Cli.run(
                    "check",
                    study(
                        detector("Ge", ", background: {file: b.h5, dataset: templates/template}"),
                        ""))
                .out())
        .contains("90 events, 0.02 counts/day/kg/keV");
  }
}
