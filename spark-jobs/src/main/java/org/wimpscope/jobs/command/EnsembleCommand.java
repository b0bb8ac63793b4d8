package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Analysis;
import org.wimpscope.engine.ensemble.Experiments;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Resources;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.report.Json;
import org.wimpscope.jobs.spark.EnsembleJob;
import org.wimpscope.jobs.store.Store;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.Study;

/** Bias and coverage over many simulated experiments. */
public final class EnsembleCommand {
  /** The folder of the rows of single experiments. */
  private static final String ROWS = "experiments";

  private EnsembleCommand() {}

  /** Also refuses an impossible point before Spark starts. */
  private static void describe(ObjectNode point, Study study, Scenario scenario) {
    point.put("point", scenario.index() + 1).put("wimp_mass", scenario.truth().wimp().mass());
    Map<String, Double> signals = new LinkedHashMap<>();
    for (int k = 0; k < scenario.sources().size(); k++) {
      EventModel model = Scenarios.model(study, scenario, k);
      signals.put(
          model.setup().detector().name(),
          requireNonNullElse(
              scenario.sources().get(k).expectedSignal(),
              model.expectedEvents() - model.expectedBackground()));
    }
    point
        .put(
            "events",
            signals.values().stream().mapToDouble(Double::doubleValue).average().orElseThrow())
        .set("expected_events", Json.of(signals));
  }

  /** One experiment of one point, counted from 1, with all the results of an analysis. */
  public static ObjectNode replay(Run run, int point, long experiment) {
    List<Scenario> grid = Scenarios.grid(run.study);
    if (point < 1
        || point > grid.size()
        || experiment < 0
        || experiment >= run.study.ensemble().experiments()) {
      throw InputException.in(
          run.study.path(),
          "has the points 1 to "
              + grid.size()
              + " and the experiments 0 to "
              + (run.study.ensemble().experiments() - 1));
    }
    Scenario scenario = grid.get(point - 1);
    describe(run.details.putObject("replay").put("experiment", experiment), run.study, scenario);
    return run.results(
        "analyze",
        Json.ofRecord(
            Analysis.of(new Experiments(scenario).observe(experiment, true), scenario.options())));
  }

  /** Runs the study's whole grid; the store's folder may be null. */
  public static ObjectNode run(Run run, String out, @Nullable String storeFolder, boolean prune) {
    Study study = run.study;
    List<Scenario> grid = Scenarios.grid(study);
    ObjectNode body =
        Json.object()
            .put("experiments", study.ensemble().experiments())
            .put("seed", study.ensemble().seed());
    ArrayNode points = body.putArray("grid");
    grid.forEach(scenario -> describe(points.addObject(), study, scenario));
    if (study.ensemble().experiments() * grid.size() > EnsembleJob.MAX_EXPERIMENTS) {
      throw InputException.in(
          study.path(),
          "more than the limit of "
              + EnsembleJob.MAX_EXPERIMENTS
              + " experiments over the whole grid");
    }
    Store store = storeFolder == null ? null : Store.open(run.storage, storeFolder);
    String settings =
        Store.hash(Resources.version() + "\n" + Json.compact(Json.of(study.settingsWithTables())));
    EnsembleJob job =
        new EnsembleJob(
            run.storage,
            store,
            grid,
            study.ensemble().experiments(),
            settings,
            Storage.resolve(out, ROWS));
    List<EnsembleJob.Figures> figures = job.run(run.cluster);
    for (int i = 0; i < figures.size(); i++) {
      ObjectNode into = (ObjectNode) points.get(i);
      into.set("estimators", Json.of(figures.get(i).estimators()));
      into.set("tests", Json.of(figures.get(i).tests()));
    }
    long damaged = figures.stream().mapToLong(EnsembleJob.Figures::damaged).sum();
    if (damaged > 0) {
      run.warnings.add(damaged + " of the store's entries were damaged, and were worked out again");
    }
    if (grid.size() == 1) {
      body.set("estimators", points.get(0).get("estimators"));
      body.set("tests", points.get(0).get("tests"));
    }
    run.details.put(
        "experiments_reused", figures.stream().mapToLong(EnsembleJob.Figures::reused).sum());
    if (store != null && prune) {
      run.details.put("entries_pruned", store.prune(Store.Shelf.EXPERIMENTS, job.keys()));
    }
    return run.results("ensemble", body);
  }
}
