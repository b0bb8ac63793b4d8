package org.wimpscope.jobs.command;

import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Analysis;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.analysis.SeparateAnalyses;
import org.wimpscope.engine.analysis.StabilityAnalysis;
import org.wimpscope.engine.analysis.WindowPlan;
import org.wimpscope.engine.analysis.WindowResults;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.stability.Stability;
import org.wimpscope.jobs.archive.ArchivePlan;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.archive.Copies;
import org.wimpscope.jobs.archive.Pass;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.results.Document;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.results.RunRecord;
import org.wimpscope.jobs.spark.Cluster;
import org.wimpscope.jobs.spark.DataSources;
import org.wimpscope.jobs.spark.FoldJob;
import org.wimpscope.jobs.spark.Progress;
import org.wimpscope.jobs.spark.SparkWorkers;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.BlindDetectors;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.Binned;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.topics.Reports;

/** From a study's data to its results. */
public final class AnalyzeCommand {
  private final Run run;
  private final Map<String, Binned.Read> binned = new HashMap<>();
  private final Observer observer;

  /** Reads the tables of bins, which need no Spark. */
  public AnalyzeCommand(Run run) {
    BlindDetectors.refuse(run.study);
    this.run = run;
    observer = new Observer(run, binned);
    for (DetectorSpec detector : run.study.detectors()) {
      Binned table = detector.binned();
      if (table != null) {
        Binned.Read read = table.read(run.storage, detector, run.study.skipsBadRows());
        binned.put(detector.name(), read);
        run.addInput(read.file(), table.key());
      }
    }
  }

  /** Analyses the study's files; the store's folder may be null. */
  public AnalyzeResults ofFiles(
      String out, @Nullable String storeFolder, boolean prune, long partBytes) {
    ArchivePlan plan =
        ArchivePlan.of(
            run.storage, run.study, storeFolder == null ? List.of(out) : List.of(out, storeFolder));
    Store store = storeFolder == null ? null : Store.open(run.storage, storeFolder);
    Observer.Observed observed = observe(plan, store, prune, partBytes);
    SparkWorkers workers = new SparkWorkers(run.cluster, store, run.warnings::add);
    AnalyzeResults results = analyse(observed, workers);
    if (store != null && prune) {
      store.prune(Store.Shelf.TOYS, workers.keys());
    }
    return results;
  }

  Observer.Observed observe(
      ArchivePlan plan, @Nullable Store store, boolean prune, long partBytes) {
    run.samples.checkApartFrom(plan);
    FoldJob job = FoldJob.of(run.storage, run.study, store);
    if (!plan.tables().isEmpty()) {
      run.cluster.allowTables();
    }
    ArchiveTally tally =
        DataSources.fold(run.cluster, plan, job).merge(job.run(run.cluster, plan, partBytes));
    List<String> warnings = judgeFiles(plan, tally);
    plan.tables()
        .forEach(table -> run.addInput(new DataFile(table.source().pattern(), 0, 0), "events"));
    plan.entries().forEach(entry -> run.addInput(entry.file(), "events"));
    long tables = binned.values().stream().map(Binned.Read::file).distinct().count();
    run.work =
        new RunRecord.Work(
            tally.filesRead() + tables + plan.tables().size(),
            plan.entries().size() - tally.filesRead(),
            new RunRecord.Unread(
                plan.ruledOut().size(),
                tally.rowsUnread(),
                plan.ignored().stream().map(file -> Storage.display(file.path())).toList()),
            tally.arithmetic(),
            null,
            store != null && prune
                ? store.prune(
                    Store.Shelf.PARTS,
                    Stream.concat(FoldJob.keys(plan, partBytes), run.samples.keys()))
                : null,
            null);
    return observer.observe(tally, plan, plan.paths(), warnings);
  }

  /** Warnings about the files as a whole. */
  private List<String> judgeFiles(ArchivePlan plan, ArchiveTally tally) {
    Copies copies = new Copies(tally, plan.paths());
    run.warnings.addAll(plan.notes());
    if (copies.unprintedFiles() > 0) {
      run.warnings.add(
          "the sums of "
              + copies.unprintedFiles()
              + " file(s) were stored by an earlier release, so they are checked only for whole"
              + " copies, and later corrections to the readers do not reach them; remove the store"
              + " once to read them again");
    }
    if (copies.unprintedFiles() == 0
        && run.study.detectors().stream()
            .anyMatch(each -> !each.cuts().isEmpty() && tally.lacksCutEffects(each.name()))) {
      run.warnings.add(
          "some sums were stored by an earlier release, so it cannot be checked whether their cuts"
              + " remove stretches of time or of energy; remove the store once to read them again");
    }
    return Stream.concat(plan.warnings().stream(), copies.judge(run.study.duplicates()).stream())
        .toList();
  }

  /**
   * Analyses rows that are folded elsewhere, in place of the study's events.
   *
   * @param out a folder for the results, or null
   * @return the text of results.json
   */
  public static String ofRows(
      Storage storage,
      String studyFile,
      @Nullable String out,
      BiFunction<Pass, FoldJob, ArchiveTally> fold) {
    Run run =
        new Run(
            storage,
            studyFile,
            List.of(),
            new Cluster(null, new Progress(new PrintWriter(Writer.nullWriter()), false)));
    if (!run.study.samples().wanted().isEmpty()) {
      run.study = run.study.with(run.samples.sums(null, false));
    }
    List<DetectorSpec> takers =
        run.study.detectors().stream().filter(each -> each.binned() == null).toList();
    FoldJob job = FoldJob.of(storage, run.study, null);
    ArchiveTally tally = new ArchiveTally();
    Pass.over(takers, takers.size() == 1 ? Set.of(takers.get(0).name()) : Set.of(), true)
        .forEach(pass -> tally.merge(fold.apply(pass, job)));
    run.work = new RunRecord.Work(0, 0, null, tally.arithmetic(), null, null, null);
    AnalyzeCommand command = new AnalyzeCommand(run);
    AnalyzeResults found =
        command.analyse(
            command.observer.observe(tally, ArchivePlan.NONE, List.of("the rows"), List.of()),
            Workers.THREADS);
    if (out == null) {
      return Json.pretty(run.document(Reports.ANALYZE, found));
    }
    run.prepareOutput(storage.qualify(out), Reports.ANALYZE);
    Document<AnalyzeResults> results = run.compared(found, storage.qualify(out));
    run.write(storage.qualify(out), Reports.ANALYZE, results);
    return Json.pretty(results);
  }

  private AnalyzeResults analyse(Observer.Observed observed, Workers workers) {
    WindowPlan plan = run.study.windows();
    if (plan != null && observed.shared() != null) {
      throw InputException.in(
          run.study.path(),
          observed.shared()
              + ", so no window can combine them; list each once, and part it by `windows`");
    }
    Results results = analyse(observed.observations(), observed.shared(), workers);
    Outcome<Stability> stability =
        StabilityAnalysis.of(observed.observations(), run.study.options());
    List<String> warnings = new ArrayList<>(observed.warnings());
    stability.ifKnown(known -> warnings.addAll(StabilityAnalysis.warnings(known)));
    WindowResults windows =
        plan == null
            ? null
            : run.study.checkedWindows(
                () ->
                    WindowResults.of(
                        observed.observations(),
                        plan,
                        run.study.options(),
                        results,
                        workers,
                        warnings));
    return new AnalyzeResults(
        results.withWarningsFirst(warnings),
        run.study.crossSectionKind(),
        run.study.overlays(),
        observed.archive(),
        windows,
        stability,
        null);
  }

  /** No event may count twice. */
  private Results analyse(
      List<Observation> observations, @Nullable String shared, Workers workers) {
    if (shared == null) {
      return Analysis.of(observations, run.study.options(), workers);
    }
    if (run.study.duplicates() == Study.Duplicates.FAIL) {
      throw InputException.in(
          run.study.path(),
          shared
              + ", which would count twice. Part them by energy_range, time_range or cuts;"
              + " `duplicates: warn` would analyse each detector alone");
    }
    return SeparateAnalyses.of(observations, run.study.options(), workers)
        .withWarningsFirst(
            run.study.duplicates() == Study.Duplicates.WARN
                ? List.of(shared + ", so nothing is combined; quote one that you chose beforehand")
                : List.of());
  }
}
