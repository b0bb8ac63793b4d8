package org.wimpscope.jobs.cli;

import java.io.PrintWriter;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.spark.HadoopSettings;
import org.wimpscope.jobs.spark.Logs;
import org.wimpscope.jobs.spark.Progress;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What all commands share: the streams, the log and file access. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
abstract class BaseCommand implements Callable<Integer> {
  private static final int WARNED = 3;

  @Spec private CommandSpec spec;

  @Option(names = "--verbose", description = "Show Spark's log and stack traces.")
  private boolean verbose;

  @Option(names = "--strict", description = "End with status 3 after a warning.")
  private boolean strict;

  private boolean hasWarned;

  void markWarned() {
    hasWarned = true;
  }

  void warn(String warning) {
    markWarned();
    err().println("warning: " + warning);
  }

  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  PrintWriter err() {
    return spec.commandLine().getErr();
  }

  abstract void run(Storage storage, Cluster cluster);

  /** Null leaves the choice to spark-submit. */
  @Nullable String master() {
    return null;
  }

  @Override
  public final Integer call() {
    Logs.set(verbose);
    // The launcher knows whether standard error is a terminal; Java does not.
    try (Cluster cluster =
        new Cluster(master(), new Progress(err(), Boolean.getBoolean("wimpscope.terminal")))) {
      if (Cluster.isYarnDriver()) {
        cluster.allowTables();
        cluster.spark();
      }
      run(HadoopSettings.storage(), cluster);
    }
    return strict && hasWarned ? WARNED : 0;
  }
}
