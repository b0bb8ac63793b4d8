package org.wimpscope.jobs.spark;

import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.wimpscope.jobs.io.Storage;

/** Hadoop's settings, without starting Spark. */
public final class HadoopSettings {
  private HadoopSettings() {}

  /**
   * File access with what Spark would use: the class path's files, spark.hadoop.* and the AWS
   * variables.
   */
  public static Storage storage() {
    boolean isPlain =
        System.getProperties().stringPropertyNames().stream()
                .noneMatch(key -> key.startsWith("spark."))
            && System.getenv().keySet().stream().noneMatch(key -> key.startsWith("AWS_"));
    // Loading Spark's classes would add a third of a second to commands that need none.
    return new Storage(
        isPlain ? new Configuration() : SparkHadoopUtil.get().newConfiguration(new SparkConf()));
  }
}
