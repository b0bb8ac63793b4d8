package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;

/**
 * What schedulers and notebooks rely on. Expected: limits of no events, which go as one over the
 * exposure.
 */
class NightlyTest {
  @TempDir Path folder;
  private Path study;
  private Path out;

  @BeforeEach
  void writeStudy() {
    out = folder.resolve("out");
    events("a.csv", 0, 30);
    Cli.write(folder.resolve("live.csv"), "start,end\n2024-01-01,\n");
    study =
        Cli.write(
            folder.resolve("study.yaml"),
            """
            detectors:
              - {name: ge.1, target: Ge, energy_range: [5, 100], events: data, mass_kg: 2, live_time: live.csv}
            limits: {masses: [10], eta_masses: [10]}
            """);
  }

  /** One event at the end of each day, far above all that a WIMP of 10 GeV gives. */
  private void events(String file, int fromDay, int toDay) {
    Cli.write(
        folder.resolve("data/" + file),
        IntStream.range(fromDay, toDay)
            .mapToObj(
                day ->
                    LocalDate.of(2024, 1, 1).plusDays(day)
                        + "T23:59:59.999999Z,"
                        + (60 + day / Math.PI % 30))
            .collect(Collectors.joining("\n", "time,energy\n", "\n")));
  }

  private Cli analyze(Object... options) {
    return Cli.run(
        Stream.concat(Stream.of("analyze", study, "--out", out), Arrays.stream(options)).toArray());
  }

  private List<String> history() {
    return Cli.read(out.resolve("history.csv")).lines().toList();
  }

  @Test
  void eachRunSaysWhatChangedAndJoinsTheHistory() throws IOException {
    JsonNode first = Cli.results("analyze", study, out);
    assertEquals(30, first.at("/detectors/ge.1/live_days").asDouble(), 1e-9);
    assertTrue(first.at("/run/changes").isMissingNode());
    Files.copy(
        out.resolve("results.json"),
        Files.createDirectory(folder.resolve("old")).resolve("results.json"));
    assertThat(analyze().out()).contains("Changes: none");

    events("b.csv", 30, 60);
    assertThat(analyze().out())
        .contains(
            "1 came (", "b.csv", "events from 30 to 60", "limit at 10 GeV", "Settings: the same");

    Files.delete(folder.resolve("data/b.csv"));
    String moved = analyze("--set", "detectors.ge.1.mass_kg=4").out();
    assertThat(moved).contains("1 went (", "detectors.ge.1.mass_kg from 2 to 4");
    assertThat(history()).hasSize(5);

    assertThat(Cli.run("diff", folder.resolve("old"), out).out())
        .contains("exposure kg days from 60 to 120", "(-50%)");
    assertEquals(
        4,
        Json.parse(Cli.run("diff", folder.resolve("old"), out, "--json").out())
            .at("/settings/0/after")
            .asInt());
    Cli.run("diff", folder.resolve("data"), out).assertRefused("results.json", "no such file");
  }

  /** The first release wrote no verdict, no limits and no history. */
  @Test
  void resultsOfAnEarlierReleaseAreComparedToo() {
    Cli.write(
        out.resolve("results.json"),
        """
        {"format": 1, "command": "analyze", "mass": {"value": 52.5}, "detectors": {"ge.1": {"events": 7, "years": {"2024": {"events": 7}}}},
         "warnings": [], "run": {"version": "0.1.0", "started": "2025-01-01T02:15:00Z", "settings": {}, "inputs": []}}
        """);
    assertThat(analyze().out())
        .contains("since 2025-01-01T02:15:00Z", "events from 7 to 30", "verdict from none to ");
    assertThat(history()).hasSize(3).element(1).asString().startsWith("2025-01-01T02:15:00Z");
  }

  @Test
  void aRunThatFailsOrFindsDamageLosesNoHistory() {
    analyze();
    String results = Cli.read(out.resolve("results.json"));
    Cli.write(folder.resolve("data/b.csv"), "time,energy\nnever,7\n");
    analyze().assertRefused("b.csv");
    assertEquals(results, Cli.read(out.resolve("results.json")));

    events("b.csv", 30, 31);
    Cli.write(out.resolve("results.json"), results.substring(0, 300));
    Cli.write(out.resolve("history.csv"), Cli.read(out.resolve("history.csv")) + "my own note\n");
    assertThat(analyze().err()).contains("compared with no other", "it was kept as");
    assertThat(history()).hasSize(3);
    assertThat(Cli.read(Cli.files(out, ".txt").get(0))).contains("my own note");
  }

  @Test
  void jsonIsAllThatIsPrintedAndStrictEndsWithThreeAfterAWarning() {
    Cli quiet = analyze("--json", "--strict");
    assertEquals(0, quiet.status(), quiet.err());
    assertEquals(Cli.read(out.resolve("results.json")), quiet.out());
    Cli warned = analyze("--strict", "--set", "detectors.*.time_range=[2024-01-01, 2024-01-06]");
    assertEquals(3, warned.status());
    assertThat(warned.err()).contains("so few events");
    assertThat(warned.out()).contains("5 events");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "detectors.si.mass_kg=1 | --set: detectors: has no entry 'si'",
        "detectors.1.mass=1 | --set: unknown key 'mass'",
        "detectors[1].mass_kg=heavy | --set: detectors[1].mass_kg: must be a number",
        "detectors.1.target.element=Ge | is one value",
        "limits.masses=[1, | --set: not valid YAML",
        "seed= | has no value",
        "seed | is not KEY=VALUE",
        "detectors.1.exposure_kg_days=9 | left open"
      })
  void aBadSettingIsNamed(String setting, String cause) {
    Cli.run("check", study, "--set", setting).assertRefused(cause);
  }

  @Test
  void onlyTheLastPeriodMayBeOpenAndOnlyEventsCanEndIt() {
    Cli.run(
            "simulate",
            study,
            "--out",
            out,
            "--set",
            "truth.wimp_mass=50",
            "--set",
            "expected_events=9")
        .assertRefused("truth.period");
    Cli.write(
        folder.resolve("live.csv"),
        "start,end,fraction\n2024-01-21,,0.5\n2024-01-01,2024-01-11,1\n");
    assertEquals(
        15, Cli.results("analyze", study, out).at("/detectors/ge.1/live_days").asDouble(), 1e-9);
    Cli.write(folder.resolve("live.csv"), "start,end\n2024-01-01,\n2024-01-21,2024-02-01\n");
    analyze().assertRefused("line 2", "only the last period");
    Cli.write(folder.resolve("live.csv"), "start,end\n2025-01-01,\n");
    analyze().assertRefused("no event with a time says when it ends");
  }
}
