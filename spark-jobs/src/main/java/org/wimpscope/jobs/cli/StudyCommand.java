package org.wimpscope.jobs.cli;

import com.fasterxml.jackson.databind.JsonNode;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.command.Run;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Answers;
import org.wimpscope.jobs.report.Output;
import org.wimpscope.jobs.spark.Cluster;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that turns a study file into a folder of results. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
abstract class StudyCommand extends BaseCommand {
  @Parameters(paramLabel = "STUDY.yaml", description = "The study file.")
  private String study;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for results.json, the CSV tables and report.html.")
  private String out;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Spark's master, in place of local[*].")
  private @Nullable String master;

  /** The results, given the full name of the output folder. */
  abstract JsonNode results(Run run, Storage storage, String folder);

  @Override
  final void run(Storage storage) {
    JsonNode results;
    String folder;
    try (Cluster cluster = cluster(master)) {
      Run run = new Run(storage, study, cluster);
      folder = storage.qualify(out);
      run.prepareOutput(folder, name());
      results = results(run, storage, folder);
      Output.write(storage, folder, results);
    }
    Output.warnings(results).forEach(warning -> err().println("warning: " + warning));
    Answers.of(results).forEach(answer -> out().println(answer.topic() + ": " + answer.text()));
    out().println("Report: " + Storage.display(Storage.resolve(folder, "report.html")));
  }
}
