package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.CellModel;

/**
 * What a detector that records observables saw, beside its model.
 *
 * @param observables by name: the events summed over all the others
 * @param plane of exactly two observables, in patches wide enough to draw; else empty
 */
public record GridResult(Map<String, List<Projected>> observables, @JsonIgnore List<Patch> plane) {
  /** Along each observable, at most so many patches are drawn, and so many bins of a projection. */
  private static final int PATCHES = 50;

  private static final int PROJECTED = 200;

  /**
   * One bin of one observable.
   *
   * @param background as fitted, or without a fit as stated; null if there is none
   * @param fit with the signal; null without one
   * @param pull the events less the fit, in standard deviations by the deviance
   */
  public record Projected(
      double low,
      double high,
      double events,
      @Nullable Double background,
      @Nullable Double fit,
      @Nullable Double pull) {}

  /**
   * Some cells; x is the first observable. The signal is the fitted one, or else the excluded one.
   */
  public record Patch(
      double lowX,
      double highX,
      double lowY,
      double highY,
      double events,
      double background,
      double signal) {}

  /** Null if the detector records an energy. */
  static @Nullable GridResult of(
      Observation observation, Outcome<SpectrumFit.OfDetector> fit, Supplier<double[]> excluded) {
    Detector detector = observation.detector();
    Observables grid = detector.response().observables();
    if (grid == null || !observation.hasEnergies()) {
      return null;
    }
    double[] events = observation.cellCounts();
    CellModel.Events fitted = fit.optional().map(each -> each.cells().get()).orElse(null);
    double[] background =
        fitted == null
            ? observation
                .instrument
                .model()
                .backgrounds()
                .expected(requireNonNullElse(detector.exposure().total(), 0.0))
            : Vectors.tabulate(
                events.length, cell -> Math.max(0, fitted.all()[cell] - fitted.signal()[cell]));
    Map<String, List<Projected>> projections = new LinkedHashMap<>();
    for (int axis = 0; axis < grid.axes().size(); axis++) {
      projections.put(
          grid.axes().get(axis).name(),
          project(
              grid,
              axis,
              events,
              detector.response().backgrounds().isEmpty() ? null : background,
              fitted == null ? null : fitted.all()));
    }
    return new GridResult(
        projections,
        grid.axes().size() != 2
            ? List.of()
            : plane(
                grid,
                events,
                background,
                fitted != null && Vectors.sum(fitted.signal()) > 0
                    ? fitted.signal()
                    : excluded.get()));
  }

  /** The indices of the edges of at most so many runs of an observable's bins. */
  private static int[] runs(Observables.Axis axis, int most) {
    int step = Math.floorDiv(axis.bins() + most - 1, most);
    return IntStream.rangeClosed(0, axis.bins())
        .filter(edge -> edge % step == 0 || edge == axis.bins())
        .toArray();
  }

  private static List<Projected> project(
      Observables grid,
      int axis,
      double[] events,
      double @Nullable [] background,
      double @Nullable [] fit) {
    Observables.Axis along = grid.axes().get(axis);
    int[] ends = runs(along, PROJECTED);
    UnaryOperator<double[]> sums =
        cells -> {
          double[] bins = grid.project(axis, cells);
          return Vectors.tabulate(
              ends.length - 1, i -> Arrays.stream(bins, ends[i], ends[i + 1]).sum());
        };
    double[] counts = sums.apply(events);
    double[] backgrounds = background == null ? null : sums.apply(background);
    double[] means = fit == null ? null : sums.apply(fit);
    return IntStream.range(0, counts.length)
        .mapToObj(
            i ->
                new Projected(
                    along.edges()[ends[i]],
                    along.edges()[ends[i + 1]],
                    counts[i],
                    backgrounds == null ? null : backgrounds[i],
                    means == null ? null : means[i],
                    means == null || means[i] == 0
                        ? null
                        : Math.copySign(
                            Math.sqrt(Poisson.deviance(counts[i], means[i])),
                            counts[i] - means[i])))
        .toList();
  }

  private static List<Patch> plane(
      Observables grid, double[] events, double[] background, double[] signal) {
    Observables.Axis x = grid.axes().get(0);
    Observables.Axis y = grid.axes().get(1);
    int[] columns = runs(x, PATCHES);
    int[] rows = runs(y, PATCHES);
    List<Patch> patches = new ArrayList<>();
    for (int i = 1; i < columns.length; i++) {
      for (int j = 1; j < rows.length; j++) {
        int from = rows[j - 1];
        int to = rows[j];
        int[] starts =
            IntStream.range(columns[i - 1], columns[i]).map(column -> column * y.bins()).toArray();
        ToDoubleFunction<double[]> sum =
            cells ->
                Arrays.stream(starts)
                    .mapToDouble(start -> Arrays.stream(cells, start + from, start + to).sum())
                    .sum();
        patches.add(
            new Patch(
                x.edges()[columns[i - 1]],
                x.edges()[columns[i]],
                y.edges()[from],
                y.edges()[to],
                sum.applyAsDouble(events),
                sum.applyAsDouble(background),
                sum.applyAsDouble(signal)));
      }
    }
    return patches;
  }

  /** The first observable's, as a fitted spectrum. */
  List<SpectrumFit.Bin> fittedBins() {
    return observables.values().iterator().next().stream()
        .map(
            each -> {
              double fit = requireNonNullElse(each.fit, 0.0);
              return new SpectrumFit.Bin(
                  each.low,
                  each.high,
                  each.events,
                  fit,
                  requireNonNullElse(each.background, 0.0),
                  fit > 0 ? (each.events - fit) / Math.sqrt(fit) : 0);
            })
        .toList();
  }
}
