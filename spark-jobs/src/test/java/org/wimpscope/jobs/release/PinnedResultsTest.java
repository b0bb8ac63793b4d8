package org.wimpscope.jobs.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * Expected: what commit 7524d09 wrote for the same studies. All draws are seeded, so every number
 * must hold to 1e-9. New keys may appear. A pin changes only to correct a wrong result, in a commit
 * that says why; docs/architecture.md says how.
 */
class PinnedResultsTest {
  static final Path RELEASE = Cli.ROOT.resolve("spark-jobs/src/test/resources/release-1");
  private static final double TOLERANCE = 1e-9;

  /** This one is a small difference of fourth powers where an estimator is far off. */
  private static final double PULL_WIDTH_ERROR_TOLERANCE = 1e-5;

  /**
   * A p-value is about exp(−χ²/2). Below this it magnifies the rounding of the sums, so its
   * logarithm is pinned.
   */
  private static final double TINY_P_VALUE = 1e-100;

  /** A launcher whose results are written to the pins, in place of being compared with them. */
  private static final String PIN_FROM = System.getProperty("wimpscope.pinFrom");

  @TempDir Path folder;

  private String run(Object... arguments) throws Exception {
    if (PIN_FROM != null) {
      return Shell.run(folder, Stream.concat(Stream.of(PIN_FROM), Stream.of(arguments)).toArray());
    }
    Cli run = Cli.run(arguments);
    assertEquals(0, run.status(), run.err());
    return run.out();
  }

  private static Path study(String name) {
    return RELEASE.resolve("studies/" + name + ".yaml");
  }

  @ParameterizedTest
  @CsvSource({
    "analyze,counts",
    "simulate,blurred",
    "ensemble,ensemble",
    "ensemble,ensemble-given-mass",
    "predict,predict",
    "predict,blurred",
    "invert,invert"
  })
  void aCommandKeepsItsResults(String command, String name) throws Exception {
    run(command, study(name), "--out", folder.resolve("out"));
    assertPinned(command + "-" + name, folder.resolve("out"));
  }

  @ParameterizedTest
  @CsvSource({"ideal", "tables"})
  void aSimulationAndItsAnalysisKeepTheirResults(String name) throws Exception {
    run("simulate", study(name), "--out", folder.resolve("drawn"));
    assertPinned("simulate-" + name, folder.resolve("drawn"));
    run("analyze", folder.resolve("drawn/study.yaml"), "--out", folder.resolve("out"));
    assertPinned("analyze-" + name, folder.resolve("out"));
  }

  @Test
  void aReplayKeepsItsResults() throws Exception {
    Path out = folder.resolve("out");
    run("ensemble", study("ensemble-given-mass"), "--out", out, "--replay", 3);
    assertPinned("replay", out);
  }

  @Test
  void aDraftIsCheckedAndAnalysedAsBefore() throws Exception {
    Path events =
        Files.copy(RELEASE.resolveSibling("store-format-1/events.csv"), folder.resolve("e.csv"));
    Path draft = folder.resolve("draft.yaml");
    run("init", events, "--out", draft, "--target", "Ge");
    Cli.write(draft, Cli.read(draft) + "bad_rows: skip\n");
    assertThat(run("check", draft)).contains("detector ge: Ge", "No fault found");
    run("analyze", draft, "--out", folder.resolve("out"));
    assertPinned("init", folder.resolve("out"));
  }

  private void assertPinned(String name, Path out) throws IOException {
    Path pin = RELEASE.resolve("results/" + name + ".tsv");
    Map<String, String> found = Outputs.of(out, PIN_FROM != null);
    found.replaceAll((key, value) -> value.replace(folder.toString(), ""));
    if (PIN_FROM != null) {
      Cli.write(
          pin,
          found.entrySet().stream()
              .map(entry -> entry.getKey() + "\t" + entry.getValue() + "\n")
              .collect(Collectors.joining()));
    }
    Map<String, String> pinned = new LinkedHashMap<>();
    Files.readAllLines(pin)
        .forEach(line -> pinned.put(line.split("\t")[0], line.split("\t", 2)[1]));
    assertThat(differences(pinned, found)).as(name).isEmpty();
  }

  /** An entry of a list is judged against the list's largest, since some are 0 but for rounding. */
  private static List<String> differences(Map<String, String> pinned, Map<String, String> found) {
    Map<String, Double> sizes = new HashMap<>();
    pinned.forEach((key, value) -> sizes.merge(listOf(key), Math.abs(number(value)), Math::max));
    List<String> differences = new ArrayList<>();
    pinned.forEach(
        (key, value) -> {
          String now = found.getOrDefault(key, "missing");
          double size = sizes.get(listOf(key));
          double share = key.endsWith("pull_width_error") ? PULL_WIDTH_ERROR_TOLERANCE : TOLERANCE;
          if (key.endsWith("p_value") && number(value) > 0 && number(value) < TINY_P_VALUE) {
            share *= -Math.log(number(value));
          }
          double allowed = share * (Double.isNaN(size) ? Math.abs(number(value)) : size);
          if (!now.equals(value) && !(Math.abs(number(now) - number(value)) <= allowed)) {
            differences.add(key + " was " + value + ", and is " + now + "\n");
          }
        });
    return differences;
  }

  private static String listOf(String key) {
    return key.replaceAll("/(curve|covariance|phase_scan|chi2)(/\\d+)+", "/$1");
  }

  private static double number(String text) {
    return text.matches("-?[\\d.]+([eE][+-]?\\d+)?") ? Double.parseDouble(text) : Double.NaN;
  }
}
