package org.wimpscope.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * Runs docs/nightly.md as it is written, in an unpacked archive. Expected: the lines that it shows.
 */
class NightlyIT {
  private static final String PYTHON = System.getProperty("wimpscope.pyspark", "");

  @TempDir static Path folder;
  private static String printed;

  private static List<String> blocks(String language) {
    return Pattern.compile("(?s)```" + language + "\n(.*?)```")
        .matcher(Cli.read(Cli.ROOT.resolve("docs/nightly.md")))
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  @BeforeAll
  static void runTheNights() throws Exception {
    Shell.unpack(folder);
    printed = Shell.run(folder, "bash", "-ec", String.join("echo NEXT\n", blocks("sh")));
  }

  private static String python(int block) throws Exception {
    assumeTrue(!PYTHON.isBlank(), "-Dwimpscope.pyspark=PYTHON, with PySpark, is not set");
    try (Shell shell =
        Shell.start(
            folder, Map.of("PYSPARK_PYTHON", PYTHON), PYTHON, "-c", blocks("python").get(block))) {
      return shell.finish(0);
    }
  }

  @Test
  void eachNightPrintsWhatThePageShows() {
    String[] nights = printed.split("NEXT\n");
    assertThat(nights).hasSize(4).hasSameSizeAs(blocks("text"));
    for (int night = 0; night < nights.length; night++) {
      for (String line : blocks("text").get(night).lines().toList()) {
        assertThat(nights[night])
            .containsPattern(
                Arrays.stream(line.split(" ?… ?"))
                    .map(Pattern::quote)
                    .collect(Collectors.joining(".*")));
      }
    }
    assertThat(Cli.read(folder.resolve("out-nightly/results/history.csv"))).hasLineCount(5);
  }

  /** Half the efficiency halves the signal, and the background is stated as recorded. */
  @Test
  void aScanFromPython() throws Exception {
    List<Double> limits =
        python(0)
            .lines()
            .filter(line -> line.matches("[\\d.]+ \\S+"))
            .map(line -> Double.valueOf(line.split(" ")[1]))
            .toList();
    assertThat(limits.get(1)).isCloseTo(2 * limits.get(0), withinPercentage(1));
  }

  @Test
  void aCallFromPySpark() throws Exception {
    assertThat(python(1)).contains("no-excess");
  }
}
