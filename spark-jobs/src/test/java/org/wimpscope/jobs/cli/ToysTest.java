package org.wimpscope.jobs.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Templates;

/** Two-sided limits, and calibrated masses. */
class ToysTest {
  @TempDir Path folder;

  private JsonNode analyze(int events, double background, String limits, Object... more) {
    return Cli.results(
        "analyze",
        Templates.counting(folder, events, background, "method: two-sided, " + limits),
        folder.resolve("out"),
        more);
  }

  /** In events. */
  private static double end(JsonNode results, String key) {
    JsonNode limit = results.at("/limits/cross_section/0");
    return limit.at(key).asDouble()
        * limit.path("events").asDouble()
        / limit.path("value").asDouble();
  }

  /**
   * Expected: Table IV of Feldman and Cousins (1998). Thresholds are interpolated over their jumps.
   */
  @ParameterizedTest
  @CsvSource({"0,0,0,2.44", "3,3,0,4.42", "10,3,2.63,13.50", "20,0,13.55,28.52"})
  void oneCountGivesTheIntervalOfFeldmanAndCousins(
      int events, double background, double lower, double upper) {
    JsonNode results = analyze(events, background + 1e-9, "toys: 10000, power_constraint: 0");
    assertEquals(upper, end(results, "/value"), 0.08 * upper);
    assertEquals(lower, end(results, "/lower"), 0.04 * upper);
  }

  /**
   * Expected: with an error of 1,000 and n of them above the background, the limit is n + √(2.706 +
   * min(n, 0)²).
   */
  @ParameterizedTest
  @CsvSource({"1002000,3.645,3.645,0.355", "1000000,1.645,1.645,0", "998000,0.5896,0.9277,0"})
  void theAsymptoticLimitHasItsClosedForm(
      int events, double unconstrained, double value, double lower) {
    JsonNode results = analyze(events, 1e6, "toys: 0");
    assertEquals(1000 * unconstrained, end(results, "/unconstrained"), 6);
    assertEquals(1000 * value, end(results, "/value"), 6);
    assertEquals(1000 * lower, end(results, "/lower"), 6);
    assertEquals(1645, end(results, "/expected/median"), 6);
  }

  /**
   * Expected: Table X of Feldman and Cousins (1998), for a normal count at −2 and at the quantile
   * −1.
   */
  @Test
  void toysGiveThePowerConstraint() {
    JsonNode results = analyze(998_000, 1e6, "toys: 10000");
    assertEquals(400, end(results, "/unconstrained"), 25);
    assertEquals(810, end(results, "/value"), 35);
  }

  @Test
  void toysResumeFromTheStore() throws IOException {
    Path store = folder.resolve("store");
    JsonNode first = analyze(3, 3, "toys: 1000", "--store", store, "--master", "local[2]");
    JsonNode again = analyze(3, 3, "toys: 1000", "--store", store, "--master", "local[2]");
    assertFalse(first.at("/run/spark").isNull());
    assertTrue(again.at("/run/spark").isNull());
    assertEquals(Cli.withoutRun(first), Cli.withoutRun(again));
    Files.delete(Cli.files(store.resolve("toys"), ".entry").get(0));
    assertEquals(
        Cli.withoutRun(first), Cli.withoutRun(analyze(3, 3, "toys: 1000", "--store", store)));
    assertNotEquals(
        end(first, "/expected/median"),
        end(analyze(3, 9, "toys: 1000", "--store", store), "/expected/median"));
  }

  /**
   * Expected: with many events z is normal, so its levels are 1 and 1.96 within their Monte Carlo
   * errors.
   */
  @Test
  void aCalibrationFindsTheUsualLevelsWhereTheyHold() {
    Path study =
        Cli.write(
            folder.resolve("study.yaml"),
            """
            detectors:
              - {name: ge, target: Ge-76, energy_range: [5, 100], resolution: 0.5}
              - {name: si, target: Si-28, energy_range: [5, 100], resolution: 0.5}
            truth: {wimp_mass: 30}
            expected_events: 1e5
            calibrate: 200
            """);
    JsonNode mass =
        Cli.results("ensemble", study, folder.resolve("out"), "--replay", 0).path("mass");
    double level = mass.at("/calibrated/level_68").asDouble();
    assertEquals(1, level, 0.2);
    assertEquals(1.96, mass.at("/calibrated/level_95").asDouble(), 0.4);
    ToDoubleFunction<JsonNode> width =
        each -> each.at("/interval_68/1").asDouble() - each.at("/interval_68/0").asDouble();
    assertEquals(
        level, width.applyAsDouble(mass.path("calibrated")) / width.applyAsDouble(mass), 0.05);
  }
}
