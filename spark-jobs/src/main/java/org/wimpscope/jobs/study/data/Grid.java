package org.wimpscope.jobs.study.data;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.study.yaml.Field;

/**
 * A detector's observables as its tables have them, and the part that its cuts keep.
 *
 * @param cells of the whole grid, for each that is kept
 */
public record Grid(Observables whole, Observables kept, int[] cells) {
  /** Edges that were rounded may be off by this share of a bin's width. */
  private static final double ROUNDING = 0.02;

  /**
   * A cut on an observable keeps the bins whose centres pass it, so events and model lose the same.
   */
  public static Grid of(Observables whole, Field cutsField, List<Cut> cuts) {
    List<Observables.Axis> axes = new ArrayList<>();
    IntPredicate isKept = cell -> true;
    for (Observables.Axis axis : whole.axes()) {
      int index = axes.size();
      Field field = cutsField.get(axis.name());
      Cut cut =
          cuts.stream().filter(each -> each.column().equals(axis.name())).findAny().orElse(null);
      if (cut != null
          && !(cut instanceof Cut.Range span && span.high() > Math.nextUp(span.low()))) {
        throw field.error(
            "a cut on an observable chooses bins, so it must be [low, high] or a comparison");
      }
      int from = cut instanceof Cut.Range range ? firstFrom(axis, range.low()) : 0;
      int to = cut instanceof Cut.Range range ? firstFrom(axis, range.high()) : axis.bins();
      if (from == to) {
        throw field.error("keeps none of the observable's bins");
      }
      axes.add(new Observables.Axis(axis.name(), Arrays.copyOfRange(axis.edges(), from, to + 1)));
      isKept =
          isKept.and(cell -> whole.binOf(index, cell) >= from && whole.binOf(index, cell) < to);
    }
    return new Grid(
        whole, new Observables(axes), IntStream.range(0, whole.cells()).filter(isKept).toArray());
  }

  /** The first bin whose centre is not below a value. One that is, but for rounding, counts. */
  private static int firstFrom(Observables.Axis axis, double value) {
    int bin = axis.binOf(value);
    if (bin < 0) {
      return value < axis.edges()[0] ? 0 : axis.bins();
    }
    double share = (value - axis.edges()[bin]) / (axis.edges()[bin + 1] - axis.edges()[bin]);
    return share <= 0.5 + ROUNDING ? bin : bin + 1;
  }

  /** True if a value is one edge of an axis, but for rounding. */
  static boolean isEdge(Observables.Axis axis, int edge, double value) {
    double[] edges = axis.edges();
    double below = edge == 0 ? Double.POSITIVE_INFINITY : edges[edge] - edges[edge - 1];
    double above = edge == axis.bins() ? Double.POSITIVE_INFINITY : edges[edge + 1] - edges[edge];
    return Math.abs(value - edges[edge]) <= ROUNDING * Math.min(below, above);
  }

  public boolean isObservable(Cut cut) {
    return whole.axes().stream().anyMatch(axis -> axis.name().equals(cut.column()));
  }

  /** From values for the whole grid to those that are kept. */
  public double[] crop(double[] values) {
    return Vectors.tabulate(cells.length, i -> values[cells[i]]);
  }
}
