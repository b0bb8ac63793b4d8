package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

class CommandsTest {
  private static final String TRUTH =
      """
      detectors:
        - {name: ge, target: Ge, energy_range: [1, 30], expected_events: 20000, quenching: lindhard, efficiency: eff.csv,
           background: 0.05, mass_kg: 2, live_time: live.csv}
        - {name: "=1+1/../</script><b>é", target: CaWO4, recoil_nucleus: O, energy_range: [2, 80], expected_events: 30000}
      truth: {wimp_mass: 30, period: [2020-01-01, 2023-01-01]}
      seed: 9
      """;

  @TempDir Path folder;

  private Path truth() {
    Cli.write(folder.resolve("eff.csv"), "0,0.2\n5,0.9\n30,0.8\n");
    Cli.write(folder.resolve("live.csv"), "2019-01-01,2021-03-01,0.9\n2021-06-01,2025-01-01,0.5\n");
    return Cli.write(folder.resolve("truth.yaml"), TRUTH);
  }

  /** Expected: the truth, within four of the reported errors. */
  @Test
  void aSimulationAnalysesToItsTruthInAnyFormatOnAnyCores() throws IOException {
    JsonNode drawn =
        Cli.results("simulate", truth(), folder.resolve("one"), "--master", "local[1]");
    Cli.results("simulate", truth(), folder.resolve("three"), "--master", "local[3]");
    Cli.results("simulate", truth(), folder.resolve("text"), "--format", "csv");
    List<Path> files = Cli.files(folder.resolve("one/events"), ".parquet");
    assertThat(files).hasSize(6);
    for (Path file : files) {
      assertEquals(
          -1,
          Files.mismatch(
              file, folder.resolve("three").resolve(folder.resolve("one").relativize(file))));
    }
    JsonNode results =
        Cli.results(
            "analyze",
            folder.resolve("one/study.yaml"),
            folder.resolve("a"),
            "--master",
            "local[1]");
    assertEquals(
        Cli.withoutRun(results),
        Cli.withoutRun(
            Cli.results(
                "analyze",
                folder.resolve("text/study.yaml"),
                folder.resolve("b"),
                "--master",
                "local[3]")));
    assertEquals(drawn.at("/detectors/ge/events"), results.at("/detectors/ge/events"));
    assertEquals(425 * 0.9 + 579 * 0.5, results.at("/detectors/ge/live_days").asDouble(), 1e-9);
    assertEquals(
        30,
        results.at("/mass/value").asDouble(),
        2
            * (results.at("/mass/interval_68/1").asDouble()
                - results.at("/mass/interval_68/0").asDouble()));
    assertThat(results.at("/published/caveats").toString())
        .contains("ge: they ignore the efficiency, background, quenching");
    assertThat(Cli.read(folder.resolve("a/rows.csv"))).contains("\n'=1+1/../</script><b>é,O,");
    assertThat(Cli.read(folder.resolve("a/report.html"))).doesNotContain("</script><b>");
  }

  /** Expected: the keys that users' scripts rely on. Add to this list; never take from it. */
  @Test
  void theReleasedDemoHasEveryPromisedKey() {
    JsonNode results =
        Cli.results(
            "analyze",
            Cli.ROOT.resolve("spark-jobs/src/test/resources/release-1/demo/demo.yaml"),
            folder);
    String keys =
        """
        /format /mass/value /mass/interval_68/0 /mass/interval_95/1 /mass/goodness_of_fit/p_value /mass/curve/0/z /modulation/p_value /modulation/groups/0/amplitude/error /modulation/period_scan/p_value /published/mass/0/order /published/mass/0/value /published/mass/4/error
        /years/2021/published/mass/0/value /targets/Ge-76/moments/1/value /targets/Si-28/velocity/covariance/0/0 /run/files_read /run/files_reused
        /run/inputs/0/bytes /run/settings/detectors/0/mass_kg /archive/unlisted_rows
        @events @mean_energy @live_days @rows_read @excluded/energy_range @excluded/cuts @excluded/dead_time @excluded/bad_rows @speed_range/1
        @moments/-1/error @moments/2/value @moment_covariance/2/2 @velocity/points/0/speed @velocity/points/0/low @velocity/points/0/high
        @velocity/points/0/value @velocity/points/0/error @velocity/covariance/1/0 @halos/standard/chi2 @halo_fit/v0/value @halo_fit/earth_speed/error
        @density_cross_section/value @modulation/fraction/value @modulation/p_value @modulation/peak_day/error @modulation/trend_degree
        @modulation/bins/0/fraction/value @modulation/eta/1/value @published/moments/1/value @published/moments/1/bias_corrected
        @published/velocity/points/0/value @published/modulation/delta_t/value @published/modulation/delta_q_t/error
        @published/modulation/delta_t_sum/value @published/modulation/eta/0/value @published/modulation/phase_scan/0/delta_t/value
        @years/2025/published/moments/1/value\
        """;
    for (String key : keys.split("\\s+")) {
      assertTrue(results.at(key.replace("@", "/detectors/ge/")).isNumber(), key);
    }
    assertEquals("[\"ge\",\"si\"]", results.at("/published/mass/0/detectors").toString());
    assertTrue(
        results.at("/published/mass/0/threshold_terms").isBoolean()
            && results.at("/run/version").isTextual()
            && results.path("warnings").isArray());
    assertThat(40.0)
        .isBetween(
            results.at("/mass/interval_95/0").asDouble(),
            results.at("/mass/interval_95/1").asDouble());
  }

  /** Expected: the demo's truth. */
  @Test
  void theDemoFindsItsWimpAndWarnsOfNothing() {
    Cli run = Cli.run("analyze", Cli.ROOT.resolve("conf/demo.yaml"), "--out", folder);
    assertThat(run.out()).startsWith("Verdict: excess").doesNotContain("Shan", "ublished");
    assertThat(run.err()).doesNotContain("warning");
    JsonNode mass = Json.parse(Cli.read(folder.resolve("results.json"))).get("mass");
    assertThat(40.0)
        .isBetween(mass.at("/interval_95/0").asDouble(), mass.at("/interval_95/1").asDouble());
  }

  @Test
  void helpExplainsACommand() {
    assertThat(Cli.run("help", "ensemble").out())
        .contains("--replay")
        .isEqualTo(Cli.run("ensemble", "--help").out());
  }

  @Test
  void badInputGivesOneMessageAndLeavesTheLastResults() {
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            "detectors:\n  - {name: ge, target: Ge, energy_range: [5, 100], events: e.csv}\n");
    Path out = folder.resolve("out");
    Cli.run("analyze", folder.resolve("none.yaml"), "--out", out)
        .assertRefused("none.yaml: no such file");
    Cli.run("analyze", study, "--out", out).assertRefused("s.yaml, line 2", "e.csv");
    Cli.write(folder.resolve("e.csv"), "energy\n7\n");
    JsonNode one = Cli.results("analyze", study, out);
    assertEquals(7, one.at("/detectors/ge/mean_energy").asDouble(), 1e-12);
    assertTrue(
        one.at("/detectors/ge/moments").has("unavailable")
            && one.path("mass").has("unavailable")
            && one.path("modulation").has("unavailable"));
    Cli.write(folder.resolve("e.csv"), "energy\n7\nseven\n");
    Cli.run("analyze", study, "--out", out).assertRefused("e.csv, line 3", "'seven'");
    Cli.write(folder.resolve("e.csv"), "energy\n700\n");
    Cli.run("analyze", study, "--out", out)
        .assertRefused("no events were selected: 1 row was excluded by energy_range");
    Cli.run("analyze", study, "--out", out, "--master", "nonsense").assertRefused("--master");
    Cli.run("analyze", study, "--out", folder.resolve("e.csv"))
        .assertRefused("cannot be made a folder");
    assertEquals(one, Json.parse(Cli.read(out.resolve("results.json"))));
    assertEquals(2, Cli.run("analyse", study).status());
  }

  @Test
  void noCommandReplacesAUsersFiles() {
    Cli.write(folder.resolve("out/events/real.csv"), "energy\n7\n");
    Cli.run("simulate", truth(), "--out", folder.resolve("out"))
        .assertRefused("no simulation wrote");
    Cli.write(folder.resolve("spectrum.csv"), "energy\n7\n");
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            "detectors: [{name: ge, target: Ge, energy_range: [5, 100], events: spectrum.csv}]");
    Cli.run("analyze", study, "--out", folder).assertRefused("spectrum.csv: is an input");
    Cli.write(study, Cli.read(study).replace("spectrum.csv", "'*.csv'"));
    Cli.run("analyze", study, "--out", folder).assertRefused("holds the study's events");
    Cli.run("init", folder.resolve("spectrum.csv"), "--out", study).assertRefused("exists already");
  }

  @Test
  void anEnsembleDependsOnItsSeedAloneResumesAndReplays() throws IOException {
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            """
            detectors:
              - {name: ge, target: Ge-76, energy_range: [5, 100], expected_events: [200, 400]}
              - {name: si, target: Si-28, energy_range: [5, 100], expected_events: 300}
            truth: {wimp_mass: [20, 40]}
            estimators: [mass, speeds]
            experiments: 600
            """);
    Path out = folder.resolve("out");
    Path store = folder.resolve("store");
    JsonNode first = Cli.results("ensemble", study, out, "--master", "local[3]", "--store", store);
    assertEquals(400, first.at("/grid/3/expected_events/ge").asDouble());
    assertEquals(40, first.at("/grid/3/estimators/mass/truth").asDouble());
    List<Path> entries = Cli.files(store, ".entry");
    Files.delete(entries.get(0));
    Cli.write(entries.get(1), "damaged");
    JsonNode resumed =
        Cli.results("ensemble", study, out, "--master", "local[1]", "--store", store);
    assertEquals(Cli.withoutRun(first), Cli.withoutRun(resumed));
    assertThat(resumed.at("/run/experiments_reused").asInt()).isBetween(1400, 2200);
    assertThat(resumed.at("/run/warnings").toString()).contains("damaged");

    List<Path> rows = Cli.files(out.resolve("experiments"), ".parquet");
    assertThat(rows).hasSize(8);
    List<Column> columns =
        List.of(
            Column.of("estimator", Column.Kind.LABEL, Column.Need.REQUIRED, "estimator"),
            Column.of("value", Column.Kind.NUMBER, Column.Need.REQUIRED, "value"));
    double stored =
        WholeTable.read(
                Cli.STORAGE,
                Cli.STORAGE.file(Cli.STORAGE.qualify(rows.get(7).toString())),
                columns,
                Conventions.NONE)
            .rows()
            .get(0)
            .numbers()[1];
    assertEquals(
        stored,
        Cli.results("ensemble", study, folder.resolve("replay"), "--replay", 500, "--point", 4)
            .at("/mass/value")
            .asDouble());

    Cli.write(study, Cli.read(study).replace("[200, 400]", "200").replace("[20, 40]", "20"));
    JsonNode changed = Cli.results("ensemble", study, out, "--store", store, "--prune");
    assertEquals(0, changed.at("/run/experiments_reused").asInt());
    assertEquals(first.at("/grid/0/estimators"), changed.path("estimators"));
    assertThat(Cli.files(out.resolve("experiments"), ".parquet"))
        .hasSameSizeAs(Cli.files(store, ".entry"))
        .hasSize(2);
  }

  @Test
  void initDraftsAStudyThatCheckAndAnalyzeAccept() {
    Cli.write(
        folder.resolve("my data/a.csv"),
        "Detector;Time;Energy [eV]\n"
            + "A: 1;2020-01-01;5000\n"
            + "007;2020-02-01;7500\n"
            + "007;2020-03-01;30000\n");
    Path study = folder.resolve("s.yaml");
    assertEquals(0, Cli.run("init", folder.resolve("my data"), "--out", study).status());
    Cli.run("check", study).assertRefused("line 6", "unknown target 'fill-in'");
    Cli.write(study, Cli.read(study).replace("fill-in", "Ge"));
    assertThat(Cli.run("check", study).out())
        .contains("separated by semicolons", "column 3 'Energy [eV]', in eV", "No fault found");
    assertEquals(
        2,
        Cli.results("analyze", study, folder.resolve("out")).at("/detectors/007/events").asInt());
  }

  @ParameterizedTest
  @ValueSource(strings = {"analyze", "simulate", "ensemble", "predict", "invert", "init", "check"})
  void everyCommandHasAnExample(String command) {
    assertThat(Cli.run(command, "--help").out()).contains("Example:", "wimpscope " + command + " ");
    assertThat(Cli.run(command, "--version").out()).matches("wimpscope \\d+\\.\\d+\\.\\d+\\s+");
  }
}
