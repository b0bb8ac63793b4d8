package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;

/** Mediators, Migdal's effect and given signals, from the study file to the results. */
class OtherSignalsCommandsTest {
  private static final String MIGDAL =
      "migdal: {table: shells.csv, binding: binding.csv, shells: [2]}";
  private static final String SILICON =
      "target: Si, energy_range: [0.2, 3], resolution: 0.03, mass_kg: 1, background: 0.5";

  @TempDir Path folder;

  /** Made up, in the form of Ibe's. */
  @BeforeEach
  void writeTables() {
    Cli.write(
        folder.resolve("shells.csv"),
        "1_0,2_0,2_1,3_0,E\n"
            + "5e-12,2e-10,2e-9,4e-12,1\n"
            + "4e-12,1e-10,1e-9,1e-12,100\n"
            + "1e-16,1e-16,1e-17,1e-18,70000\n");
    Cli.write(
        folder.resolve("binding.csv"),
        "element,shell,binding_ev\nSi,1_0,1800\nSi,2_0,150\nSi,2_1,100\nGe,3_2,35\n");
    Cli.write(folder.resolve("rate.csv"), "energy,rate\n0,1\n10,0.001\n");
    Cli.write(folder.resolve("events.csv"), "energy\n1\n2\n");
  }

  private JsonNode run(String command, String out, String text) {
    return Cli.results(
        command, Cli.write(folder.resolve(out + ".yaml"), text), folder.resolve(out));
  }

  /** Expected: the limit of the built-in WIMP itself, here over the darker months of a year. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Ge | lindhard | 6 | '' | nuclear",
        "NaI | {Na: 0.3, I: 0.09} | 50 | mediator_mass: 0.02 | nuclear",
        "Si | 0.3 | 2 | " + MIGDAL + " | electron"
      })
  void aWimpThatPredictWroteOutHasItsOwnLimit(
      String target, String quenching, double mass, String interaction, String recoil) {
    String study =
        """
        detectors:
          - {name: other, target: %1$s, energy_range: [5, 9]}
          - {name: d, target: %1$s, quenching: %2$s, energy_range: [1, 20], resolution: 0.1, mass_kg: 100, background: 1 %4$s}
        truth: {wimp_mass: %3$s, cross_section: 1e-41, period: [2020-10-01, 2021-02-01] %5$s}
        limits: {masses: [%3$s]}
        forecast: {exposures: [1], wimp_masses: [%3$s]}
        """;
    JsonNode builtIn =
        run(
            "predict",
            "built-in",
            study.formatted(target, quenching, mass, "", ", interaction: {" + interaction + "}"));
    JsonNode given =
        run(
            "predict",
            "given",
            study.formatted(
                target,
                quenching,
                mass,
                ", signal: {spectrum: built-in/signal.csv, recoil: %s, masses: [%s], cross_section: 1e-41}"
                    .formatted(recoil, mass),
                ""));

    String limit = "/sensitivity/0/limit/median";
    assertEquals(1, given.at(limit).asDouble() / builtIn.at(limit).asDouble(), 0.005);
    assertThat(given.path("warnings").toString()).doesNotContain("signal's table");
  }

  /** Expected: the truth, 400 events of a line at the particle's mass of 2 keV. */
  @Test
  void aLineIsFoundAndNothingThatNeedsEtaIsGiven() {
    run(
        "simulate",
        "archive",
        "detectors: [{name: d, "
            + SILICON
            + ", signal: {line: mass, rate: [2, 1, 3], recoil: electron, masses: [1e-6, 2e-6,"
            + " 2.5e-6], cross_section: 1e-30}}]\n"
            + "truth: {wimp_mass: 2e-6, cross_section: 1e-30, period: [2020-01-01, 2021-02-04]}");
    JsonNode results =
        Cli.results("analyze", folder.resolve("archive/study.yaml"), folder.resolve("out"));

    assertEquals("excess", results.at("/verdict/state").asText());
    assertEquals(2e-6, results.at("/regions/mass").asDouble());
    assertEquals(1, results.at("/regions/cross_section").asDouble() / 1e-30, 0.2);
    for (String key : List.of("/mass", "/limits/eta", "/detectors/d/velocity")) {
      assertThat(results.at(key + "/unavailable").asText()).as(key).contains("holds its own halo");
    }
  }

  /** Expected: the truth, which the simulated study must carry over with its tables. */
  @Test
  void migdalsEffectGivesRegionsAndEtaButNoFreeMass() {
    run(
        "simulate",
        "archive",
        "detectors: [{name: d, "
            + SILICON
            + "}]\nexpected_events: 5000\nwimp_mass: 0.4\nlimits: {masses: [0.4]}\n"
            + "truth: {wimp_mass: 0.4, period: [2020-01-01, 2020-03-01], interaction: {"
            + MIGDAL
            + "}}");
    JsonNode results =
        Cli.results("analyze", folder.resolve("archive/study.yaml"), folder.resolve("out"));

    assertEquals(0.4, results.at("/regions/mass").asDouble(), 0.08);
    assertThat(results.at("/limits/eta/0/points")).isNotEmpty();
    assertThat(results.at("/detectors/d/eta/points")).isNotEmpty();
    assertThat(results.at("/mass/unavailable").asText()).contains("Migdal");
    assertThat(results.at("/detectors/d/velocity/unavailable").asText()).contains("Migdal");
  }

  /** Expected: M⁴ times the limit for a mediator of 0.01 MeV, which is light enough to be none. */
  @Test
  void withoutAMassTheLimitIsOnSigmaTimesItsFourthPower() {
    String study =
        "detectors: [{name: d, target: Xe, energy_range: [0.9, 9], exposure_kg_days: 9, events:"
            + " events.csv}]\n"
            + "limits: {masses: [20]}\n"
            + "interaction: {mediator_mass: %s}";
    JsonNode massless = run("analyze", "a", study.formatted(0));
    JsonNode light = run("analyze", "b", study.formatted(1e-5));

    String limit = "/limits/cross_section/0/value";
    assertEquals(1, massless.at(limit).asDouble() / light.at(limit).asDouble() / 1e-8, 1e-4);
    assertEquals(
        List.of("cm² MeV⁴", "cm²"),
        Stream.of(massless, light).map(each -> each.path("cross_section_unit").asText()).toList());
    assertThat(Cli.read(folder.resolve("a/report.html")))
        .contains("(cm² MeV⁴)")
        .doesNotContain("(cm²)");
    assertThat(Cli.run("diff", folder.resolve("a"), folder.resolve("b")).out())
        .contains("in different units");
  }

  @ParameterizedTest
  @CsvSource({"d, SI, no element", "D, Si, the only row"})
  void aMisspeltLabelLosesNoRow(String detector, String element, String cause) {
    Cli.write(
        folder.resolve("long.csv"),
        "detector,element,energy,rate\n%s,%s,0,9\nd,Si,1,3\nd,Si,5,0\n"
            .formatted(detector, element));
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            "detectors: [{name: d, "
                + SILICON
                + ", signal: {spectrum: long.csv, masses: [5], cross_section: 1e-40}}]");
    Cli.run("check", study).assertRefused("long.csv, line 2", cause);
  }

  @Test
  void aTableThatEndsTooEarlyEarnsAWarning() {
    Cli.write(folder.resolve("short.csv"), "energy,rate\n0,1\n1,0.5\n");
    String study =
        "detectors: [{name: d, "
            + SILICON
            + ", signal: {spectrum: %s, masses: [5], cross_section: 1e-40}}]\n"
            + "expected_events: 1\n"
            + "truth: {wimp_mass: 5}";
    assertThat(run("simulate", "a", study.formatted("short.csv")).path("warnings").toString())
        .contains("runs from 0 to 1 keV");
    assertThat(run("simulate", "b", study.formatted("rate.csv")).path("warnings")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "target: Si, resolution: 0.4 | interaction: {mediator_mass: 0} | next to no energy",
        "target: Si | interaction: {mediator_mass: -1} | mediator_mass",
        "target: Si | interaction: {splitting: 5, " + MIGDAL + "} | cannot go with migdal",
        "target: Ge | interaction: {" + MIGDAL + "} | not those of Ge",
        "target: SiO2 | interaction: {" + MIGDAL + "} | give each its own",
        "target: Ar | interaction: {migdal: {Si: {table: shells.csv, binding: binding.csv, shells:"
            + " 2}}} | none of its elements",
        "target: Si | interaction: {migdal: {table: shells.csv, binding: binding.csv}} | principal"
            + " quantum numbers",
        "target: Si | interaction: {migdal: {table: shells.csv, binding: binding.csv, shells: 3}} |"
            + " no binding energy for the shell 3_0",
        "target: Si | interaction: {migdal: {table: rate.csv, binding: binding.csv, shells: 2}} | a"
            + " column such as 3_1",
        "target: Si | limits: {masses: [1e-6]} | 0.001",
        "target: Si, signal: {spectrum: rate.csv, masses: [1, 2], cross_section: 1e-40} | '' |"
            + " {mass} stands nowhere",
        "target: Si, signal: {spectrum: rate.csv, masses: [1]} | '' | cross_section",
        "target: Si, signal: {spectrum: {file: rate.csv, unit: events/(kg day)}, masses: [1],"
            + " cross_section: 1e-40} | '' | an energy",
        "target: Si, signal: {spectrum: rate.csv, masses: [1], cross_section: 1e-40} | limits:"
            + " {masses: [2]} | among the masses",
        "target: NaI, quenching: {Na: 0.3, I: 0.1}, signal: {spectrum: rate.csv, masses: [1],"
            + " cross_section: 1e-40} | '' | each needs its own spectrum",
        "target: Si, signal: {line: 2, rate: 1, masses: [1], cross_section: 1e-40} | '' | the"
            + " detector needs one",
        "target: Si, resolution: 0.1, signal: {line: [2, 3], rate: 1, masses: [1], cross_section:"
            + " 1e-40} | '' | one for each",
        "target: Si, electron_response: rate.csv | '' | goes with `observables`",
        "target: Si, background: [{neutrinos: {spectrum: rate.csv, flux: 1}}] | '' | mass_kg or"
            + " exposure",
        "target: Si, mass_kg: 1, background: [{neutrinos: {spectrum: rate.csv}}] | '' | flux",
        "target: Si, mass_kg: 1, background: [{neutrinos: {line: 862, flux: 1, solar: true}}] | ''"
            + " | line",
        "target: Si, mass_kg: 1, background: [{neutrinos: {spectrum: {file: rate.csv, energy_unit:"
            + " MeV}, flux: 1}, half_life_days: 9}] | '' | cannot go with neutrinos"
      })
  void aMistakeIsRefusedWithItsCause(String detector, String rest, String cause) {
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            "detectors: [{name: d, energy_range: [1, 9], events: events.csv, "
                + detector
                + "}]\n"
                + rest);
    Cli.run("check", study).assertRefused(cause);
  }

  /**
   * Expected: half of a line of 3 a kg and day, since that row of the electrons' matrix sums to it.
   */
  @Test
  void electronsGoThroughTheirOwnMatrix() {
    Cli.write(folder.resolve("nr.csv"), "energy,a,b\n0.5,0.01,0.02\n5,0.01,0.02\n");
    Cli.write(folder.resolve("er.csv"), "energy,a,b\n0.5,0.2,0.3\n5,0.2,0.3\n");
    String study =
        "detectors: [{name: d, target: Xe, observables: {s2: [0, 1, 2]}, response: nr.csv, %s"
            + " signal: {line: 2, rate: 3, recoil: electron, masses: [1], cross_section: 1e-40}}]\n"
            + "truth: {wimp_mass: 1, cross_section: 1e-40}";

    assertEquals(
        1.5,
        run("predict", "out", study.formatted("electron_response: er.csv,"))
            .at("/detectors/d/total_rate")
            .asDouble(),
        1e-9);
    Cli.run("check", Cli.write(folder.resolve("s.yaml"), study.formatted("")))
        .assertRefused("electron_response");
  }
}
