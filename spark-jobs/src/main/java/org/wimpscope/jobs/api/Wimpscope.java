package org.wimpscope.jobs.api;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.command.AnalyzeCommand;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.spark.DatasetJob;

/** Analyses events that an application already holds in Spark. */
public final class Wimpscope {
  private Wimpscope() {}

  /**
   * Analyses the rows of a Dataset in place of the study's `events`. Columns are found and cuts
   * applied as for files; with several detectors a `detector` column must say whose a row is.
   *
   * @param studyFile a path or a Hadoop URI
   * @return the text of results.json
   * @throws IllegalArgumentException if the study or the rows are at fault; the message says how
   */
  public static String analyze(Dataset<Row> events, String studyFile) {
    return analyze(events, studyFile, null);
  }

  /**
   * The same, and writes results.json, the tables and the report to a folder unless that is null.
   */
  public static String analyze(Dataset<Row> events, String studyFile, @Nullable String out) {
    try {
      return AnalyzeCommand.ofRows(
          DatasetJob.storage(events),
          studyFile,
          out,
          (pass, job) -> DatasetJob.fold(events, pass, job));
    } catch (Exception failure) {
      // Spark throws a checked exception that it does not declare.
      InputException input = Cluster.inputFault(failure);
      if (input == null) {
        throw failure;
      }
      throw new IllegalArgumentException(input.getMessage(), failure);
    }
  }
}
