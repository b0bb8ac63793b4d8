package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Digits;

/**
 * The quantities that a detector records of an event in place of an energy, each with its bins. The
 * cells of their grid are numbered with the last observable running fastest. An event stands at a
 * position from 0 to the number of cells, whose whole part is its cell.
 */
public record Observables(List<Axis> axes) implements Serializable {
  public static final int MAX_AXES = 4;
  public static final int MAX_CELLS = 512 * 512;

  /** One observable; a bin holds the values from its edge up to the next. */
  public record Axis(String name, double[] edges) implements Serializable {
    public Axis {
      Checks.require(edges.length > 1, "an observable needs at least two edges");
      for (int i = 0; i < edges.length; i++) {
        Checks.require(
            Double.isFinite(edges[i]) && (i == 0 || edges[i] > edges[i - 1]),
            "the edges must be finite and rise");
      }
    }

    public int bins() {
      return edges.length - 1;
    }

    /** −1 outside the edges. */
    public int binOf(double value) {
      if (!(value >= edges[0] && value < edges[bins()])) {
        return -1;
      }
      // Adding 0 turns −0 into 0.
      int found = Arrays.binarySearch(edges, value + 0.0);
      return found >= 0 ? found : -found - 2;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Axis axis
          && name.equals(axis.name)
          && Arrays.equals(edges, axis.edges);
    }

    @Override
    public int hashCode() {
      return name.hashCode() + Arrays.hashCode(edges);
    }
  }

  public Observables {
    axes = List.copyOf(axes);
    Checks.require(
        !axes.isEmpty() && axes.size() <= MAX_AXES,
        "there must be 1 to " + MAX_AXES + " observables");
    Checks.require(
        axes.stream().mapToDouble(Axis::bins).reduce(1, (a, b) -> a * b) <= MAX_CELLS,
        "the grid has more than the limit of " + MAX_CELLS + " bins");
  }

  public int cells() {
    return stride(-1);
  }

  /** How far apart the cells of neighbouring bins of one observable lie. */
  public int stride(int axis) {
    int stride = 1;
    for (int later = axis + 1; later < axes.size(); later++) {
      stride *= axes.get(later).bins();
    }
    return stride;
  }

  public int binOf(int axis, int cell) {
    return cell / stride(axis) % axes.get(axis).bins();
  }

  /** From values by cell to their sums by the bins of one observable. */
  public double[] project(int axis, double[] byCell) {
    double[] sums = new double[axes.get(axis).bins()];
    int stride = stride(axis);
    for (int cell = 0; cell < byCell.length; cell++) {
      sums[cell / stride % sums.length] += byCell[cell];
    }
    return sums;
  }

  /** The first observable at a position where one of its bins starts or ends. */
  public double firstAt(double position) {
    return axes.get(0).edges()[(int) Math.round(position / stride(0))];
  }

  /** A value of one observable within a position's cell; the fraction decides where. */
  public double valueAt(int axis, double position) {
    double[] edges = axes.get(axis).edges();
    int bin = binOf(axis, (int) position);
    double share =
        new SplittableRandom(Double.doubleToLongBits(position) * MAX_AXES + axis)
            .nextDouble(0.001, 0.999);
    return edges[bin] + share * (edges[bin + 1] - edges[bin]);
  }

  /** The range of one observable that holds some cells. */
  public double[] span(int axis, int... cells) {
    IntSummaryStatistics bins =
        Arrays.stream(cells).map(cell -> binOf(axis, cell)).summaryStatistics();
    double[] edges = axes.get(axis).edges();
    return new double[] {edges[bins.getMin()], edges[bins.getMax() + 1]};
  }

  /** Such as "40 × 25 bins of s1, s2". */
  public String words() {
    return axes.stream()
            .map(axis -> Integer.toString(axis.bins()))
            .collect(Collectors.joining(" × "))
        + " bins of "
        + axes.stream().map(Axis::name).collect(Collectors.joining(", "));
  }

  /** The ranges of all observables that hold some cells, in words. */
  public String where(int... cells) {
    return IntStream.range(0, axes.size())
        .mapToObj(
            axis ->
                axes.get(axis).name()
                    + " from "
                    + Digits.of(span(axis, cells)[0], 3)
                    + " to "
                    + Digits.of(span(axis, cells)[1], 3))
        .collect(Collectors.joining(", ", "at ", ""));
  }
}
