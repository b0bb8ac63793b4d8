package org.wimpscope.jobs.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;
import org.wimpscope.jobs.spark.LocalFold;

/**
 * Which files of a folder count. Expected: the rows written, counted in the test; Spark's
 * documented rules for names.
 */
class WhichFilesTest {
  @TempDir Path folder;
  private int written;

  /** Rows that no other file has. */
  private Path write(String name, int rows) {
    return Cli.write(
        folder.resolve(name),
        IntStream.range(0, rows)
            .mapToObj(i -> 6 + written++ / 64.0 + "\n")
            .collect(Collectors.joining("", "energy\n", "")));
  }

  private Path study(String top, String keys) {
    return Cli.write(
        folder.resolve("study.yaml"),
        top + "\ndetectors: [{name: ge, target: Ge, energy_range: [5, 100], " + keys + "}]");
  }

  private long events(String top, String keys) {
    return LocalFold.of(study(top, keys)).summaries().get("ge").events();
  }

  @Test
  void whatIsPassedOverIsListed() {
    write("e/a.csv", 1);
    write("e/_run=1/b.csv", 2);
    for (String name :
        List.of("_temporary/0/c.csv", ".old/d.csv", "_e.csv", "a.csv._COPYING_", "README")) {
      write("e/" + name, 4);
    }
    Path out = folder.resolve("out");
    JsonNode results = Cli.results("analyze", study("events: e", ""), out);
    assertEquals(3, results.at("/detectors/ge/events").asInt());
    assertThat(results.at("/run/files_ignored"))
        .map(name -> name.asText().replace(folder + "/e/", ""))
        .containsExactlyInAnyOrder("_temporary/", ".old/", "_e.csv", "a.csv._COPYING_", "README");
    assertThat(results.at("/run/warnings").toString()).contains("unfinished", "a.csv._COPYING_");
  }

  @ParameterizedTest
  @CsvSource({"e/**/*.csv,7", "e/*/*.csv,2", "e/**,15", "e/x/**/c.*,4", "'e/{x,y}',14"})
  void globsFindEachFileOnce(String glob, int events) {
    write("e/a.csv", 1);
    write("e/x/b.csv", 2);
    write("e/x/z/c.csv", 4);
    write("e/y/d.txt", 8);
    assertEquals(events, events("events: '" + glob + "'", ""));
  }

  @ParameterizedTest
  @CsvSource({
    "_delta_log/0.json,e/t,format: delta",
    "_delta_log/0.json,e,format: delta",
    "_delta_log/0.json,e/t/data,format: delta",
    "_delta_log/0.json,'\"e/*/data/*.csv\"',format: delta",
    "_delta_log/0.json,link,format: delta",
    "_delta_log/0.json,'{path: e/t, format: parquet}',format: delta",
    "metadata/v2.metadata.json,e/t/data/a.csv,format: iceberg",
    ".hoodie/hoodie.properties,e,format: hudi",
    "_spark_metadata/0,e/t,a Spark stream",
    "_spark_metadata/0,'{path: e/t/data, format: csv}',a Spark stream"
  })
  void aManagedTableIsNeverReadAsLooseFiles(String log, String events, String hint)
      throws IOException {
    Files.createSymbolicLink(folder.resolve("link"), write("e/t/data/a.csv", 3).getParent());
    Cli.write(folder.resolve("e/t/" + log), "{}");
    Cli.run("check", study("events: [" + events + "]", "")).assertRefused("e/t: is ", hint);
  }

  @Test
  void aFolderThatIsOnlyCalledMetadataIsData() {
    write("e/metadata/a.csv", 3);
    assertEquals(3, events("events: e", ""));
  }

  @Test
  void aDanglingLinkAndAnUnreadableNameStopTheRun() throws Exception {
    write("e/a.csv", 3);
    Path link = Files.createSymbolicLink(folder.resolve("e/b.csv"), folder.resolve("gone"));
    Cli.run("check", study("events: e", ""))
        .assertRefused("b.csv: is a link to something that is missing");
    Files.delete(link);
    Shell.run(folder, "sh", "-c", "cp e/a.csv \"$(printf 'e/\\344.csv')\"");
    try {
      Cli.run("check", study("events: e", "")).assertRefused("has a name that is not valid");
    } finally {
      Shell.run(folder, "rm", "-r", "e");
    }
  }

  @Test
  void aParquetFileWithoutBytesGivesNoLimit() {
    Cli.write(folder.resolve("e/a.parquet"), "");
    Cli.run("analyze", study("events: e", "exposure_kg_days: 10"), "--out", folder.resolve("out"))
        .assertRefused("no bytes at all", "a.parquet");
  }

  @Test
  void hadoopsChecksumsAreHeeded() throws IOException {
    Path file = folder.resolve("e/a.csv");
    try (OutputStream out =
        org.apache.hadoop.fs.FileSystem.getLocal(Cli.STORAGE.configuration())
            .create(new org.apache.hadoop.fs.Path(file.toUri()))) {
      out.write("energy\n7\n8\n".getBytes(StandardCharsets.UTF_8));
    }
    assertEquals(2, events("events: e", ""));
    Cli.write(file, "energy\n7\n9\n");
    Cli.run("check", study("events: e\nbad_rows: skip", ""))
        .assertRefused("a.csv: fails its checksum");
    Cli.STORAGE.write("file:" + file, "energy\n7\n");
    assertEquals(1, events("events: e", ""));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "det|events: e||1",
        "Detector_Name||events: e|1",
        "crystal|events: e|columns: {detector: crystal}|1",
        "det|events: [e/det=ge, e/det=si]||1",
        "det||events: e/det=si|2",
        "det|events: e|columns: {detector: none}|3",
        "kind|events: e|cuts: {kind: si}|2",
        "kind|events: e|cuts: {sort: ge}, columns: {sort: kind}|1"
      })
  void foldersServeAsColumns(String key, String top, String keys, int events) {
    write("e/" + key + "=ge/a.csv", 1);
    write("e/" + key + "=si/a.csv", 2);
    assertEquals(events, events(top == null ? "" : top, keys == null ? "" : keys));
  }

  @Test
  void aCutOnAFolderCountsWhatItLeavesOut() {
    write("e/run=7/a.csv", 1);
    write("e/run=12/a.csv", 2);
    write("e/run=__HIVE_DEFAULT_PARTITION__/a.csv", 4);
    Summary summary =
        LocalFold.of(study("events: e", "cuts: {run: [10, 20]}")).summaries().get("ge");
    assertEquals(List.of(2L, 5L), List.of(summary.events(), summary.excluded(Exclusion.CUTS)));
    write("e/run=test/a.csv", 1);
    assertThatThrownBy(() -> events("events: e", "cuts: {run: [10, 20]}"))
        .hasMessageContaining("its folder gives run as 'test'");
  }

  @Test
  void foldersAboveTheStudySayNothingOfItsEvents() {
    folder = folder.resolve("detector=old/year=1999");
    Cli.write(folder.resolve("e/a.csv"), "time,energy\n2021-05-05,7\n");
    assertEquals(1, events("events: e", "time_range: [2021-01-01, 2022-01-01]"));
  }

  @Test
  void aDataSourceReadsPartitionsAndKeepsItsSecrets() {
    write("e/det=ge/a.csv", 5);
    write("e/det=si/a.csv", 2);
    Path out = folder.resolve("out");
    JsonNode results =
        Cli.results(
            "analyze",
            study(
                "events: [{path: e, format: csv, options: {apiToken: hunter2, url:"
                    + " 'https://me:hunter2@example.org/x?sig=hunter2'}}]",
                ""),
            out);
    assertEquals(5, results.at("/detectors/ge/events").asInt());
    assertEquals(2, results.at("/archive/unlisted_rows").asInt());
    Cli.files(out, "")
        .forEach(
            file ->
                assertThat(file).content(StandardCharsets.ISO_8859_1).doesNotContain("hunter2"));
    Cli.run("analyze", study("events: [{path: e, format: delta}]", ""), "--out", out)
        .assertRefused("line 1", "no data source 'delta'", "--jars");
  }
}
