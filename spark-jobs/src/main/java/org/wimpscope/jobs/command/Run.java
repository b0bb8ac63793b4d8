package org.wimpscope.jobs.command;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Output;
import org.wimpscope.jobs.report.OutputFolder;
import org.wimpscope.jobs.report.Report;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.results.Assumptions;
import org.wimpscope.jobs.results.Changes;
import org.wimpscope.jobs.results.CommandResults;
import org.wimpscope.jobs.results.Digest;
import org.wimpscope.jobs.results.Document;
import org.wimpscope.jobs.results.EnsembleResults;
import org.wimpscope.jobs.results.History;
import org.wimpscope.jobs.results.RunRecord;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.topics.Reports;

/** One run of a command: what it works with, and the record of where its numbers came from. */
public final class Run {

  final Storage storage;
  final Cluster cluster;

  /** It is read again once its samples are folded. */
  Study study;

  final SampleFold samples;

  /** About the run itself, such as a damaged store. */
  final List<String> warnings = new ArrayList<>();

  RunRecord.Work work = RunRecord.Work.NONE;
  private final Map<DataFile, String> inputs = new LinkedHashMap<>();
  private final Instant started = Instant.now();

  public Run(Storage storage, String studyFile, List<String> overrides, Cluster cluster) {
    this.storage = storage;
    this.cluster = cluster;
    study = Study.read(storage, storage.qualifyInput(studyFile), overrides);
    samples = new SampleFold(this);
  }

  /** Folds the lists of events that its backgrounds name. The store's folder may be null. */
  public Run withSamples(@Nullable String storeFolder) {
    if (!study.samples().wanted().isEmpty()) {
      study =
          study.with(
              samples.sums(storeFolder == null ? null : Store.open(storage, storeFolder), true));
    }
    return this;
  }

  void addInput(DataFile file, String role) {
    inputs.put(file, role);
  }

  /** Makes the output folder, unless the command's tables would replace one of its own inputs. */
  public void prepareOutput(String folder, Report<?> report) {
    Set<String> read = new HashSet<>(study.namedFiles());
    for (String name : report.tableFiles()) {
      String file = Storage.resolve(folder, name);
      if (read.contains(file)) {
        throw InputException.in(
            file,
            "is an input of the study, and the results would replace it; choose another --out");
      }
    }
    storage.makeFolder(folder);
    storage.tryWriting(folder);
    // Tables written among the events would be read as events by the next run.
    if (read.stream()
        .anyMatch(
            source ->
                source.equals(folder)
                    || (Storage.parent(source).equals(folder)
                        && source.matches(".*/\\*(\\.csv)?")))) {
      throw InputException.in(
          folder,
          "holds the study's events, among which the results' tables would land; choose another"
              + " --out");
    }
  }

  /** What a command found, with the record of this run. */
  public <R extends CommandResults> Document<R> document(Report<R> report, R found) {
    return document(report, found, null);
  }

  /** Writes results into their folder. */
  public <R extends CommandResults> void write(
      String folder, Report<R> report, Document<R> document) {
    try (OutputFolder output = output(folder)) {
      if (document.found() instanceof EnsembleResults || work.replay() != null) {
        output.keepExperiments();
      }
      Output.write(output, report, document, study.figures(), Reports::tableFiles, warnings::add);
    }
  }

  OutputFolder output(String folder) {
    Set<String> read = new HashSet<>(study.namedFiles());
    inputs.keySet().forEach(file -> read.add(file.path()));
    return new OutputFolder(storage, folder, read);
  }

  /** The same of an analysis, beside the runs that wrote to a folder before. */
  public Document<AnalyzeResults> compared(AnalyzeResults found, String folder) {
    History history =
        History.of(storage, folder, Digest.of(document(Reports.ANALYZE, found)), warnings::add);
    return document(Reports.ANALYZE, found.with(history), history.changes());
  }

  private <R extends CommandResults> Document<R> document(
      Report<R> report, R found, @Nullable Changes changes) {
    study.tableFiles().keySet().forEach(file -> inputs.putIfAbsent(file, "table"));
    List<RunRecord.Input> files = new ArrayList<>();
    inputs.forEach(
        (file, role) ->
            files.add(
                new RunRecord.Input(
                    Storage.display(file.path()),
                    role,
                    file.length(),
                    Instant.ofEpochMilli(file.modified()).toString())));
    return new Document<>(
        Document.FORMAT,
        report.command(),
        found,
        Assumptions.of(study, !(found instanceof AnalyzeResults) || work.replay() != null),
        new RunRecord(
            Resources.version(),
            Storage.display(study.path()),
            Instant.ofEpochSecond(started.getEpochSecond()).toString(),
            Duration.between(started, Instant.now()).toMillis() / 1000.0,
            cluster.version(),
            work,
            warnings,
            study.settings(),
            files,
            changes));
  }
}
