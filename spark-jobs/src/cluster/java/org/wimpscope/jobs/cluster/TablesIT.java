package org.wimpscope.jobs.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Shell;

/**
 * Delta and Iceberg tables through the launcher. Expected: Spark SQL's own count and mean of the
 * same table.
 */
class TablesIT {
  private static Path launcher;

  @TempDir Path folder;

  /** Spark SQL loads more of Spark than anything else, so it tries the archive's choice of jars. */
  @BeforeAll
  static void unpack(@TempDir Path place) throws Exception {
    launcher = Shell.unpack(place);
  }

  private void check(
      String format, String table, String jars, List<String> settings, String... changes)
      throws Exception {
    List<Object> command =
        new ArrayList<>(
            List.of(
                Sparks.JAVA,
                "-XX:TieredStopAtLevel=1",
                "@" + Cli.ROOT.resolve("conf/java-options.txt"),
                "-cp",
                Shell.BUILT.resolve("test-classes")
                    + ":"
                    + Sparks.OWN.resolve("jars/*")
                    + ":"
                    + jars.replace(',', ':')));
    settings.forEach(each -> command.add("-Dspark.sql." + each));
    command.add(Sql.class.getName());
    Arrays.stream(changes).forEach(each -> command.add(each.replace("@", table)));
    command.add(
        "select 'expected', count(*), avg(energy) from "
            + table
            + " where detector = 'ge' and energy >= 5 and energy < 100");
    String printed = Shell.run(folder, command.toArray());
    String[] expected = printed.substring(printed.indexOf("row expected ")).split("\\s");

    String detector = "\ndetectors: [{name: ge, target: Ge-76, energy_range: [5, 100]}]";
    Cli.run("check", Cli.write(folder.resolve("loose.yaml"), "events: events" + detector))
        .assertRefused("format: " + format);
    Path study =
        Cli.write(
            folder.resolve("study.yaml"),
            "events: [{path: events, format: " + format + "}]" + detector);
    Shell.run(folder, launcher, "analyze", study, "--out", "out", "--jars", jars);
    JsonNode found = Archives.results(folder.resolve("out")).at("/detectors/ge");
    assertThat(found.get("events").asLong())
        .isEqualTo(Long.parseLong(expected[2]))
        .isBetween(1000L, 3000L);
    assertEquals(Double.parseDouble(expected[3]), found.get("mean_energy").asDouble(), 1e-10);
  }

  private static String insert(int from) {
    return "insert into @ select timestamp_seconds(1.6e9 + id * 9000), 5 - 12 * ln(rand("
        + from
        + ")), if(id % 2 = 0, 'ge', 'si') from range("
        + from
        + ", "
        + (from + 2000)
        + ")";
  }

  private void checkThroughChanges(
      String format,
      String table,
      String jars,
      List<String> settings,
      String properties,
      String compaction)
      throws Exception {
    check(
        format,
        table,
        jars,
        settings,
        "create table @ (time timestamp, energy double, detector string) using "
            + format
            + " partitioned by (detector) tblproperties ("
            + properties
            + ")",
        insert(0),
        insert(2000),
        "update @ set energy = energy * 2 where energy > 20",
        "delete from @ where energy < 6");
    check(format, table, jars, settings, insert(4000), compaction);
  }

  @Test
  void delta() throws Exception {
    checkThroughChanges(
        "delta",
        "delta.`" + folder.resolve("events") + "`",
        Sparks.connector("delta-spark_2.13") + "," + Sparks.connector("delta-storage"),
        List.of(
            "extensions=io.delta.sql.DeltaSparkSessionExtension",
            "catalog.spark_catalog=org.apache.spark.sql.delta.catalog.DeltaCatalog"),
        "'delta.enableDeletionVectors' = 'true'",
        "optimize @");
  }

  @Test
  void iceberg() throws Exception {
    checkThroughChanges(
        "iceberg",
        "ice.events",
        Sparks.connector("iceberg-spark-runtime-4.0_2.13").toString(),
        List.of(
            "extensions=org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions",
            "catalog.ice=org.apache.iceberg.spark.SparkCatalog",
            "catalog.ice.type=hadoop",
            "catalog.ice.warehouse=" + folder),
        "'write.delete.mode' = 'merge-on-read'",
        "call ice.system.rewrite_data_files(table => '@', options => map('rewrite-all', 'true'))");
  }
}
