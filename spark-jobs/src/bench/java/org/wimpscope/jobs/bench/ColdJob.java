package org.wimpscope.jobs.bench;

import org.apache.spark.sql.SparkSession;

/** The least that a Spark SQL program does: start, and run one DataFrame action. */
public final class ColdJob {
  private ColdJob() {}

  public static void main(String[] args) {
    SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.ui.enabled", false)
            .config("spark.driver.host", "127.0.0.1")
            .getOrCreate();
    System.out.println(spark.range(1000).count());
    spark.stop();
  }
}
