package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.spark.LocalFold;
import org.wimpscope.jobs.study.Scenarios;

/** The files in conf. Expected: the thesis's figures, recomputed independently to more digits. */
class StudyFilesTest {
  private static final Path CONF = Cli.ROOT.resolve("conf");

  @TempDir Path out;

  private JsonNode predict(String name) {
    JsonNode results = Cli.results("predict", CONF.resolve("thesis/" + name + ".yaml"), out);
    assertTrue(results.at("/run/spark").isNull());
    return results;
  }

  private static JsonNode forecast(JsonNode results, double mass, double upper) {
    for (JsonNode each : results.path("forecast")) {
      if (each.path("wimp_mass").asDouble() == mass
          && each.path("upper_energy").asDouble() == upper) {
        return each;
      }
    }
    throw new AssertionError("no forecast for " + mass);
  }

  static Stream<Path> studies() {
    return Cli.files(CONF, ".yaml").stream()
        .filter(file -> !file.startsWith(CONF.resolve("reference")));
  }

  @ParameterizedTest
  @MethodSource("studies")
  @Tag("slow")
  void everyStudyPassesTheCheck(Path study) {
    if (study.startsWith(CONF.resolve("coverage/folded"))
        || study.startsWith(CONF.resolve("coverage/limits"))) {
      // Checking would blur 64 phases of the year for each detector and point, which takes minutes.
      assertThat(Scenarios.grid(Cli.study(study))).isNotEmpty();
      return;
    }
    // NightlyIT simulates the archive that its study names.
    Cli run =
        study.startsWith(CONF.resolve("nightly"))
            ? Cli.run("check", study, "--set", "events=../../data-samples/demo")
            : Cli.run("check", study);
    assertEquals(0, run.status(), run.err());
  }

  @Test
  void everyTableIsUsedAndSparksSettingsParse() throws IOException {
    Set<String> used =
        studies()
            .flatMap(study -> Cli.study(study).tableFiles().keySet().stream())
            .map(DataFile::name)
            .collect(Collectors.toSet());
    // The studies in conf/reference need published files; ReferenceDataTest runs them.
    Cli.files(CONF, ".csv").stream()
        .filter(table -> !table.startsWith(CONF.resolve("reference")))
        .forEach(table -> assertThat(used).contains(table.getFileName().toString()));
    Properties settings = new Properties();
    settings.load(new StringReader(Cli.read(CONF.resolve("spark-defaults.conf"))));
    assertThat(settings.stringPropertyNames())
        .isNotEmpty()
        .allMatch(key -> key.startsWith("spark."));
  }

  @Test
  void thePublishedMassAndItsError() {
    JsonNode few = predict("mass-25-events");
    assertEquals(13.31, forecast(few, 25, 200).at("/published/0/error").asDouble(), 0.005);
    assertEquals(30.73, forecast(few, 50, 200).at("/published/0/error").asDouble(), 0.005);
    assertEquals(
        163.6, forecast(few, 200, 200).at("/published/0/whole_range_value").asDouble(), 0.05);
    assertEquals(
        184.1, forecast(few, 200, 250).at("/published/0/whole_range_value").asDouble(), 0.05);
    assertEquals(
        194.3, forecast(few, 200, 300).at("/published/0/whole_range_value").asDouble(), 0.05);
    JsonNode more = predict("mass-250-events");
    assertEquals(4.21, forecast(more, 25, 200).at("/published/0/error").asDouble(), 0.005);
    assertEquals(9.72, forecast(more, 50, 200).at("/published/0/error").asDouble(), 0.005);
  }

  @Test
  void theDefaultErrorIsAtMostSevenTenthsOfThePublished() {
    JsonNode forecast = forecast(predict("default-against-published"), 50, 0);
    assertEquals(16.6, forecast.at("/published/3/error").asDouble(), 0.05);
    assertThat(forecast.at("/mass/error").asDouble()).isBetween(10.0, 0.7 * 16.6);
  }

  @Test
  void withoutAnOrbitNothingIsModulated() {
    JsonNode detector = predict("default-against-published").at("/detectors/ge");
    assertEquals(0, detector.path("modulation_fraction").asDouble(1));
    assertEquals(0, detector.at("/spectrum/0/modulation_fraction").asDouble(1));
  }

  @Test
  void theModulatedShareOfTheSpectrum() {
    JsonNode spectrum = predict("modulation").at("/detectors/ge/spectrum");
    assertArrayEquals(
        new double[] {-0.0362, -0.0090, 0.0153, 0.0446},
        Vectors.tabulate(4, i -> spectrum.get(i).path("modulation_fraction").asDouble()),
        5e-5);
  }

  @ParameterizedTest
  @CsvSource({"isothermal,2.555", "alternative-isothermal,0.854", "evans,6.571"})
  void theCoreRadii(String model, double radius) {
    JsonNode results = predict("core-" + model);
    assertEquals(radius, results.at("/profile/scale_radius").asDouble(), 5e-4);
    assertEquals(results.at("/profile/local_density"), results.path("density"));
  }

  /**
   * Expected: the 6 and 11 windows of the thesis's figure, give or take a sparse bin, around the
   * true f1.
   */
  @ParameterizedTest
  @CsvSource({"500,6", "5000,11"})
  void theReconstructionsOfF1(int events, int windows) {
    JsonNode published =
        Cli.results(
                "ensemble",
                CONF.resolve("thesis/velocity-" + events + "-events.yaml"),
                out,
                "--replay",
                0)
            .at("/detectors/ge/published");
    assertEquals(windows, published.at("/velocity/points").size(), 1);
    assertThat(published.at("/halos/truth/p_value").asDouble()).isGreaterThan(0.01);
  }

  /** Expected: exp(−Q/13 keV) is a Maxwellian with v0 = α √13, whose mean speed is 2 v0/√π. */
  @Test
  void aFittedSpectrumInverts() {
    JsonNode results = Cli.results("invert", CONF.resolve("invert.yaml"), out);
    double nucleus = 75.921403 * 0.93149410242;
    double v0 =
        299_792.458
            * Math.sqrt(1e-6 * nucleus / 2)
            * (50 + nucleus)
            / (50 * nucleus)
            * Math.sqrt(13);
    assertEquals(
        1,
        results.at("/detectors/ge/without_threshold/moments/1").asDouble()
            / (2 * v0 / Math.sqrt(Math.PI)),
        1e-6);
    Cli.write(out.resolve("in/s.csv"), "energy,rate\n1,9\n2,8\n3,8.5\n4,1\n");
    Path study =
        Cli.write(
            out.resolve("in/s.yaml"),
            "wimp_mass: 50\n"
                + "detectors: [{name: ge, target: Ge, energy_range: [1, 4], spectrum: s.csv}]");
    Cli.run("invert", study, "--out", out).assertRefused("s.csv, line 4", "rising");
  }

  @Test
  void theDemosArchiveIsWhatItsTruthDraws() {
    Cli.results("simulate", CONF.resolve("demo-truth.yaml"), out);
    Map<String, Summary> drawn = LocalFold.of(out.resolve("study.yaml")).summaries();
    LocalFold.of(CONF.resolve("demo.yaml"))
        .summaries()
        .forEach((name, kept) -> LocalFold.assertSameSums(kept, drawn.get(name), 1e-9));
  }
}
