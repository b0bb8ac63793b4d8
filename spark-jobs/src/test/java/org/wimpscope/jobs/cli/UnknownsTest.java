package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.ExactHistogram;

/** Uncertainties that a study states, on spectra that formulas give without noise. */
class UnknownsTest {
  private static final String GE = "target: Ge-76, energy_range: [2, 50], histogram: h.csv";

  @TempDir Path folder;

  private Path study(String detectors, String more) {
    return Cli.write(
        folder.resolve("study.yaml"),
        "detectors: [" + detectors + "]\nlimits: {masses: [30], eta_masses: [30]}\n" + more);
  }

  private static String ge(String response) {
    return "{name: ge, " + GE + ", exposure_kg_days: 1000, " + response + "}";
  }

  private JsonNode analyze(String detectors) {
    return Cli.results("analyze", study(detectors, ""), folder.resolve("out"));
  }

  private void spectrum(DoubleUnaryOperator perKev) {
    ExactHistogram.write(folder.resolve("h.csv"), perKev);
  }

  private static String state(JsonNode results) {
    return results.at("/verdict/state").asText();
  }

  private static double limit(JsonNode results) {
    return results.at("/limits/cross_section/0/value").asDouble();
  }

  @Test
  void aTiltIsAThinExcessUntilTheShapeIsUncertain() {
    spectrum(energy -> 2e4 * (1 + 0.02 * (26 - energy) / 24));
    JsonNode exact = analyze(ge("background: [{name: flat, rate: 20, uncertainty: 0.2}]"));
    assertEquals("excess", state(exact));
    // The spectrum is off by 4% from end to end.
    assertThat(exact.at("/verdict/margin").asDouble()).isBetween(0.005, 0.04);
    assertThat(exact.at("/verdict/reason").asText())
        .contains("% in the background would remove it");
    assertThat(exact.path("warnings").toString()).contains("shape_uncertainty");
    assertEquals(
        "no-excess",
        state(
            analyze(
                ge(
                    "background: [{name: flat, rate: 20, uncertainty: 0.2, shape_uncertainty:"
                        + " 0.01}]"))));
  }

  /** The true scale is 2% low: one standard deviation. */
  @Test
  void theEnergyScaleMovesAContinuum() {
    spectrum(energy -> 1e8 / (5 * 0.98) * Math.exp((2 - energy / 0.98) / 5));
    String edge =
        "uncertainty: {energy_scale: 0.02}, background: [{name: edge, exponential: 5, events: 1e8,"
            + " uncertainty: 0.1";
    JsonNode results = analyze(ge(edge + "}]"));
    assertEquals("no-excess", state(results));
    assertEquals(-1, results.at("/nuisances/ge.energy_scale/value").asDouble(), 0.02);
    assertThat(state(analyze(ge(edge + ", follows_scale: false}]")))).isNotEqualTo("no-excess");
  }

  @Test
  void aLineThatIsLeftOutIsFoundAndCostsTheLimitOnlyItsBins() {
    spectrum(energy -> 100 + (energy > 10 && energy < 11 ? 400 : 0));
    JsonNode results = analyze(ge("background: [{name: flat, rate: 0.1, uncertainty: 0.2}]"));
    JsonNode misfit = results.at("/verdict/misfits/0");
    assertThat(misfit.path("low").asDouble()).isBetween(9.0, 10.0);
    assertThat(misfit.path("high").asDouble()).isBetween(11.0, 12.0);
    assertThat(results.at("/verdict/goodness_of_fit/p_value").asDouble()).isLessThan(1e-3);
    assertThat(Cli.read(folder.resolve("out/misfits.csv"))).contains("\nge,");
    assertThat(misfit.path("is_masked").asBoolean()).isTrue();
    // One keV of the ten that hold most of the signal is lost.
    spectrum(energy -> 100);
    assertThat(
            limit(results)
                / limit(analyze(ge("background: [{name: flat, rate: 0.1, uncertainty: 0.2}]"))))
        .isBetween(1.0, 1.1);
  }

  @Test
  void aBackgroundThatIsWrongEverywhereCountsAsNotStated() {
    spectrum(energy -> 100 + 10 * energy);
    JsonNode results = analyze(ge("background: 0.1"));
    assertThat(results.at("/verdict/misfits/0/is_masked").asBoolean(true)).isFalse();
    assertEquals("optimum-interval", results.at("/limits/cross_section/0/method").asText());
    assertEquals(1, limit(results) / limit(analyze(ge("efficiency: 1"))), 1e-9);
  }

  /** Expected: one detector with the sum of their events and exposures. */
  @Test
  void detectorsThatShareANameGiveTheLimitOfTheirSum() {
    DoubleUnaryOperator edge =
        energy -> 5000 / 15.0 * Math.exp((2 - energy) / 15) / (1 - Math.exp(-48 / 15.0));
    spectrum(edge);
    String each =
        "{name: d%d, "
            + GE
            + ", exposure_kg_days: 100, background: [{name: n, exponential: 15, events: 5000,"
            + " uncertainty: %s}]}";
    Function<String, JsonNode> ofTen =
        size ->
            analyze(
                IntStream.range(0, 10)
                    .mapToObj(k -> each.formatted(k, size))
                    .collect(Collectors.joining(", ")));
    JsonNode shared = ofTen.apply("{flux: 0.02}");
    assertThat(shared.path("nuisances").fieldNames()).toIterable().containsExactly("flux");
    assertThat(shared.path("warnings").toString()).doesNotContain("without a name");
    assertThat(ofTen.apply("0.02").path("warnings").toString()).contains("10 detectors repeat");
    spectrum(
        energy ->
            10 * Math.round(0.5 * edge.applyAsDouble(Math.floor(2 * energy) / 2 + 0.25)) / 0.5);
    assertEquals(
        1,
        limit(shared)
            / limit(
                analyze(
                    ge(
                        "background: [{name: n, exponential: 15, events: 50000, uncertainty:"
                            + " 0.02}]"))),
        0.02);
  }

  /** Tables that are 0.9, 1 and 1.1 times one shape say the same as an uncertainty of 10%. */
  @Test
  void anchorsThatScaleATableAreAnUncertainSize() {
    spectrum(energy -> 1050);
    for (int anchor = -1; anchor <= 1; anchor++) {
      double rate = 1 + 0.1 * anchor;
      Cli.write(
          folder.resolve("b" + anchor + ".csv"), "energy,rate\n0," + rate + "\n60," + rate + "\n");
    }
    JsonNode anchored =
        analyze(
            ge("background: [{name: b, table: {file: 'b{cut}.csv', anchors: {cut: [-1, 0, 1]}}}]"));
    assertEquals(0.5, anchored.at("/nuisances/cut/value").asDouble(), 0.01);
    assertEquals(
        1,
        limit(anchored) / limit(analyze(ge("background: [{name: b, rate: 1, uncertainty: 0.1}]"))),
        0.01);
  }

  @Test
  void anEnsembleDrawsAMisstatedTruth() {
    String detector =
        "{name: ge, target: Ge-76, energy_range: [2, 50], exposure_kg_days: 1000, background: 1}";
    String truth =
        "expected_events: 0\n"
            + "estimators: [verdict]\n"
            + "experiments: 20\n"
            + "truth: {wimp_mass: 30, detectors: {ge: {background: [{rate: 1}, {exponential: 12,"
            + " events: 3000}]}}}";
    // 3,000 events over some 24,000 are about 19 standard deviations.
    JsonNode results = Cli.results("ensemble", study(detector, truth), folder.resolve("out"));
    assertEquals(1, results.at("/tests/excess/three_sigma/value").asDouble());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          uncertainty: {threshold: 0.5} | | threshold
          uncertainty: {exposure: {a.b: 0.1}} | | a nuisance parameter's name takes
          uncertainty: {exposure: {clock: 0.1}} | nuisances: {clok: {range: [-2, 2]}} | no uncertainty and no table's anchors have this name
          efficiency: {file: 'e{cut}.csv', anchors: {cut: [-1, 1]}} | | among them 0 for the stated table
          efficiency: {file: e.csv, anchors: {cut: [0, 1]}} | | stands nowhere
          efficiency: 1 | truth: {wimp_mass: 30, detectors: {si: {efficiency: 0.5}}} | si
          """)
  void mistakesAreRefusedWithTheirLine(String response, String more, String words) {
    spectrum(energy -> 10);
    Cli.run("check", study(ge(response), more == null ? "" : more))
        .assertRefused("study.yaml, line", words);
  }

  /**
   * Expected: a signal that is measured exactly has its limit where the efficiency is 1.28 errors
   * low, and the errors of 10% and 5% add in squares.
   */
  @Test
  void aBillionEventsWithAnUncertainEfficiencyAlwaysGiveALimit() {
    JsonNode limits =
        Cli.results(
                "ensemble",
                Cli.ROOT.resolve("conf/coverage/unknowns/signal-limit.yaml"),
                folder.resolve("out"),
                "--set",
                "detectors.ge.background.flat.rate=25000",
                "--set",
                "detectors.ge.background.edge.events=5e8",
                "--set",
                "expected_events=2e8",
                "--set",
                "experiments=150",
                "--set",
                "figures=false")
            .get("limits");

    assertEquals(0, limits.get("unavailable").asDouble());
    assertEquals(
        1 / (1 - 1.2816 * Math.hypot(0.1, 0.05)),
        limits.get("median").asDouble() / limits.get("truth").asDouble(),
        0.04);
  }
}
