package org.wimpscope.jobs.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;

/**
 * Expected: the days of each period, counted on a calendar. 2021 has 365 of the six years' 2,192.
 */
class TimeRangeTest {
  private static final String YEAR = "time_range: [2021-01-01, 2022-01-01]";
  private static final double KG_DAYS = 2192e3;

  @TempDir Path folder;

  private Path study(String keys, String rest) {
    Cli.write(folder.resolve("live.csv"), "start,end\n2020-01-01,2026-01-01\n");
    return Cli.write(
        folder.resolve("s.yaml"),
        "detectors: [{name: ge, target: Ge-76, energy_range: [2, 100], exposure_kg_days: "
            + KG_DAYS
            + ", "
            + keys
            + "}]\nwimp_mass: 40\n"
            + rest);
  }

  private JsonNode detector(String command, Path study, String out) {
    return Cli.results(command, study, folder.resolve(out)).at("/detectors/ge");
  }

  @Test
  void oneYearOfSixGivesTheSameCrossSection() {
    detector(
        "simulate",
        study("live_time: live.csv", "truth: {wimp_mass: 40, cross_section: 1e-43}"),
        "drawn");
    String events = "events: drawn/events, live_time: live.csv";
    JsonNode whole = detector("analyze", study(events, ""), "out");
    JsonNode year = detector("analyze", study(events + ", " + YEAR, ""), "out");
    assertEquals(365e3, year.path("exposure_kg_days").asDouble(), 1e-6);
    assertEquals(
        whole.at("/density_cross_section/value").asDouble(),
        year.at("/density_cross_section/value").asDouble(),
        3 * year.at("/density_cross_section/error").asDouble());
    Cli.run("analyze", study("events: drawn/events, " + YEAR, ""), "--out", folder.resolve("out"))
        .assertRefused("line 1", "its share of exposure_kg_days is unknown");
  }

  @Test
  void withoutALiveTimeOnlyARangeThatCutsNothingIsTaken() {
    Cli.write(folder.resolve("e.csv"), "time,energy\n2021-03-01,7\n2021-09-01,9\n");
    Path study = study("events: e.csv, " + YEAR, "");
    assertEquals(KG_DAYS, detector("analyze", study, "out").path("exposure_kg_days").asDouble());
    Cli.write(folder.resolve("e.csv"), "time,energy\n2021-03-01,7\n2022-09-01,9\n");
    Cli.run("analyze", study, "--out", folder.resolve("out")).assertRefused("give live_time");
  }

  @Test
  void eventsWithoutTimesCannotShareAShortenedExposure() {
    Cli.write(folder.resolve("e.csv"), "energy\n7\n9\n");
    Cli.run(
            "analyze",
            study("events: e.csv, live_time: live.csv, " + YEAR, ""),
            "--out",
            folder.resolve("out"))
        .assertRefused("has no time column");
  }

  @Test
  void countsShareItOutByTheirBins() {
    Cli.write(
        folder.resolve("c.csv"),
        "start,end,count,live_fraction\n"
            + "2020-01-01,2021-01-01,50,0.5\n"
            + "2021-01-01,2022-01-01,90,1\n");
    assertEquals(
        KG_DAYS * 365 / (183 + 365),
        detector("analyze", study("counts: c.csv, " + YEAR, ""), "out")
            .path("exposure_kg_days")
            .asDouble(),
        1e-6);
  }

  @Test
  void aPredictionAndASimulationShareItOutToo() {
    String truth = "truth: {wimp_mass: 40, cross_section: 1e-45, period: [2020-01-01, 2026-01-01]}";
    JsonNode predicted = detector("predict", study(YEAR, truth), "out");
    assertEquals(
        365e3,
        predicted.path("expected_events").asDouble() / predicted.path("total_rate").asDouble(),
        50);
    detector("simulate", study(YEAR, truth), "drawn");
    assertEquals(
        365e3,
        Cli.study(folder.resolve("drawn/study.yaml"))
            .detectors()
            .get(0)
            .setup()
            .detector()
            .exposure()
            .total(),
        1e-6);
    Cli.run("predict", study(YEAR, "truth: {wimp_mass: 40}"), "--out", folder.resolve("out"))
        .assertRefused("give live_time or truth.period");
  }
}
