package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.wimpscope.engine.analysis.GridResult;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.study.FigureKind;

/** The events of a detector that records observables, over its templates and beside its fit. */
final class ObservablesTopic implements Topic<AnalyzeResults> {
  /** Bins whose last is so many times as wide as the first get a logarithmic axis. */
  private static final double UNEVEN = 5;

  private static GridResult grid(Results.DetectorResult detector) {
    return requireNonNullElse(detector.grid(), new GridResult(Map.of(), List.of()));
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        Detectors.table(
            "projections",
            (each, rows) ->
                grid(each)
                    .observables()
                    .forEach((name, bins) -> rows.with("observable", name).addAll(bins))),
        Detectors.table("observables-plane", (each, rows) -> rows.addAll(grid(each).plane())));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    Map<String, GridResult> grids = new LinkedHashMap<>();
    results.analysis().detectors().forEach((name, each) -> grids.put(name, grid(each)));
    grids.values().removeIf(each -> each.observables().isEmpty());
    return Detectors.sections(grids, ObservablesTopic::section);
  }

  private static Section section(GridResult grid) {
    List<Figure> figures = new ArrayList<>();
    List<Axis> axes = new ArrayList<>();
    grid.observables().forEach((name, bins) -> axes.add(axis(name, bins)));
    if (!grid.plane().isEmpty()) {
      figures.add(plane("Events over the background", grid, axes, GridResult.Patch::background));
      figures.add(plane("Events over the signal", grid, axes, GridResult.Patch::signal));
    }
    for (Axis axis : axes) {
      List<GridResult.Projected> bins = requireNonNull(grid.observables().get(axis.label()));
      figures.add(
          projection(axis, bins)
              .main(
                  FigureKind.SPECTRUM,
                  "-" + axis.label(),
                  "The events against "
                      + axis.label()
                      + ", summed over all other observables, with their best fit."));
      figures.add(
          new Plot(
                  "Pulls in " + axis.label(),
                  "projections",
                  axis,
                  Axis.linear("pull (standard deviations)"))
              .levels(-2, 0, 2)
              .add(
                  Trace.points(
                          "pull", bins, ObservablesTopic::centre, bin -> Trace.number(bin.pull()))
                      .colour(Trace.BLACK)));
    }
    return Section.of(
        "Observables",
        "A projection sums the events over all other observables."
            + (grid.plane().isEmpty()
                ? ""
                : " In a plane, a dot's area grows with its events, and a darker bin expects more."
                    + " The signal is the fitted one, or else the one at the lowest limit."),
        figures.toArray(Figure[]::new));
  }

  private static Axis axis(String name, List<GridResult.Projected> bins) {
    GridResult.Projected first = bins.get(0);
    GridResult.Projected last = bins.get(bins.size() - 1);
    boolean isGeometric =
        first.low() > 0 && last.high() - last.low() > UNEVEN * (first.high() - first.low());
    return (isGeometric ? Axis.log(name) : Axis.linear(name)).between(first.low(), last.high());
  }

  private static double centre(GridResult.Projected bin) {
    return (bin.low() + bin.high()) / 2;
  }

  private static Plot projection(Axis axis, List<GridResult.Projected> bins) {
    return new Plot(
            "Events in " + axis.label(), "projections", axis, Axis.linear("events in each bin"))
        .add(
            Trace.points("events", bins, ObservablesTopic::centre, GridResult.Projected::events)
                .error(bin -> Math.sqrt(bin.events()))
                .span(GridResult.Projected::low, GridResult.Projected::high)
                .colour(Trace.BLACK))
        .add(
            Trace.line(
                    "background",
                    bins,
                    ObservablesTopic::centre,
                    bin -> Trace.number(bin.background()))
                .dash(1))
        .add(Trace.line("fit", bins, ObservablesTopic::centre, bin -> Trace.number(bin.fit())));
  }

  private static Figure plane(
      String title, GridResult grid, List<Axis> axes, ToDoubleFunction<GridResult.Patch> expected) {
    return new Figure.Plane(
        title,
        "observables-plane",
        axes.get(0),
        axes.get(1),
        grid.plane().stream()
            .filter(each -> each.events() > 0 || expected.applyAsDouble(each) > 0)
            .map(
                each ->
                    new double[] {
                      each.lowX(),
                      each.highX(),
                      each.lowY(),
                      each.highY(),
                      expected.applyAsDouble(each),
                      each.events()
                    })
            .toArray(double[][]::new));
  }
}
