package org.wimpscope.jobs.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.History;

/** Expected: the files of the same command in a folder of its own. */
class OutputFolderTest {
  @TempDir Path folder;

  private Path study(String more) {
    Cli.write(folder.resolve("e.csv"), "energy\n3.1\n7.7\n");
    return Cli.write(
        folder.resolve("s.yaml"),
        """
        detectors: [{name: ge, target: Ge, energy_range: [2, 20], exposure_kg_days: 10, events: e.csv}]
        limits: {masses: [20, 30]}
        truth: {wimp_mass: 20}
        """
            + more);
  }

  private List<String> files(String out) {
    Path root = folder.resolve(out);
    return Cli.files(root, "").stream()
        .map(file -> root.relativize(file).toString())
        .filter(name -> !name.equals(History.TABLE_ASIDE))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"analyze,predict,true", "predict,analyze,true", "analyze,predict,false"})
  void nothingIsLeftOfAnotherCommand(String first, String second, boolean hasPackage)
      throws IOException {
    Cli.results(first, study(hasPackage ? "" : "figures: false\n"), folder.resolve("out"));
    if (!hasPackage) {
      Files.delete(folder.resolve("out/datapackage.json"));
    }
    Cli.write(folder.resolve("out/mine.csv"), "a\n");
    Cli.write(folder.resolve("alone/mine.csv"), "a\n");
    Cli.results(second, study("figures: false\n"), folder.resolve("out"));
    Cli.results(second, study("figures: false\n"), folder.resolve("alone"));
    assertEquals(files("alone"), files("out"));
  }

  @Test
  void theHistoryAndAnInputOutlastAnotherCommand() {
    Path out = folder.resolve("out");
    Cli.results("analyze", study("figures: false\n"), out);
    Cli.results("predict", study("figures: false\n"), out);
    Cli.results(
        "analyze",
        study("figures: false\n"),
        out,
        "--set",
        "detectors.ge.signal={spectrum: out/signal.csv, masses: [20], cross_section: 1e-45}",
        "--set",
        "limits.masses=20");
    assertThat(Cli.read(out.resolve("history.csv")).lines()).hasSize(3);
    assertThat(files("out")).contains("signal.csv").doesNotContain("sensitivity.csv");
  }

  @Test
  void anEnsemblesRowsOutlastOnlyAReplay() {
    Path out = folder.resolve("out");
    Path study =
        study("figures: false\nexpected_events: 20\nexperiments: 2\nestimators: published\n");
    Cli.results("ensemble", study, out);
    Cli.results("ensemble", study, out, "--replay", 1);
    assertThat(files("out"))
        .anyMatch(name -> name.startsWith("experiments/"))
        .doesNotContain("estimators.csv");
    Cli.results("predict", study, out);
    assertThat(files("out")).noneMatch(name -> name.startsWith("experiments/"));
  }

  /** A folder in the place of a table stops the run half way, as a kill would. */
  @Test
  void aRunThatStopsHalfWayLeavesNoResults() throws IOException {
    Path out = folder.resolve("out");
    Cli.results("analyze", study("figures: false\n"), out);
    Files.delete(out.resolve("rows.csv"));
    Cli.write(out.resolve("rows.csv/x"), "");
    assertEquals(1, Cli.run("analyze", study("figures: false\n"), "--out", out).status());
    assertThat(files("out"))
        .doesNotContain("results.json", "report.html")
        .noneMatch(name -> name.startsWith(Storage.TEMPORARY));

    Cli.STORAGE.delete(Cli.STORAGE.qualify(out.resolve("rows.csv").toString()));
    assertThat(
            Cli.results("analyze", study("figures: false\n"), out).at("/run/changes").has("since"))
        .isTrue();
    assertThat(files("out")).doesNotContain(History.RESULTS_ASIDE);
  }
}
