package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Analysis;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.OutputFolder;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.results.EnsembleResults;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.results.RunRecord;
import org.wimpscope.jobs.spark.EnsembleJob;
import org.wimpscope.jobs.spark.SparkWorkers;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Study;

/** Bias and coverage over many simulated experiments. */
public final class EnsembleCommand {
  private EnsembleCommand() {}

  /** Runs the study's whole grid; the store's folder may be null. */
  public static EnsembleResults run(
      Run run, String out, @Nullable String storeFolder, boolean prune) {
    Study study = run.study;
    long experiments = study.ensemble().experiments();
    List<Scenario> grid = Scenarios.grid(study);
    List<EnsembleResults.Point> points =
        grid.stream().map(scenario -> describe(study, scenario)).toList();
    if (experiments * grid.size() > EnsembleJob.MAX_EXPERIMENTS) {
      throw InputException.in(
          study.path(),
          "more than the limit of "
              + EnsembleJob.MAX_EXPERIMENTS
              + " experiments over the whole grid");
    }
    Store store = storeFolder == null ? null : Store.open(run.storage, storeFolder);
    String settings =
        Store.hash(
            Resources.version()
                + "\n"
                + Json.compact(study.settingsWithTables())
                // Earlier blocks of such a study did not select its model.
                + (study.detectors().stream()
                        .allMatch(each -> each.selection().equals(Selection.ALL))
                    ? ""
                    : "\nselected"));
    EnsembleJob job =
        new EnsembleJob(
            run.storage,
            store,
            grid,
            experiments,
            settings,
            Storage.resolve(out, OutputFolder.EXPERIMENTS));
    run.output(out).withdrawResults();
    List<EnsembleJob.Done> done = job.run(run.cluster);
    List<EnsembleResults.Entry> entries = new ArrayList<>();
    for (EnsembleJob.Done each : done) {
      entries.add(new EnsembleResults.Entry(points.get(entries.size()), each.figures()));
    }
    long damaged = done.stream().mapToLong(EnsembleJob.Done::damaged).sum();
    if (damaged > 0) {
      run.warnings.add(damaged + " of the store's entries were damaged, and were worked out again");
    }
    run.work =
        new RunRecord.Work(
            0,
            0,
            null,
            null,
            done.stream().mapToLong(EnsembleJob.Done::reused).sum(),
            store != null && prune ? store.prune(Store.Shelf.EXPERIMENTS, job.keys()) : null,
            null);
    return new EnsembleResults(
        experiments,
        study.ensemble().seed(),
        study.crossSectionKind(),
        entries,
        entries.size() == 1 ? entries.get(0).figures() : null,
        Scenarios.warnings(study, grid.get(0)));
  }

  /** Also refuses an impossible point before Spark starts. */
  private static EnsembleResults.Point describe(Study study, Scenario scenario) {
    Map<String, Double> signals = new LinkedHashMap<>();
    for (int k = 0; k < scenario.sources().size(); k++) {
      EventModel model = Scenarios.model(study, scenario, k);
      signals.put(
          model.setup().detector().name(),
          requireNonNullElse(
              scenario.sources().get(k).expectedSignal(),
              model.expectedEvents() - model.expectedBackground()));
    }
    return new EnsembleResults.Point(
        scenario.index() + 1,
        scenario.truth().wimp().mass(),
        scenario.sources().stream()
            .map(each -> each.setup().detector())
            .filter(each -> !each.isControlRegion())
            .mapToDouble(each -> requireNonNull(signals.get(each.name())))
            .average()
            .orElseThrow(),
        signals);
  }

  /** One experiment of one point, counted from 1, with all the results of an analysis. */
  public static AnalyzeResults replay(Run run, int point, long experiment) {
    List<Scenario> grid = Scenarios.grid(run.study);
    long experiments = run.study.ensemble().experiments();
    if (point < 1 || point > grid.size() || experiment < 0 || experiment >= experiments) {
      throw InputException.in(
          run.study.path(),
          "has the points 1 to " + grid.size() + " and the experiments 0 to " + (experiments - 1));
    }
    Scenario scenario = grid.get(point - 1);
    run.work =
        new RunRecord.Work(
            0,
            0,
            null,
            null,
            null,
            null,
            new RunRecord.Replay(experiment, describe(run.study, scenario)));
    return new AnalyzeResults(
        Analysis.of(
                new Experiments(scenario).observe(experiment, true),
                scenario.options(),
                new SparkWorkers(run.cluster))
            .withWarningsFirst(run.study.unused().warnings()),
        run.study);
  }
}
