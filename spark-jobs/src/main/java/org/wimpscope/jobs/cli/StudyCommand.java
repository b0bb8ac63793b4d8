package org.wimpscope.jobs.cli;

import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.command.Run;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Report;
import org.wimpscope.jobs.results.CommandResults;
import org.wimpscope.jobs.results.Document;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.spark.Cluster;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that turns a study file into a folder of results. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
abstract class StudyCommand extends BaseCommand {
  @Mixin private StudyOptions study;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for results.json, report.html, the tables and the figures.")
  private String out;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Spark's master, in place of local[*].")
  private @Nullable String master;

  @Option(names = "--json", description = "Print results.json in place of the summary.")
  private boolean json;

  /** A command's work, given the full name of the output folder. */
  @FunctionalInterface
  interface Work<R> {
    R results(Run run, String folder);
  }

  @Override
  final @Nullable String master() {
    return master;
  }

  /** Null if the command keeps nothing. */
  @Nullable String storeFolder(Storage storage) {
    return null;
  }

  /** Does the work, writes its results and prints their summary. */
  final <R extends CommandResults> void publish(
      Storage storage, Cluster cluster, Report<R> report, Work<R> work) {
    publishDocument(
        storage, cluster, report, (run, folder) -> run.document(report, work.results(run, folder)));
  }

  /** The same for work that writes its own record of the run. */
  final <R extends CommandResults> void publishDocument(
      Storage storage, Cluster cluster, Report<R> report, Work<Document<R>> work) {

    cluster.progress().show();
    Run run = study.start(storage, cluster).withSamples(storeFolder(storage));
    String folder = storage.qualify(out);
    if (Cluster.isYarnDriver()
        && folder.startsWith("file:")
        && !out.startsWith("/")
        && !out.startsWith("file:")) {
      throw InputException.in(
          out,
          "would lie in the driver's working folder, which YARN removes; give --out a full path");
    }
    run.prepareOutput(folder, report);
    Document<R> document = work.results(run, folder);
    run.write(folder, report, document);
    cluster.progress().hide();
    document.allWarnings().forEach(this::warn);
    if (json) {
      Json.write(document, out());
      return;
    }
    report
        .answers(document.found())
        .forEach(answer -> out().println(answer.topic() + ": " + answer.text()));
    report.summaryTables(document.found()).forEach(table -> table.lines().forEach(out()::println));
    out().println("Report: " + Storage.display(Storage.resolve(folder, "report.html")));
  }
}
