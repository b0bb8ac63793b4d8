package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.Cli;

/**
 * Expected: runs of their own with each window's ranges, and counts of the events as they were
 * written.
 */
class WindowsTest {
  private static final long START = Times.startOfYear(2021);
  private static final String DETECTOR =
      "name: ge, target: Ge, energy_range: [2, 20], resolution: 0.2, mass_kg: 1, events: e.csv";
  private static final String LIVE = ", live_time: live.csv";
  private static final String FLAT = ", background: [{rate: 2, uncertainty: 0.1}]";

  @TempDir Path folder;

  private final Random random = new Random(26);
  private final List<double[]> events = new ArrayList<>();

  /** A year of 2 counts/day/kg/keV in no order, with some events on the edges of windows. */
  @BeforeEach
  void writeEvents() {
    for (int i = 0; i < 2 * 18 * 365; i++) {
      events.add(new double[] {365 * random.nextDouble(), 2 + 18 * random.nextDouble()});
    }
    events.addAll(List.of(new double[] {90, 6}, new double[] {181, 3.3}, new double[] {0, 2}));
    write();
    Cli.write(
        folder.resolve("live.csv"),
        "start,end\n2021-01-01,2021-05-03T12:00Z\n2021-05-20,2022-01-01\n");
  }

  private void write() {
    Cli.write(
        folder.resolve("e.csv"),
        events.stream()
            .map(each -> Times.instant(START + Math.round(each[0] * Times.DAY)) + "," + each[1])
            .collect(Collectors.joining("\n", "time,energy\n", "\n")));
  }

  private Path study(String keys, String more) {
    return Cli.write(
        folder.resolve("study.yaml"),
        "detectors:\n  - {"
            + DETECTOR
            + keys
            + "}\nlimits: {masses: [30], eta_masses: [30]}\n"
            + more
            + "\n");
  }

  private JsonNode analyze(String keys, String more, Object... options) {
    return Cli.results("analyze", study(keys, more), folder.resolve("out"), options);
  }

  private void assertLikeItsOwnRun(JsonNode window, String keys) {
    JsonNode own =
        analyze(
            keys,
            "",
            "--set",
            "detectors.ge.energy_range=" + window.path("energy"),
            "--set",
            "detectors.ge.time_range=["
                + window.at("/time/start")
                + ", "
                + window.at("/time/end")
                + "]");
    for (String key : List.of("events", "live_days", "mean_energy")) {
      assertEquals(
          own.at("/detectors/ge/" + key).asDouble(),
          window.at("/detectors/ge/" + key).asDouble(),
          1e-9,
          key);
    }
    String limit = "/limits/cross_section/0/value";
    assertEquals(1, window.at(limit).asDouble() / own.at(limit).asDouble(), 1e-3);
    assertEquals(
        own.at("/verdict/p_value").asDouble(), window.path("local_p_value").asDouble(), 1e-6);
    assertEquals(
        own.at("/modulation/p_value").asDouble(),
        window.at("/modulation/local_p_value").asDouble(),
        1e-6);
  }

  @ParameterizedTest
  @ValueSource(strings = {LIVE, LIVE + FLAT})
  void eachWindowIsLikeARunOfItsOwn(String keys) {
    JsonNode windows =
        analyze(keys, "windows: {time: quarter, energy: [[2, 6], [3.3, 20]]}").path("windows");
    assertEquals(8, windows.size());
    assertEquals("2021-Q2", windows.at("/2/time/name").asText());
    for (int i : new int[] {0, 2, 5}) {
      assertLikeItsOwnRun(windows.get(i), keys);
    }
  }

  @Test
  void runsMayOverlapAndEndWithinADay() {
    Cli.write(
        folder.resolve("runs.csv"),
        "run,start,end\n"
            + "=a,2021-02-01T06:00Z,2021-09-01T18:30Z\n"
            + "b,2021-04-01,2021-12-01\n"
            + "never,2023-01-01,2023-02-01\n");
    JsonNode windows =
        analyze(LIVE + FLAT, "windows: {time: runs.csv, energy: [2, 6]}").path("windows");
    assertThat(Cli.read(folder.resolve("out/window-results.csv"))).contains("\n'=a,");
    assertEquals(0, windows.at("/2/detectors").size());
    assertLikeItsOwnRun(windows.get(0), LIVE + FLAT);
    assertLikeItsOwnRun(windows.get(1), LIVE + FLAT);
  }

  /**
   * An exponential of 1e9 keV is level, so a window holds its share of the time and of the range.
   */
  @Test
  void aBackgroundInEventsIsSharedOutAmongTheWindows() {
    String windows = "windows: {time: quarter, energy: [[2, 6]]}";
    JsonNode asRate = analyze(LIVE + FLAT, windows);
    double all = 2 * 18 * asRate.at("/detectors/ge/live_days").asDouble();
    JsonNode asEvents =
        analyze(
            LIVE + ", background: [{exponential: 1e6, events: " + all + ", uncertainty: 0.1}]",
            windows);
    for (int i = 0; i < 4; i++) {
      String limit = "/windows/" + i + "/limits/cross_section/0/value";
      assertEquals(1, asEvents.at(limit).asDouble() / asRate.at(limit).asDouble(), 2e-3);
    }
  }

  /** With a half-life of 91.25 days, the first 90 hold 1 − 2^(−90/91.25) of 15/16 of all decays. */
  @Test
  void aDecayingBackgroundIsExpectedWhereItFalls() {
    events.replaceAll(
        each ->
            new double[] {-91.25 / Math.log(2) * Math.log1p(-each[0] / 365 * 15 / 16), each[1]});
    write();
    Cli.write(folder.resolve("live.csv"), "start,end\n2021-01-01,2022-01-01\n");
    JsonNode results =
        analyze(
            LIVE + ", background: [{rate: 2, half_life_days: 91.25}]", "windows: {time: quarter}");
    results
        .path("windows")
        .forEach(
            window ->
                assertThat(window.at("/verdict/goodness_of_fit/p_value").asDouble())
                    .isGreaterThan(1e-3));
    assertEquals("no-excess", results.at("/best_window/state").asText());
  }

  @Test
  @Tag("slow")
  void manyWindowsGoToSparkPayForTheSearchAndComeBackFromTheStore() {
    // In July, about 3.5 σ of soft events.
    IntStream.range(0, 75)
        .forEach(
            i ->
                events.add(
                    new double[] {
                      181 + 31 * random.nextDouble(),
                      2 - 1.5 * Math.log1p(-0.99 * random.nextDouble())
                    }));
    write();
    String windows = "windows: {time: month, energy: [[2, 6], [2, 20], [4, 20]]}";
    Object[] store = {"--store", folder.resolve("store")};
    JsonNode first = analyze(LIVE + FLAT, windows, store);
    JsonNode best = first.path("best_window");
    assertThat(best.path("name").asText()).startsWith("2021-07");
    double local = best.path("local_p_value").asDouble();
    assertEquals(1 - Math.pow(1 - local, 36), best.path("p_value").asDouble(), 1e-9);
    assertEquals(36 * local < 0.00135 ? "excess" : "no-excess", best.path("state").asText());

    JsonNode growth = first.path("growth");
    assertEquals(12, growth.size());
    assertEquals(
        events.stream().filter(each -> each[0] < 59).count(), growth.at("/1/events").asLong());
    assertEquals(
        1,
        growth.at("/11/limit/value").asDouble()
            / first.at("/limits/cross_section/0/value").asDouble(),
        1e-6);

    JsonNode second = analyze(LIVE + FLAT, windows, store);
    assertEquals(0, second.at("/run/files_read").asInt());
    assertEquals(Cli.withoutRun(first), Cli.withoutRun(second));
    assertEquals(
        1, analyze(LIVE + FLAT, "windows: {time: year}", store).at("/run/files_read").asInt());
  }

  @Test
  void aNewRunInTheTableReadsNoOldFileAgain() {
    String runs = "start,end\n2021-01-01,2021-07-01\n2021-07-01,2022-01-01\n";
    Object[] store = {"--store", folder.resolve("store")};
    Cli.write(folder.resolve("runs.csv"), runs);
    analyze(LIVE, "windows: {time: runs.csv}", store);
    Cli.write(folder.resolve("runs.csv"), runs + "2022-01-01,2022-02-01\n");
    assertEquals(
        0, analyze(LIVE, "windows: {time: runs.csv}", store).at("/run/files_read").asInt());
    Cli.write(folder.resolve("runs.csv"), runs + "2021-02-01,2021-03-01\n");
    JsonNode results = analyze(LIVE, "windows: {time: runs.csv}", store);
    assertEquals(
        events.stream().filter(each -> each[0] >= 31 && each[0] < 59).count(),
        results.at("/windows/2/detectors/ge/events").asLong());
  }

  @Test
  void tablesGiveTheirWholeBins() {
    Cli.write(folder.resolve("h.csv"), "low,high,count\n2,4,10\n4,7,20\n7,20,30\n");
    Cli.write(
        folder.resolve("c.csv"),
        "start,end,count\n2021-01-01,2021-03-01,7\n2021-03-01,2021-05-01,9\n");
    String others =
        "}\n"
            + "  - {name: h, target: Si, energy_range: [2, 20], histogram: h.csv, exposure_kg_days:"
            + " 10}\n"
            + "  - {name: c, target: Si, energy_range: [2, 6], counts: c.csv";
    JsonNode byEnergy = analyze(others, "windows: {energy: [[2, 6]]}").at("/windows/0/detectors");
    assertEquals(10, byEnergy.at("/h/events").asInt());
    assertEquals(16, byEnergy.at("/c/events").asInt());
    JsonNode byTime = analyze(others, "windows: {time: quarter}");
    assertEquals(7, byTime.at("/windows/0/detectors/c/events").asInt());
    assertThat(byTime.path("warnings").toString()).contains("h: its table cannot be parted");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "'' | {time: week} | year, quarter, month",
        "'' | {energy: [[1, 6]]} | beyond every detector",
        "'' | {energy: [[6, 3]]} | low below high",
        "'' | {} | needs time, energy or both",
        ", exposure_kg_days: 5 | {time: year} | unknown share",
        ", columns: {time: none} | {time: year} | no time column"
      })
  void aWindowThatWouldMisleadIsRefused(String keys, String windows, String cause) {
    Cli.run("analyze", study(keys, "windows: " + windows), "--out", folder.resolve("out"))
        .assertRefused(cause);
  }

  @Test
  void aShiftedLineIsFoundInFilesWithoutAnyWindow() {
    for (int i = 0; i < 3000; i++) {
      double day = 365 * random.nextDouble();
      events.add(
          new double[] {
            day, (day >= 243 && day < 273 ? 1.03 : 1) * (11.3 + 0.15 * random.nextGaussian())
          });
    }
    write();
    JsonNode outlier = analyze(LIVE, "").at("/stability/outliers/0");
    assertEquals(
        "ge 2021-09 gain",
        Stream.of("detector", "window", "quantity")
            .map(key -> outlier.path(key).asText())
            .collect(Collectors.joining(" ")));
  }
}
