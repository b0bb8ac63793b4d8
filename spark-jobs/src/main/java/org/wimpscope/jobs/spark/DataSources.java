package org.wimpscope.jobs.spark;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.spark.SparkConf;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Secrets;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.data.EventSource;

/** Folds the tables that a study reads through Spark's data sources, such as Delta and Iceberg. */
public final class DataSources {
  private static final String DELTA = "io.delta.sql.DeltaSparkSessionExtension";

  private static final String ICEBERG = "org.apache.iceberg.spark.SparkCatalog";
  private static final String PATHS_CATALOG = "spark.sql.catalog.default_iceberg";

  private DataSources() {}

  private static boolean isInstalled(String className) {
    return Thread.currentThread()
            .getContextClassLoader()
            .getResource(className.replace('.', '/') + ".class")
        != null;
  }

  /** What the connectors need, unless the user has said otherwise. */
  static void configure(SparkConf conf) {
    conf.set("spark.kryo.registrationRequired", "false")
        .setIfMissing("spark.sql.session.timeZone", "UTC");
    if (conf.get("spark.master").startsWith("local")) {
      // Else Spark makes an empty folder where the user stands.
      conf.setIfMissing("spark.sql.warehouse.dir", "file:" + System.getProperty("java.io.tmpdir"))
          .setIfMissing("spark.databricks.delta.snapshotPartitions", "2");
    }
    if (isInstalled(ICEBERG) && !conf.contains(PATHS_CATALOG)) {
      // Iceberg opens even a plain path through this catalog, and by default wants Hive for it.
      conf.set(PATHS_CATALOG, ICEBERG)
          .set(PATHS_CATALOG + ".type", "hadoop")
          .set(PATHS_CATALOG + ".warehouse", "file:" + System.getProperty("java.io.tmpdir"));
    }
    if (isInstalled(DELTA)) {
      conf.setIfMissing("spark.sql.extensions", DELTA)
          .setIfMissing(
              "spark.sql.catalog.spark_catalog", "org.apache.spark.sql.delta.catalog.DeltaCatalog");
    }
  }

  /** The tally of all the plan's tables. */
  public static ArchiveTally fold(Cluster cluster, ArchivePlan plan, FoldJob job) {
    ArchiveTally tally = new ArchiveTally();
    int place = plan.entries().size();
    for (ArchivePlan.Table table : plan.tables()) {
      EventSource source = table.source();
      Dataset<Row> rows = load(cluster, source);
      for (Pass pass : table.passes()) {
        tally.merge(DatasetJob.fold(rows, source.pattern(), place, pass, job));
      }
      place++;
    }
    return tally;
  }

  private static Dataset<Row> load(Cluster cluster, EventSource source) {
    EventSource.Format format = requireNonNull(source.format());
    SparkSession session = SparkSession.builder().config(cluster.spark().getConf()).getOrCreate();
    try {
      return session
          .read()
          .format(format.name())
          .options(
              format.name().equalsIgnoreCase("csv")
                  ? Map.of("header", "true")
                  : Map.<String, String>of())
          .options(format.options())
          .load(source.pattern());
    } catch (Exception failure) {
      // Spark throws checked exceptions that it does not declare.
      String cause =
          ExceptionUtils.indexOfType(failure, ClassNotFoundException.class) >= 0
              ? "Spark has no data source "
                  + InputException.quote(format.name())
                  + "; give the jars of its connector with --jars"
              : Storage.display(source.pattern())
                  + " cannot be read as "
                  + InputException.quote(format.name())
                  + ": "
                  + Secrets.hide(
                      String.valueOf(failure.getMessage()).lines().findFirst().orElse(""));
      throw new InputException(String.valueOf(source.error(cause).getMessage()), failure);
    }
  }
}
