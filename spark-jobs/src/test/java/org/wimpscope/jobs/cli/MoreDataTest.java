package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.ExactHistogram;

/**
 * More data must never make a result much worse. Expected: the result without the further
 * detectors, or a closed form. The spectra are those of formulas, without noise.
 */
class MoreDataTest {
  private static final String BIG =
      "{name: big, target: Ge-76, energy_range: [2, 50], exposure_kg_days: 1000, histogram:"
          + " big.csv";
  private static final String FLAT = ", background: [{name: flat, rate: 0.02, uncertainty: 0.1}]}";

  @TempDir Path folder;

  private JsonNode analyze(String limits, String... detectors) {
    Path study =
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors: ["
                + String.join(", ", detectors)
                + "]\nfigures: false\nlimits: {masses: [30], eta_masses: [0.01]"
                + limits
                + "}\n");
    return Cli.results("analyze", study, folder.resolve("out"));
  }

  private void big(double signal) {
    ExactHistogram.write(folder.resolve("big.csv"), energy -> 20 + signal * Math.exp(-energy / 10));
  }

  private static double limit(JsonNode results) {
    return results.at("/limits/cross_section/0/value").asDouble();
  }

  /** With a thousandth of the exposure: some noise, or a strong line. */
  private String tiny(String target, String file, String more) {
    ExactHistogram.write(folder.resolve("noise.csv"), energy -> 4);
    ExactHistogram.write(
        folder.resolve("line.csv"), energy -> energy > 30 && energy < 31 ? 400 : 4);
    return "{name: tiny, target: "
        + target
        + ", energy_range: [2, 50], exposure_kg_days: 1, histogram: "
        + file
        + more
        + "}";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Ge-76|noise.csv|''",
        "Xe|noise.csv|, background: 4",
        "Xe|noise.csv|', background: [{rate: 1, uncertainty: at-least}]'",
        "Xe|line.csv|', background: [{rate: 4, uncertainty: 0.1}]'"
      })
  void aTinyDetectorMovesNeitherALimitNorASignificance(String target, String file, String more) {
    String tiny = tiny(target, file, more);
    big(0);
    for (String[] kind :
        new String[][] {{"", FLAT}, {"", "}"}, {", method: two-sided, toys: 0", FLAT}}) {
      JsonNode alone = analyze(kind[0], BIG + kind[1]);
      JsonNode both = analyze(kind[0], tiny, BIG + kind[1]);
      assertEquals(1, limit(both) / limit(alone), 0.01);
      assertEquals(
          alone.at("/limits/cross_section/0/method"), both.at("/limits/cross_section/0/method"));
    }
    big(25);
    JsonNode alone = analyze("", BIG + FLAT).path("verdict");
    JsonNode both = analyze("", BIG + FLAT, tiny).path("verdict");
    assertEquals("excess", both.path("state").asText());
    assertEquals(
        1, both.path("significance").asDouble() / alone.path("significance").asDouble(), 0.02);
    assertThat(both.path("local_significance").asDouble() - both.path("significance").asDouble())
        .isBetween(0.05, 0.5);
    boolean isTested = more.equals(", background: 4");
    assertEquals(isTested ? "[\"big\",\"tiny\"]" : "[\"big\"]", both.path("detectors").toString());
    assertEquals(!isTested, both.path("reason").asText().contains("leaves out tiny"));
  }

  @Test
  void aTinyDetectorDoesNotMoveAForecast() {
    big(0);
    ToDoubleFunction<String> expected =
        more ->
            Cli.results(
                    "predict",
                    Cli.write(
                        folder.resolve("plan.yaml"),
                        "detectors: ["
                            + BIG
                            + FLAT
                            + more
                            + "]\nfigures: false\nlimits: {masses: [30]}\n"),
                    folder.resolve("plan"))
                .at("/sensitivity/0/limit/median")
                .asDouble();
    String tiny = tiny("Xe", "noise.csv", ", background: [{rate: 1, uncertainty: at-least}]");
    assertEquals(1, expected.applyAsDouble(", " + tiny) / expected.applyAsDouble(""), 0.01);
  }

  /** Its events would need a hundred times the signal that the other allows. */
  @Test
  void aTinyDetectorThatClaimsNoBackgroundIsTheOneAtFault() {
    big(0);
    Cli.write(folder.resolve("six.csv"), "energy\n3\n4\n6\n9\n14\n21\n");
    double alone = limit(analyze("", BIG + FLAT));
    JsonNode both =
        analyze(
            "",
            BIG + FLAT,
            "{name: tiny, target: Ge-76, energy_range: [2, 50], exposure_kg_days: 3, events:"
                + " six.csv, background: 0}");
    assertEquals(1, limit(both) / alone, 0.01);
    assertEquals("no-excess", both.at("/verdict/state").asText());
    assertEquals(List.of("tiny"), both.at("/verdict/misfits").findValuesAsText("detector"));
  }

  @Test
  void oneEventInATinyCleanDetectorIsNoExcess() {
    ExactHistogram.write(folder.resolve("big.csv"), energy -> 1e5);
    Cli.write(folder.resolve("one.csv"), "energy\n4\n");
    JsonNode results =
        analyze(
            "",
            BIG + ", background: 100}",
            "{name: tiny, target: Ge-76, energy_range: [2, 50], exposure_kg_days: 1, events:"
                + " one.csv, background: 0}");
    assertThat(results.at("/verdict/p_value").asDouble()).isGreaterThan(0.003);
  }

  /** Expected: the limit and the significance with the line stated. */
  @Test
  void aStrongLineThatIsLeftOutNeitherLowersALimitNorHidesAnExcessInSilence() {
    ExactHistogram.write(
        folder.resolve("big.csv"),
        energy ->
            1000
                + 250 * Math.exp(-energy / 10)
                + 3000 * Math.exp(-Math.pow((energy - 40) / 1.5, 2) / 2));
    String flat = BIG + ", resolution: 1.5, background: [{name: flat, rate: 1, uncertainty: 0.1}";
    JsonNode stated = analyze("", flat + ", {name: line, line: 40, uncertainty: free}]}");
    JsonNode forgotten = analyze("", flat + "]}");
    assertEquals("excess", stated.at("/verdict/state").asText());
    assertThat(limit(forgotten) / limit(stated)).isBetween(0.95, 1.15);
    assertThat(forgotten.at("/verdict/reason").asText()).contains("outside the misfit a WIMP has");
  }

  @Test
  void aLowerBoundCanExcludeTheExcessOfASmallDetector() {
    ExactHistogram.write(folder.resolve("big.csv"), energy -> 1000);
    ExactHistogram.write(folder.resolve("small.csv"), energy -> 8 + 30 * Math.exp(-energy / 10));
    JsonNode verdict =
        analyze(
                "",
                BIG + ", background: [{rate: 1, uncertainty: at-least}]}",
                "{name: small, target: Ge-76, energy_range: [2, 50], exposure_kg_days: 8,"
                    + " histogram: small.csv, background: 1}")
            .path("verdict");
    assertEquals("inconsistent", verdict.path("state").asText());
    assertThat(verdict.path("reason").asText()).contains("excluded by big");
  }

  /** Ten times the exposure would have seen thousands of events. */
  @Test
  void anExcessThatAnotherDetectorExcludesIsNotClaimed() {
    big(25);
    Cli.write(folder.resolve("none.csv"), "energy\n40\n");
    JsonNode results =
        analyze(
            "",
            BIG + FLAT,
            "{name: clean, target: Ge-76, energy_range: [2, 50], exposure_kg_days: 1e4, events:"
                + " none.csv}");
    assertEquals("inconsistent", results.at("/verdict/state").asText());
  }

  @Test
  void theNumberAndTheOrderOfQuietModulesHardlyMatterBesideANoisyOne() {

    List<String> modules = new ArrayList<>();
    modules.add(BIG.replace("histogram: big.csv", "events: noisy.csv") + "}");
    Cli.write(
        folder.resolve("noisy.csv"),
        IntStream.range(0, 2000)
            .mapToObj(i -> 2.01 + 0.02397 * i + "\n")
            .collect(Collectors.joining("", "energy\n", "")));
    List<Double> limits = new ArrayList<>();
    for (int i = 1; i <= 12; i++) {
      Cli.write(
          folder.resolve(i + ".csv"), "energy\n" + (7 + 0.01 * i) + "\n" + (19 + 0.01 * i) + "\n");
      modules.add(
          "{name: m"
              + i
              + ", target: Ge-76, energy_range: [2, 50], exposure_kg_days: 1000, events: "
              + i
              + ".csv}");
      if (i == 7 || i == 8 || i == 12) {
        limits.add(limit(analyze("", modules.toArray(String[]::new))));
      }
    }
    assertThat(limits.get(1) / limits.get(0)).isBetween(0.9, 1.05);
    assertThat(limits.get(2) / limits.get(0)).isBetween(0.9, 1.15);
    Collections.reverse(modules);
    assertEquals(limits.get(2), limit(analyze("", modules.toArray(String[]::new))));
  }

  /**
   * The noise below 6 keV is not known. The study that leaves it out has its count above 6 keV too.
   */
  @Test
  void aLowerBoundIsCountedWhereItIsKnown() {
    ExactHistogram.write(folder.resolve("big.csv"), energy -> energy < 6 ? 20_000 : 1000);
    Cli.write(folder.resolve("known.csv"), "low,high,events\n2,6,0\n6,50,44000\n");
    JsonNode whole =
        analyze(
            "", BIG + ", background: [{name: known, table: known.csv, uncertainty: at-least}]}");
    JsonNode above =
        analyze(
            "",
            BIG.replace("[2, 50]", "[6, 50]")
                + ", background: [{rate: 1, uncertainty: at-least}]}");
    assertEquals("counting", whole.at("/limits/cross_section/0/method").asText());
    assertEquals(1, limit(whole) / limit(above), 0.02);
  }

  @Test
  void aBumpThatAGivenSignalCannotFitIsNamedAndNotClaimed() {
    ExactHistogram.write(folder.resolve("big.csv"), energy -> energy > 4 && energy < 5 ? 400 : 20);
    Cli.write(folder.resolve("signal.csv"), "energy,rate\n0,1\n10,0.3\n30,0\n");
    JsonNode verdict =
        analyze(
                "",
                BIG + ", signal: {spectrum: signal.csv, masses: [30], cross_section: 1e-40}" + FLAT)
            .path("verdict");
    assertEquals("inconsistent", verdict.path("state").asText());
    assertThat(verdict.at("/misfits/0/low").asDouble()).isBetween(3.0, 4.0);
  }

  /**
   * Expected: four events have p = 0.00135 on a background of 0.465; the search over masses asks
   * for less.
   */
  @Test
  void anExcessOverNoBackgroundSaysWhatBackgroundWouldRemoveIt() {
    Cli.write(folder.resolve("four.csv"), "energy\n3\n5\n9\n14\n");
    JsonNode verdict =
        analyze("", BIG.replace("histogram: big.csv", "events: four.csv") + ", background: 0}")
            .path("verdict");
    assertEquals("excess", verdict.path("state").asText());
    assertThat(verdict.path("margin_events").asDouble()).isBetween(0.25, 0.5);
    assertThat(verdict.path("reason").asText())
        .contains("more events of background", "floor of 0.01");
  }

  /** Expected: the same limit from either, since the grid is the product of its axes. */
  @Test
  void twoParametersThatEachShrinkATemplateStillLeaveALimit() throws IOException {
    List<Double> limits = new ArrayList<>();
    for (int form = 0; form < 3; form++) {
      for (int a = -2; a <= 2; a++) {
        for (int b = -2; b <= 2 && (form > 0 || a != 0); b += 1) {
          // The third form keeps its size where both are low, which only its grid can tell.
          double size = form == 2 && a < 0 && b < 0 ? 1 : Math.pow(2.5, a + b);
          if (form > 0 || b == 0) {
            Cli.write(
                folder.resolve(form + "/s_" + a + "_" + b + ".csv"),
                "events\n" + 3 * size + "\n" + size + "\n");
          }
        }
        Cli.write(
            folder.resolve(form + "/s_0_" + a + ".csv"),
            "events\n" + 3 * Math.pow(2.5, a) + "\n" + Math.pow(2.5, a) + "\n");
      }
      Cli.write(folder.resolve("b.csv"), "events\n100\n200\n");
      Cli.write(folder.resolve("n.csv"), "count\n100\n200\n");
      limits.add(
          limit(
              analyze(
                  ", method: two-sided, toys: 0",
                  "{name: d, target: Xe, exposure_kg_days: 1, observables: {s: [0, 1, 2]},"
                      + " histogram: n.csv, background: [{name: b, template: b.csv}], signal:"
                      + " {masses: [30], cross_section: 1e-42, template: {file: '"
                      + form
                      + "/s_{a}_{b}.csv', anchors: {a: [-2, -1, 0, 1, 2], b: [-2, -1, 0, 1,"
                      + " 2]}}}}")));
    }
    Files.delete(folder.resolve("2/s_2_2.csv"));
    assertThat(Cli.run("check", folder.resolve("study.yaml")).toString())
        .contains("only some combinations", "s_2_2.csv");
    assertThat(limits.get(0)).isBetween(1e-41, 1e-40);
    assertEquals(1, limits.get(1) / limits.get(0), 1e-3);
    assertThat(limits.get(2) / limits.get(0)).isBetween(0.3, 0.8);
  }
}
