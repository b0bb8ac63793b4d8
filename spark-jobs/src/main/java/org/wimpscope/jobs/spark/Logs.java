package org.wimpscope.jobs.spark;

import java.net.URI;
import org.apache.logging.log4j.core.config.Configurator;
import org.apache.spark.SparkConf;

/** The log of Spark and Hadoop: on standard error, or off. */
public final class Logs {
  private Logs() {}

  public static void set(boolean verbose) {
    URI settings =
        URI.create(
            "classpath:org/wimpscope/log4j2-" + (verbose ? "verbose" : "quiet") + ".properties");
    Configurator.reconfigure(settings);
    if (System.getProperty("spark.submit.deployMode") != null) {
      // Under spark-submit, Spark 4 loads its own settings when it first logs, so let it do that
      // now.
      new SparkConf(false).log().trace("starting");
      Configurator.reconfigure(settings);
    }
  }
}
