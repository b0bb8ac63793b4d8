package org.wimpscope.jobs.api;

import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TimeZone;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.spark.LocalFold;

class WimpscopeTest {
  private static SparkSession spark;
  private static JsonNode expected;
  private static Dataset<Row> events;

  @TempDir static Path folder;

  private static Path study(String name, String source) {
    return Cli.write(
        folder.resolve(name + ".yaml"),
        source
            + "\n"
            + "detectors:\n"
            + "  - {name: ge, target: Ge-76, energy_range: [5, 100]}\n"
            + "  - {name: si, target: Si-28, energy_range: [5, 80]}\n");
  }

  @BeforeAll
  static void start() {
    Path archive = Cli.ROOT.resolve("spark-jobs/src/test/resources/release-1/demo/events");
    expected =
        Cli.results("analyze", study("files", "events: '" + archive + "'"), folder.resolve("out"));
    spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.sql.session.timeZone", "UTC")
            .config("spark.sql.warehouse.dir", folder.resolve("warehouse").toString())
            .getOrCreate();
    events = spark.read().parquet(archive.toString());
  }

  @AfterAll
  static void stop() {
    spark.stop();
  }

  /** Expected: the analysis of the same events from their files. */
  @Test
  void aDatasetGivesTheResultOfItsFiles() {
    JsonNode results =
        Json.parse(
            Wimpscope.analyze(
                events.repartition(5),
                study("plain", "").toString(),
                folder.resolve("api").toString()));
    assertEquals(expected.path("mass"), results.path("mass"));
    assertEquals(expected.path("modulation"), results.path("modulation"));
    assertEquals(
        expected.at("/published/mass/3/value").asDouble(),
        results.at("/published/mass/3/value").asDouble(),
        1e-10);
    assertTrue(Files.exists(folder.resolve("api/report.html")));
  }

  @Test
  void aBadRowIsTheCallersFault() {
    assertThatThrownBy(
            () ->
                Wimpscope.analyze(
                    events.selectExpr("detector", "nullif(floor(energy), 7) as energy"),
                    study("plain", "").toString()))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("is empty");
  }

  /** Here since it needs a session: files as Spark itself writes them. */
  @ParameterizedTest
  @CsvSource({
    "orc,timestamp_ntz",
    "orc,timestamp",
    "parquet,timestamp",
    "json,timestamp",
    "csv,timestamp"
  })
  void readsWhatSparkWrites(String format, String type) {
    Path written = folder.resolve(format + type);
    TimeZone zone = TimeZone.getDefault();
    // ORC keeps the writer's wall clock, so the writer must be in UTC; the reader need not be.
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    try {
      events
          .selectExpr("detector", "cast(time as " + type + ") as time", "energy")
          .repartition(2)
          .write()
          .format(format)
          .option("header", true)
          .option("timestampFormat", "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX")
          .option("orc.stripe.size", 50_000)
          .save(written.toString());
    } finally {
      TimeZone.setDefault(zone);
    }
    Map<String, Summary> read =
        LocalFold.of(study(format + type, "events: '" + written + "'"), null, 100_000).summaries();
    LocalFold.of(folder.resolve("files.yaml"))
        .summaries()
        .forEach((name, summary) -> LocalFold.assertSameSums(summary, read.get(name), 1e-12));
  }
}
