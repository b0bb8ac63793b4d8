package org.wimpscope.jobs.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.StoredTemplate;

/** Files that ROOT itself wrote. Expected: the numbers in write_root.py. */
class RootFormsTest {
  private static final Path FILES =
      Cli.ROOT.resolve("spark-jobs/src/test/resources/written-by-root");
  private static final WrittenTables TABLES = WrittenTables.in(FILES);

  @TempDir Path folder;

  static Stream<WrittenTables.Entry> files() {
    return TABLES.entries();
  }

  @ParameterizedTest
  @MethodSource("files")
  void eachIsReadAndSurvivesDamage(WrittenTables.Entry file) throws IOException {
    TABLES.assertReadOrRefused(file);
    TABLES.assertSurvivesDamage(file, folder, 60);
  }

  @ParameterizedTest
  @CsvSource({"extended.root,60", "extended-twice.root,120"})
  void aFieldThatWasAddedLateStaysInItsRows(String file, int rows) {
    List<WholeTable.Row> read =
        ReadTable.of(
                FILES.resolve(file),
                Column.of("radius", Column.Kind.NUMBER, Column.Need.REQUIRED, "radius"),
                Column.of("note", Column.Kind.LABEL, Column.Need.REQUIRED, "note"))
            .rows();
    assertThat(read).hasSize(rows);
    for (int row = 0; row < rows; row++) {
      String[] event =
          row % 60 < 30 ? new String[] {"0", "", "", ""} : TABLES.events().get(row % 60);
      assertThat(read.get(row).numbers()[0]).isEqualTo(Double.parseDouble(event[0]));
      assertThat(read.get(row).labels().get(1)).isEqualTo(event[3]);
    }
  }

  private Cli checkTitled(String name) {
    return check("titles.root", "energy_range: [1, 50], histogram: {FILE, dataset: " + name + "}");
  }

  @Test
  void theFactorOfAnAxisIsConvertedOrRefused() {
    assertThat(checkTitled("tens").out()).contains("2 to 3 keV, 1 event", "3 to 4 keV, 2 events");
    checkTitled("log").assertRefused("logarithm");
    checkTitled("after").assertRefused("factor", "calibration");
    checkTitled("times").assertRefused("factor", "calibration");
    checkTitled("thousands").assertRefused("10^3");
  }

  @Test
  void entriesInABufferAreNotLost() {
    checkTitled("buffered").assertRefused("3 entries", "BufferEmpty");
    assertThat(checkTitled("emptied").out()).contains("30 to 40 keV, 2 events");
  }

  @Test
  void rowsBeyondATreesEntriesAreCounted() {
    assertThat(ReadTable.of(FILES.resolve("set-entries.root"), ReadTable.ENERGY).description())
        .contains("without the 20 row(s)");
  }

  private Cli check(String keys) {
    return check("shapes.root", keys);
  }

  private Cli check(String file, String keys) {
    String text =
        "detectors: [{name: d, target: Ge, exposure_kg_days: 1, "
            + keys.replace("FILE", "file: '" + FILES.resolve(file) + "'")
            + "}]";
    return Cli.run("check", Cli.write(folder.resolve("study.yaml"), text));
  }

  @Test
  void aHistogramAndAGraphKeepTheUnitsOfTheirAxes() {
    assertThat(
            check(
                    "energy_range: [1, 8], histogram: {FILE, dataset: spectrum}, efficiency: {FILE,"
                        + " dataset: curve}")
                .out())
        .contains(
            "1 to 2 keV, 9 events | 2 to 4 keV, 4 events | 4 to 8 keV, 2 events",
            "without the 7 beyond its axes",
            "1 keV, 0.2 | 8 keV, 0.9");
    assertThat(check("energy_range: [1, 8], background: {FILE, dataset: spectrum}").out())
        .contains("2 keV, 9 counts/day/kg/keV");
    check("energy_range: [1, 8], histogram: {FILE, dataset: grid}")
        .assertRefused("'grid' is a 'TH2D'");
  }

  @Test
  void aHistogramOfTwoAxesIsATemplate() {
    StoredTemplate grid =
        TemplateFiles.read(
            Cli.STORAGE, Cli.STORAGE.file(FILES.resolve("shapes.root").toUri().toString()), "grid");
    assertThat(grid.names()).containsExactly("s1", "s2");
    assertThat(grid.edges().get(1)).containsExactly(0, 100, 200, 300);
    assertThat(grid.values()).containsExactly(1, 2, 3, 11, 12, 13);
    assertThat(
            check(
                    "observables: {s1: [0, 10, 20], s2: [0, 100, 200, 300]}, histogram: {FILE,"
                        + " dataset: grid}, signal: {template: {FILE, dataset: grid}, masses: 10,"
                        + " cross_section: 1e-45}")
                .out())
        .contains("42 events");
  }
}
