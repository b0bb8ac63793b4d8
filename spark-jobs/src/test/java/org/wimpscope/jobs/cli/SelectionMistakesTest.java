package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;

/** Studies that would count an event twice, or take a limit from events that were lost. */
class SelectionMistakesTest {
  private static final String GE = "target: Ge-76, exposure_kg_days: 1000, events: data";

  @TempDir Path folder;

  /** 50 events at a radius of 3, from 2.1 to 22 keV. */
  private void events(String name, int year, double offset) {
    Cli.write(
        folder.resolve("data/" + name),
        IntStream.range(0, 50)
            .mapToObj(
                i ->
                    (2.1 + offset + 0.4 * i + 0.001 * i * i / 7)
                        + ","
                        + LocalDate.of(year, 1, 5).plusDays(i)
                        + ",3\n")
            .collect(Collectors.joining("", "energy,time,r\n", "")));
  }

  private Cli analyze(String detectors, String more) {
    return Cli.run(
        "analyze",
        Cli.write(folder.resolve("study.yaml"), "detectors: [" + detectors + "]\n" + more),
        "--out",
        folder.resolve("out"));
  }

  private JsonNode results() {
    return Json.parse(Cli.read(folder.resolve("out/results.json")));
  }

  @Test
  void detectorsThatTakeTheSameRowsAreNeverCombined() {
    events("a.csv", 2024, 0);
    String both =
        "{name: a, "
            + GE
            + ", energy_range: [2, 10]}, {name: b, "
            + GE
            + ", energy_range: [%d, 50]}";
    String limits = "limits: {masses: [30]}\n";
    analyze(both.formatted(5), limits).assertRefused("'a' and 'b' take the same events");
    assertEquals(0, analyze(both.formatted(5), limits + "duplicates: warn").status());
    assertThat(results().at("/limits/cross_section").has("unavailable")).isTrue();
    assertThat(results().at("/detectors/b/limits/cross_section/0/value").asDouble()).isPositive();
    assertThat(analyze(both.formatted(10), limits).out())
        .contains("Data: 50 events in 2 detectors");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          energy_range: [2, 50], cuts: {r: '1 to 5'} | write [1, 5]
          energy_range: [2, 50], cuts: {r: [5, null]} | no events were selected: 50 rows were excluded by cuts
          energy_range: [200, 500] | no events were selected
          """)
  void anEmptySelectionGivesNoLimit(String selection, String words) {
    events("a.csv", 2024, 0);
    analyze("{name: ge, " + GE + ", " + selection + "}", "").assertRefused(words);
  }

  @Test
  void anEmptySelectionCanBeMeant() {
    events("a.csv", 2024, 0);
    assertThat(
            analyze(
                    "{name: ge, " + GE + ", energy_range: [30, 50], allow_empty: true}",
                    "limits: {masses: [100]}")
                .out())
        .contains("Limit: the cross section is below", "50 rows excluded: 50 ");
  }

  @Test
  void aFileInDeadTimeIsNamedWithTheTable() {
    events("early.csv", 2024, 0);
    events("late.csv", 2025, 0.05);
    Cli.write(folder.resolve("live.csv"), "start,end\n2024-01-01,2024-04-01\n");
    Cli run =
        analyze(
            "{name: ge, " + GE + ", energy_range: [2, 50], live_time: live.csv}",
            "limits: {masses: [30]}");
    assertThat(run.err())
        .contains("live.csv", "late.csv (50 of 50 rows)")
        .doesNotContain("early.csv");
  }

  /** At 0.3 GeV and 800 km/s, germanium recoils with 2 μ² v² / m = 0.02 keV. */
  @Test
  void theTailOfTheResolutionGivesNoLimit() {
    Cli.write(folder.resolve("data/none.csv"), "energy\n");
    Cli run =
        analyze(
            "{name: ge, " + GE + ", energy_range: [2, 50], resolution: 0.5}",
            "limits: {masses: [0.3, 10]}");
    assertThat(run.err()).contains("no limit at 0.3 GeV", "only the tail");
    assertThat(results().at("/limits/cross_section").findValuesAsText("mass"))
        .containsExactly("10.0");
  }
}
