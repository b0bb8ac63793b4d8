package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;

/** Counting experiments, control regions and net rates. Expected: closed forms. */
class CountingTest extends BackgroundStudies {
  @Test
  void anOnOffMeasurementHasLiAndMasSignificance() {
    JsonNode counted =
        analyze(
            "name: on, "
                + GE
                + ", counted: 1250, background: [{name: b, events: 1000, simulated_events: 500}]");
    JsonNode controlled =
        analyze(
            "name: on, "
                + GE
                + ", counted: 1250, background: [{name: b, events: 2, uncertainty: {b: free}}]",
            "name: off, target: Ge, energy_range: [50, 90], signal: none, counted: 500, background:"
                + " [{name: b, events: 1, uncertainty: {b: free}}]");
    for (JsonNode results : List.of(counted, controlled)) {
      assertEquals(liMa(1250, 500, 2), sigmas(results), 0.005);
      // The best signal, and 1.28 errors of it.
      assertEquals(
          250 + 1.2816 * Math.sqrt(1250 + 4 * 500),
          results.at("/limits/cross_section/0/events").asDouble(),
          3);
    }
    assertEquals(
        1000 / Math.sqrt(500),
        analyze(
                "name: on, "
                    + GE
                    + ", counted: 1000, background: [{name: b, events: 1000, simulated_events:"
                    + " 500}]")
            .at("/detectors/on/backgrounds/b/error")
            .asDouble(),
        0.01);
    assertEquals(
        limit(controlled), controlled.at("/detectors/on/limits/cross_section/0/value").asDouble());
  }

  /**
   * The exact test is binomial: 20 of 20 events on, with the chance 0.8 each, is 2.27 σ where Li
   * and Ma give 2.99.
   */
  @Test
  void fewEventsOffAreJudgedByToys() {
    assertThat(
            sigmas(
                analyze(
                    "name: on, "
                        + GE
                        + ", counted: 20, background: [{name: b, events: 4e-9, simulated_events:"
                        + " 1e-9}]")))
        .isBetween(2.2, 2.8);
  }

  /**
   * 1.645 errors of the difference, √(1000 + 2² × 500), and less than an event for discreteness.
   */
  @Test
  void aForecastTakesItsControlRegionAlong() {
    Path study =
        study(
            "name: on, "
                + GE
                + ", counted: 0, background: [{events: 1000, uncertainty: {b: free}}]",
            "name: off, target: Ge, energy_range: [50, 90], signal: none, counted: 0, background:"
                + " [{events: 500, uncertainty: {b: free}}]");
    double tied =
        Cli.results("predict", study, folder.resolve("predicted"))
            .at("/sensitivity/0/limit/median")
            .asDouble();
    JsonNode results =
        analyze(
            "name: on, "
                + GE
                + ", counted: 1000, background: [{events: 1000, simulated_events: 500}]");
    assertEquals(
        1.645 * Math.sqrt(3000), results.at("/limits/cross_section/0/events").asDouble(), 1.5);
    assertEquals(limit(results), tied, 0.01 * tied);
  }

  /** No events give 2.3, and three give 6.68 at 90%. */
  @ParameterizedTest
  @CsvSource({"0, 2.303", "3, 6.681"})
  void aCountAloneGivesPoissonsLimit(int count, double events) {
    assertEquals(
        events,
        analyze("name: d, " + GE + ", counted: " + count)
            .at("/limits/cross_section/0/events")
            .asDouble(),
        0.02 * events);
  }

  /** Without toys, Li and Ma's 3.09 σ would be a claim. The binomial test gives 2.39. */
  @Test
  void anEmptyControlRegionIsJudgedByToys() {
    JsonNode results =
        analyze(
            "name: on, " + GE + ", counted: 50, background: [{events: 10, uncertainty: {b: free}}]",
            "name: off, "
                + GE
                + ", signal: none, counted: 0, background: [{events: 1, uncertainty: {b: free}}]");
    assertThat(sigmas(results)).isBetween(2.3, 2.95);
    assertThat(results.path("warnings")).isEmpty();
  }

  @Test
  void aControlRegionMustTieSomething() {
    assertThat(
            refusal(
                "name: d, "
                    + GE
                    + ", counted: 3, background: [{events: 2, uncertainty: {surface: free}}]",
                "name: c, "
                    + GE
                    + ", signal: none, counted: 3, background: [{events: 2, uncertainty: {surfaces:"
                    + " free}}]"))
        .contains("shares no named factor");
  }

  /** One bin of x ± σ: CLs is Φ((x − s)/σ) / Φ(x/σ), which is 0.1 at s = 1.645 σ for x = 0. */
  @Test
  void netRatesHaveTheLimitOfANormalMeasurement() {
    Cli.write(folder.resolve("net.csv"), "low,high,rate,error\n2,50,0,0.5\n");
    double error = 0.5 * 48 * 100;
    String detector = "name: d, " + GE + ", net_rates: net.csv";
    assertEquals(
        1.645 * error,
        analyze(detector).at("/limits/cross_section/0/events").asDouble(),
        0.002 * error);
    Cli.write(folder.resolve("net.csv"), "low,high,rate,error\n2,50,2,0.5\n");
    assertEquals(4, sigmas(analyze(detector)), 0.001);
    Cli.write(folder.resolve("net.csv"), "low,high,rate,error\n2,20,-0.1,0.5\n20,50,0.1,0.5\n");
    assertEquals(
        limit(analyze(detector)), limit(analyze(detector.replace("net_rates", "histogram"))));
  }
}
