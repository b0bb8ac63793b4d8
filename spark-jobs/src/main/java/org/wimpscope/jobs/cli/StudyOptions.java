package org.wimpscope.jobs.cli;

import java.util.ArrayList;
import java.util.List;
import org.wimpscope.jobs.command.Run;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.spark.Cluster;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The study file, and what is changed in it for one run. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class StudyOptions {
  @Parameters(paramLabel = "STUDY.yaml", description = "The study file.")
  private String study;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Change a key for this run, as in detectors.ge.efficiency=0.8.")
  private List<String> overrides = new ArrayList<>();

  String path() {
    return study;
  }

  boolean isChanged() {
    return !overrides.isEmpty();
  }

  Run start(Storage storage, Cluster cluster) {
    return new Run(storage, study, overrides, cluster);
  }
}
