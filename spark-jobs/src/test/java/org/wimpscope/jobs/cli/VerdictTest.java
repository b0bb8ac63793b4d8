package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.study.Overlay;

/** The verdict and the limits, as a user meets them. */
class VerdictTest {
  private static final String GE =
      "{name: ge, target: Ge-76, energy_range: [2, 100], exposure_kg_days: 1000";
  private static final String SI =
      "{name: si, target: Si-28, energy_range: [2, 100], exposure_kg_days: 4000";
  private static final String FLAT = ", background: [{rate: 0.001, uncertainty: 0.2}]";

  @TempDir Path folder;

  private Path study(String text) {
    return Cli.write(folder.resolve("study.yaml"), text);
  }

  /** Draws events into drawn/events. */
  private void simulate(String detectors, String signal) {
    Cli.results(
        "simulate",
        study("detectors: [" + detectors + "]\n" + signal + "\n"),
        folder.resolve("drawn"));
  }

  private String summary(String detectors, String more) {
    Cli run =
        Cli.run(
            "analyze",
            study(
                "events: drawn/events\ndetectors: ["
                    + detectors
                    + "]\nlimits: {masses: [30]}\n"
                    + more),
            "--out",
            folder.resolve("out"));
    assertEquals(0, run.status(), run.err());
    return run.out();
  }

  private JsonNode results() {
    return Json.parse(Cli.read(folder.resolve("out/results.json")));
  }

  @Test
  void backgroundAloneShowsALimitAndNoMass() {
    String both = GE + FLAT + "}, " + SI + FLAT + "}";
    simulate(both, "expected_events: 0\ntruth: {wimp_mass: 30}");
    assertThat(summary(both, "wimp_mass: 30"))
        .startsWith("Verdict: no excess (p = ")
        .contains("\nLimit: the cross section is below")
        .doesNotContain("WIMP mass", "Speeds", "Density", "Published");
    JsonNode results = results();
    assertThat(results.fieldNames())
        .toIterable()
        .startsWith("format", "command", "verdict")
        .contains("mass", "published")
        .doesNotContain("regions");
    assertEquals("no-excess", results.at("/verdict/state").asText());
    assertEquals("profile-likelihood", results.at("/limits/cross_section/0/method").asText());
    double combined = results.at("/limits/cross_section/0/expected/median").asDouble();
    for (String name : List.of("ge", "si")) {
      assertThat(
              results
                  .at("/detectors/" + name + "/limits/cross_section/0/expected/median")
                  .asDouble())
          .isBetween(combined, 10 * combined);
    }
    assertThat(Cli.read(folder.resolve("out/report.html")))
        .doesNotContain("z against the trial mass");

    String overstated = GE + ", background: 0.01}, " + SI + FLAT + "}";
    summary(overstated, "");
    assertThat(results().path("warnings").toString()).contains("ge: far fewer events were seen");
  }

  /** Expected: the truth, within the 95% region and below the limit. */
  @Test
  void aSignalIsFoundAssumedOrInconsistent() {
    String both = GE + FLAT + "}, " + SI + FLAT + "}";
    simulate(both, "truth: {wimp_mass: 30, cross_section: 2e-42}");
    assertThat(summary(both, ""))
        .startsWith("Verdict: excess of ")
        .containsSubsequence("WIMP mass: ", "Speeds, Ge-76", "In the chosen halo", "Limit: ");
    assertThat(Cli.read(folder.resolve("out/report.html"))).contains("It is a lower bound");
    JsonNode region = results().at("/regions/region_95");
    assertThat(30.0)
        .isBetween(
            region.get(0).path("mass").asDouble(),
            region.get(region.size() - 1).path("mass").asDouble());
    assertEquals(1, results().at("/regions/cross_section").asDouble() / 2e-42, 0.15);

    String exact = GE + ", background: 0.001}, ";
    summary(exact + SI.replace("4000", "40") + ", background: 0.1}", "");
    assertEquals("inconsistent", results().at("/verdict/state").asText());
    assertThat(results().at("/verdict/reason").asText()).contains("rates disagree");

    assertThat(summary(both, "wimp_mass: 3"))
        .startsWith("Verdict: inconsistent. No WIMP of 3 GeV fits")
        .contains("\nLimit: ")
        .doesNotContain("Speeds");

    simulate(GE + "}, " + SI + "}", "truth: {wimp_mass: 30, cross_section: 2e-42}");
    assertThat(summary(GE + "}, " + SI + "}", ""))
        .startsWith("Verdict: assumed")
        .containsSubsequence(
            "Limit: ",
            "WIMP mass: ",
            "if every event is a WIMP",
            "Speeds",
            "if every event is a WIMP")
        .doesNotContain("Density", "Published");
    assertFalse(results().path("verdict").has("p_value"));
  }

  /** Expected: −ln(1 − confidence) events, at the rate that `predict` gives. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"''||0.9", "energy||0.95", "# none|, background: 0.0001|0.9", "500||0.9"})
  void noEventsGiveThePoissonLimit(String file, String background, double confidence) {
    Cli.write(folder.resolve("none.csv"), file.isEmpty() ? "" : file + "\n");
    Path study =
        study(
            "detectors: ["
                + GE
                + ", events: none.csv"
                + Objects.toString(background, "")
                + "}]\n"
                + "truth: {wimp_mass: 50, cross_section: 1e-45, halo: {model: standard,"
                + " earth_speed: 232}}\n"
                + "forecast: {exposures: 10}\n"
                + "limits: {masses: [0.5, 50], confidence: "
                + confidence
                + "}\n");
    JsonNode predicted = Cli.results("predict", study, folder.resolve("predicted"));
    double expected =
        -Math.log(1 - confidence)
            * 1e-45
            / predicted.at("/detectors/ge/expected_events").asDouble();
    JsonNode results = Cli.results("analyze", study, folder.resolve("out"));
    assertEquals(1, results.at("/limits/cross_section/0/value").asDouble() / expected, 0.003);
    assertThat(results.path("warnings").toString())
        .contains("no events were selected", "no limit at 0.5 GeV");
    assertEquals(
        file.equals("500"),
        results.path("warnings").toString().contains("1 row was excluded by energy_range"));
    if (background == null) {
      assertEquals(0.1, predicted.at("/sensitivity/3/limit/median").asDouble() / expected, 0.001);
    }
  }

  /**
   * Expected: WIMPs of one speed v give recoils up to 2 μ² v² / m_N, evenly without a form factor,
   * at η̃ A² / (2 μ_p²) for each unit of energy and target mass. The bound is where that makes
   * 2.303 events.
   */
  @Test
  void theBoundOnEtaIsThatOfWimpsOfOneSpeed() {
    Cli.write(folder.resolve("none.csv"), "");
    JsonNode bound =
        Cli.results(
                "analyze",
                study(
                    "detectors: ["
                        + GE
                        + ", events: none.csv}]\nform_factor: none\nlimits: {masses: 50}\n"),
                folder.resolve("out"))
            .at("/limits/eta/0/points/4");
    double nucleus = 75.92 * 0.931494;
    double reduced = 50 * nucleus / (50 + nucleus);
    double proton = 50 * 0.938272 / (50 + 0.938272);
    double gev =
        2 * Math.pow(reduced * bound.path("speed").asDouble() / 299_792.458, 2) / nucleus - 2e-6;
    double events =
        bound.path("value").asDouble() * 76 * 76 / (2 * proton * proton) * gev * 1000 * 5.60959e26;
    assertEquals(Math.log(10), events, 0.01);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"energy/NaN/NaN|bad row(s) were skipped", "detector,energy/GE,7|'GE' (1)"})
  void rowsThatCouldNotBePlacedGiveNoLimit(String table, String words) {
    Cli.write(folder.resolve("e.csv"), table.replace('/', '\n') + "\n");
    Cli.run(
            "analyze",
            study("detectors: [" + GE + ", events: e.csv}]\nbad_rows: skip\n"),
            "--out",
            folder.resolve("out"))
        .assertRefused("no events were selected", words);
  }

  @Test
  void simulatedCalibrationsDoNotDependOnTheCores() {
    Cli.write(folder.resolve("few.csv"), "energy\n3\n4.5\n20\n");
    Path study =
        study(
            "detectors: ["
                + GE
                + ", events: few.csv, background: [{rate: 2e-5, uncertainty: 0.2}]}]\n"
                + "limits: {masses: [10, 50], eta_masses: 2}\n");
    assertEquals(
        Cli.withoutRun(
            Cli.results("analyze", study, folder.resolve("one"), "--master", "local[1]")),
        Cli.withoutRun(
            Cli.results("analyze", study, folder.resolve("two"), "--master", "local[2]")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "10 1e-40/20 1e-41|",
        "mass_gev,cross_section_cm2/10,1e-40/20,1e-41|",
        "sigma [pb];m [MeV]/1e-4;10000/1e-5;20000|",
        "10 1e-4/20 1e-5|line 1: is not a mass in GeV and a cross section",
        "mass,log10 sigma/10,-40/20,-41|call them",
        "mass,sigma [barn]/10,1e-20/20,1e-21|is not cm2, pb, fb or zb",
        "10 1e-40|at least two rows"
      })
  void anOverlayIsConvertedOrRefused(String table, String refusal) {
    Cli.write(folder.resolve("curve.csv"), table.replace('/', '\n') + "\n");
    Path study = study("detectors: [" + GE + "}]\nlimits: {overlay: {theirs: curve.csv}}\n");
    if (refusal == null) {
      Overlay curve = Cli.study(study).overlays().get("theirs");
      assertArrayEquals(new double[] {10, 20}, curve.masses(), 1e-12);
      assertArrayEquals(new double[] {1e-40, 1e-41}, curve.crossSections(), 1e-52);
    } else {
      Cli.run("analyze", study, "--out", folder.resolve("out")).assertRefused("curve.csv", refusal);
    }
  }
}
