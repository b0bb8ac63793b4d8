package org.wimpscope.jobs.cluster;

import org.apache.spark.sql.SparkSession;

/** Runs statements in a Spark of its own, and prints their rows. */
public final class Sql {
  private Sql() {}

  public static void main(String[] statements) {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.ui.enabled", false)
            .config("spark.sql.shuffle.partitions", 2)
            .config("spark.databricks.delta.snapshotPartitions", 2)
            .getOrCreate();
    for (String statement : statements) {
      spark
          .sql(statement)
          .collectAsList()
          .forEach(row -> System.out.println("row " + row.mkString(" ")));
    }
    spark.stop();
  }
}
