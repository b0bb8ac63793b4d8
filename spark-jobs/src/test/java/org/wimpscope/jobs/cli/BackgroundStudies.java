package org.wimpscope.jobs.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;

/**
 * Small studies of germanium with measured backgrounds, and what their tests read of the results.
 */
abstract class BackgroundStudies {
  static final String GE = "target: Ge-76, energy_range: [2, 50], exposure_kg_days: 100";

  @TempDir Path folder;

  Path study(String... detectors) {
    return Cli.write(
        folder.resolve("study.yaml"),
        Stream.of(detectors)
            .map(each -> "  - {" + each + "}\n")
            .collect(
                Collectors.joining(
                    "",
                    "figures: false\nlimits: {masses: [30], eta_masses: [0.01]}\ndetectors:\n",
                    "")));
  }

  JsonNode analyze(String... detectors) {
    return Cli.results("analyze", study(detectors), folder.resolve("out"));
  }

  String refusal(String... detectors) {
    Cli run = Cli.run("analyze", study(detectors), "--out", folder.resolve("out"));
    assertEquals(2, run.status(), run.err());
    return run.err();
  }

  static double limit(JsonNode results) {
    return results.at("/limits/cross_section/0/value").asDouble();
  }

  static double sigmas(JsonNode results) {
    return results.at("/verdict/significance").asDouble();
  }

  static String state(JsonNode results) {
    return results.at("/verdict/state").asText();
  }

  /** In 24 bins of 2 keV. */
  void bins(String file, String titles, IntFunction<Object> cells) {
    Cli.write(
        folder.resolve(file),
        IntStream.range(0, 24)
            .mapToObj(i -> (2 + 2 * i) + "," + (4 + 2 * i) + "," + cells.apply(i) + "\n")
            .collect(Collectors.joining("", "low,high," + titles + "\n", "")));
  }

  void rows(String file, String titles, int count, IntFunction<Object> row) {
    Cli.write(
        folder.resolve(file),
        IntStream.range(0, count)
            .mapToObj(i -> row.apply(i) + "\n")
            .collect(Collectors.joining("", titles + "\n", "")));
  }

  /** Li and Ma, Astrophys. J. 272 (1983) 317, equation 17. */
  static double liMa(double on, double off, double ratio) {
    return Math.sqrt(
        2 * on * Math.log((1 + ratio) / ratio * on / (on + off))
            + 2 * off * Math.log((1 + ratio) * off / (on + off)));
  }
}
