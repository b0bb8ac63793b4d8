package org.wimpscope.jobs.command;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.ensemble.Scenario;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.simulate.BinnedGenerator;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.SimulateResults;
import org.wimpscope.jobs.spark.DrawJob;
import org.wimpscope.jobs.study.Scenarios;
import org.wimpscope.jobs.study.SimulatedStudy;

/** From a truth to an archive, and the study file that analyses it. */
public final class SimulateCommand {

  private static final int SPECTRUM_BINS = 64;

  /** Marks a folder as one that a simulation made, and so may replace. */
  private static final String MARKER = "_SIMULATED";

  private SimulateCommand() {}

  /** Writes the archive and its study file into a folder, and returns the results. */
  public static SimulateResults run(Run run, String out, DrawJob.Format format) {
    List<Scenario> grid = Scenarios.grid(run.study);
    if (grid.size() > 1) {
      throw InputException.in(
          run.study.path(),
          "simulate takes one truth.wimp_mass and one expected_events; lists are for ensemble");
    }
    Scenario scenario = grid.get(0);
    DrawJob job =
        new DrawJob(run.storage, scenario, Storage.resolve(out, SimulatedStudy.EVENTS), format);
    Map<String, double[]> binned = new HashMap<>();
    Map<String, SimulateResults.Drawn> detectors = new LinkedHashMap<>();
    for (int k = 0; k < scenario.sources().size(); k++) {
      EventModel model = Scenarios.model(run.study, scenario, k);
      if (!model.setup().detector().response().kind().edges().isEmpty()) {
        binned.put(
            model.setup().detector().name(),
            new BinnedGenerator(model).draw(RandomStreams.of(scenario.seed(), k), name -> 0));
      } else if (!job.plan(k, model)) {
        throw InputException.in(
            run.study.path(),
            "so many events need more than the limit of "
                + DrawJob.MAX_FILES
                + " files; an ensemble can take them");
      }

      detectors.put(model.setup().detector().name(), describe(model));
    }
    clear(run, out);
    long[] drawn = job.run(run.cluster);
    List<String> names = List.copyOf(detectors.keySet());
    detectors.replaceAll(
        (name, planned) ->
            planned.withEvents(
                binned.containsKey(name)
                    ? Math.round(Vectors.sum(binned.get(name)))
                    : drawn[names.indexOf(name)]));
    SimulatedStudy.write(run.storage, run.study, scenario, out, binned);
    return new SimulateResults(
        scenario.truth().wimp().mass(),
        scenario.seed(),
        detectors,
        Scenarios.warnings(run.study, scenario));
  }

  private static SimulateResults.Drawn describe(EventModel model) {
    Observables grid = model.setup().detector().response().observables();
    double[] below =
        Vectors.cumulative(
            grid == null ? model.expectedCells() : grid.project(0, model.expectedCells()));
    Cells cells = Cells.of(model.setup().detector());
    IntToDoubleFunction edge =
        grid == null ? cells::energy : bin -> grid.axes().get(0).edges()[bin];
    int size = below.length - 1;
    List<SimulateResults.Bin> spectrum = new ArrayList<>();
    for (int from = 0, to; from < size; from = to) {
      to = Math.min(size, from + Math.max(1, size / SPECTRUM_BINS));
      spectrum.add(
          new SimulateResults.Bin(
              edge.applyAsDouble(from), edge.applyAsDouble(to), below[to] - below[from]));
    }
    return new SimulateResults.Drawn(
        model.setup().detector().target().name(),
        0,
        model.expectedEvents(),
        model.expectedBackground(),
        spectrum,
        grid == null ? null : grid.axes().get(0).name());
  }

  /** Files left by an earlier, larger simulation would be read as part of this one. */
  private static void clear(Run run, String out) {
    String folder = Storage.resolve(out, SimulatedStudy.EVENTS);
    String marker = Storage.resolve(folder, MARKER);
    String studyFile = Storage.resolve(out, "study.yaml");
    boolean ours = run.storage.status(marker) != null;
    if (studyFile.equals(run.study.path()) || (!ours && run.storage.status(studyFile) != null)) {
      throw InputException.in(
          studyFile, "would be replaced by the simulation's own study file; choose another --out");
    }
    if (!ours && !run.storage.list(folder).isEmpty()) {
      throw InputException.in(folder, "holds files that no simulation wrote; choose another --out");
    }
    run.output(out).withdrawResults();
    // Without its study file a half-written archive cannot be analysed by mistake.
    run.storage.delete(studyFile);
    run.storage.delete(folder);
    run.storage.write(marker, "These events are simulated.\n");
  }
}
