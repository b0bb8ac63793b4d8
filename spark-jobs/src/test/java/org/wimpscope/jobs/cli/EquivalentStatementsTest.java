package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.jobs.Cli;

/**
 * Two ways to state one selection must agree. Expected: the other statement, for archives, ranges
 * and backgrounds that are drawn from fixed seeds.
 */
class EquivalentStatementsTest {
  private static final LocalDate START = LocalDate.of(2021, 1, 1);
  private static final int WEEKS = 60;
  private static final String GE = "name: d, target: Ge-76, resolution: 0.3, mass_kg: 1";

  @TempDir Path folder;

  private Random random;
  private final List<String> rows = new ArrayList<>();
  private final List<String> runs = new ArrayList<>();
  private String background;

  /**
   * Weekly runs, of which a third are bad. The background is given in every way that has a size.
   */
  private void draw(long seed) {
    random = new Random(seed);
    for (int week = 0; week < WEEKS; week++) {
      LocalDate start = START.plusWeeks(week);
      runs.add(
          week
              + ","
              + start
              + ","
              + start.plusWeeks(1)
              + ","
              + (0.5 + random.nextInt(50) / 100.0)
              + ","
              + (week % 3 == seed % 3 ? "bad" : "good"));
      for (int i = 0; i < 40; i++) {
        rows.add(
            start.atStartOfDay().plusSeconds(random.nextInt(7 * 86_400))
                + ","
                + (i % 4 == 0
                    ? 1 - 4 * Math.log(random.nextDouble())
                    : 1 + 24 * random.nextDouble())
                + ","
                + week);
      }
    }
    write("all.csv", "time,energy,run", rows);
    write("runs.csv", "run,start,end,live_fraction,state", runs);
    Cli.write(folder.resolve("table.csv"), "low,high,events\n1,10,200\n10,30,400\n");
    background =
        "background: [{name: flat, rate: 0.15, uncertainty: 0.2, half_life_days: 900}, {name: edge,"
            + " exponential: 4, events: 450, uncertainty: 0.2, half_life_days: 500}, {name: line,"
            + " line: 8, events: 5}, {name: table, table: table.csv, uncertainty: 0.1}]";
  }

  private void write(String name, String header, List<String> lines) {
    Cli.write(folder.resolve(name), header + "\n" + String.join("\n", lines) + "\n");
  }

  private JsonNode analyze(String keys, String more) {
    Path study =
        Cli.write(
            folder.resolve("s.yaml"),
            "detectors: [{"
                + GE
                + ", "
                + keys
                + "}]\nlimits: {masses: [10, 50], eta_masses: [10]}\nfigures: false\n"
                + more);
    return Cli.results("analyze", study, folder.resolve("out"));
  }

  private String usual(String keys) {
    return "events: all.csv, live_time: runs.csv, " + background + ", " + keys;
  }

  private static void assertAgree(
      JsonNode expected, JsonNode actual, double tolerance, String... keys) {
    for (String key : keys) {
      assertTrue(expected.at(key).isNumber(), key);
      assertEquals(
          expected.at(key).asDouble(),
          actual.at(key).asDouble(),
          tolerance * Math.abs(expected.at(key).asDouble()),
          key);
    }
  }

  private static void assertSameResults(JsonNode expected, JsonNode actual) {
    assertAgree(
        expected,
        actual,
        1e-6,
        "/detectors/d/events",
        "/detectors/d/exposure_kg_days",
        "/detectors/d/spectrum/0/background",
        "/limits/cross_section/0/value",
        "/limits/cross_section/1/value",
        "/limits/cross_section/0/expected/median",
        "/verdict/p_value",
        "/modulation/fraction/value");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aCutOnTheEnergyIsThatRange(long seed) {
    draw(seed);
    double low = 2.5 + random.nextInt(30) / 10.0;
    double high = 12 + random.nextInt(8);
    String cut =
        seed % 2 == 0 ? "[" + low + ", " + high + "]" : "'" + low + " < energy <= " + high + "'";
    JsonNode byCut = analyze(usual("energy_range: [2, 22], cuts: {energy: " + cut + "}"), "");
    background = background.replaceAll("(events: \\d+)", "$1, events_range: [2, 22]");
    assertSameResults(analyze(usual("energy_range: [" + low + ", " + high + "]"), ""), byCut);
    // The integral of the exponential.
    assertEquals(
        450 * (Math.exp(-low / 4) - Math.exp(-high / 4)) / (Math.exp(-0.5) - Math.exp(-5.5)),
        byCut.at("/assumptions/detectors/d/background/edge/events").asDouble(),
        1e-9);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aTimeRangeIsThatWindowAndThatCut(long seed) {
    draw(seed);
    LocalDate from = START.plusDays(random.nextInt(100));
    LocalDate to = from.plusDays(150 + random.nextInt(150));
    Cli.write(folder.resolve("window.csv"), "start,end\n" + from + "," + to + "\n");
    JsonNode window =
        analyze(usual("energy_range: [2, 22]"), "windows: {time: window.csv}\n").at("/windows/0");
    JsonNode ranged =
        analyze(usual("energy_range: [2, 22], time_range: [" + from + ", " + to + "]"), "");
    assertAgree(
        window,
        ranged,
        1e-6,
        "/detectors/d/events",
        "/detectors/d/exposure_kg_days",
        "/limits/cross_section/0/value",
        "/limits/cross_section/1/value");
    assertSameResults(
        ranged,
        analyze(
            usual(
                "energy_range: [2, 22], time_range: [2020-01-01, "
                    + to
                    + "], cuts: {time: '>= "
                    + from
                    + "'}"),
            ""));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aCutOnARunTableIsThatTableFiltered(long seed) {
    draw(seed);
    write(
        "good.csv",
        "run,start,end,live_fraction,state",
        runs.stream().filter(run -> run.endsWith("good")).toList());
    String bad =
        runs.stream()
            .filter(run -> run.endsWith("bad"))
            .map(run -> run.split(",")[0])
            .toList()
            .toString();
    String cut =
        List.of("state: good", "state: != bad", "run: {not_in: " + bad + "}").get((int) seed - 1);
    String keys = "events: all.csv, energy_range: [2, 22], " + background + ", live_time: ";
    assertSameResults(
        analyze(keys + "good.csv", ""),
        analyze(keys + "{file: runs.csv, cuts: {" + cut + "}}", ""));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void aFileInTwoPartsIsTheWhole(long seed) {
    draw(seed);
    Collections.shuffle(rows, random);
    int first = 1 + random.nextInt(rows.size() - 1);
    write("parts/a.csv", "time,energy,run", rows.subList(0, first));
    write("parts/b.csv", "time,energy,run", rows.subList(first, rows.size()));
    String keys = usual("energy_range: [2, 22], cuts: {run: {not_in: [3, 17]}}");
    JsonNode whole = analyze(keys, "");
    JsonNode parts = analyze(keys.replace("all.csv", "parts"), "");
    assertSameResults(whole, parts);
    assertThat(whole.path("warnings").toString()).contains("removes whole stretches");
    assertEquals(whole.path("warnings"), parts.path("warnings"));
  }

  /** Expected: the study that was simulated, which is analysed as it stands. */
  @Test
  void aSimulatedStudyKeepsTheSelectionAndTheWindows() {
    draw(1);
    Cli.write(
        folder.resolve("window.csv"), "start,end,name\n2021-03-01,2021-05-01,\"spring, dry\"\n");
    String keys =
        usual("energy_range: [2, 22], time_range: [2021-02-01, 2021-09-01], cuts: {energy: '> 4'}");
    String more = "windows: {time: window.csv}\ntruth: {wimp_mass: 30}\nexpected_events: 0\n";
    analyze(keys, more);
    JsonNode drawn = Cli.results("simulate", folder.resolve("s.yaml"), folder.resolve("drawn"));
    JsonNode written =
        Cli.results("analyze", folder.resolve("drawn/study.yaml"), folder.resolve("again"));

    assertSameResults(analyze(keys.replace("all.csv", "drawn/events"), more), written);
    assertEquals("spring, dry", written.at("/windows/0/time/name").asText());
    double stated = 0;
    for (JsonNode bin : written.at("/detectors/d/spectrum")) {
      stated += bin.path("background").asDouble();
    }
    assertEquals(stated, drawn.at("/detectors/d/expected_background").asDouble(), 1e-3 * stated);
  }
}
