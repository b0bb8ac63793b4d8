package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.StatisticalErrors;
import org.wimpscope.engine.math.Vectors;

/**
 * Bins that the statistical errors of a detector's backgrounds allow. A table says nothing of the
 * shape within one of its bins, so a fit does not split those. And factors that rest on an event or
 * two would bias the fit, so bins are halved only while they hold enough of them. That looks at the
 * sum of both halves alone, and so does not sort the sample's noise into the bins.
 */
final class SampleBins {
  /** Effective events, below which a bin is not halved. */
  private static final double ENOUGH = 10;

  private final DetectorModel model;
  private final Mesh mesh;

  /** By cell: all stated backgrounds, and the signal spread evenly. */
  private final double[] total;

  private final List<Part> parts = new ArrayList<>();

  /** By cell: a component's events, and their variance. */
  private record Part(StatisticalErrors errors, double[] events, double[] variances) {
    /** That of one of its events in some cells. */
    double weight(int[] cells) {
      double sum = sum(events, cells);
      return sum > 0 ? sum(variances, cells) / sum : 0;
    }
  }

  /** For a signal of about so many events, beside which a sample's noise matters less. */
  SampleBins(DetectorModel model, double signal) {
    this.model = model;
    mesh = model.readout.mesh();
    double kgDays = requireNonNullElse(model.setup().detector().exposure().total(), 1.0);
    Backgrounds all = model.backgrounds();
    total = Arrays.stream(all.expected(kgDays)).map(each -> each + signal / mesh.size()).toArray();
    for (int c = 0; c < all.components().size(); c++) {
      StatisticalErrors errors = all.components().get(c).errors();
      if (errors != null) {
        double size = all.events(c, kgDays);
        parts.add(
            new Part(
                errors,
                Vectors.times(all.shape(c, 0), size),
                Vectors.times(all.variances(c), size * size)));
      }
    }
  }

  private static double sum(double[] byCell, int[] cells) {
    double sum = 0;
    for (int cell : cells) {
      sum += byCell[cell];
    }
    return sum;
  }

  /**
   * One more event than the samples have counts towards their noise, so that empty bins have some.
   */
  private boolean mayHalve(int[] cells) {
    double variance = 0;
    for (Part part : parts) {
      variance += sum(part.variances, cells) + Math.pow(part.weight(cells), 2);
    }
    return Math.pow(sum(total, cells), 2) >= ENOUGH * variance;
  }

  /**
   * The cells without those of a table's bin that the range cuts through. The share of such a bin
   * that lies within the range is not known.
   */
  DetectorModel.CellRange inWholeBins() {
    int from = 0;
    int to = mesh.size();
    for (Part part : parts) {
      double[] edges = part.errors.edges();
      int first = part.errors.binOf(mesh.centre(0));
      int last = part.errors.binOf(mesh.centre(mesh.size() - 1));
      int end = mesh.nearestEdge(edges[first + 1]);
      int start = mesh.nearestEdge(edges[last]);
      from =
          edges[first] < mesh.edge(0) - mesh.width(0) && matters(part, 0, end)
              ? Math.max(from, end)
              : from;
      to =
          edges[last + 1] > mesh.edge(mesh.size()) + mesh.width(mesh.size() - 1)
                  && matters(part, start, mesh.size())
              ? Math.min(to, start)
              : to;
    }
    return new DetectorModel.CellRange(from, to);
  }

  /** False if the counts in some cells would not show how a component's events lie among them. */
  private boolean matters(Part part, int from, int to) {
    int[] cells = IntStream.range(from, to).toArray();
    double all = sum(total, cells);
    return cells.length > 1
        && sum(part.events, cells) + part.weight(cells) >= Math.min(Math.sqrt(all), all / 2);
  }

  /**
   * Of bins in energy: the first cell of each and the end of the last, from those that are wanted.
   */
  int[] starts(int[] wanted) {
    int first = wanted[0];
    int last = wanted[wanted.length - 1];
    int[] allowed =
        Arrays.stream(wanted)
            .map(
                cell ->
                    cell == first || cell == last
                        ? cell
                        : Math.max(first, Math.min(last, model.cutFrom(atEdge(cell)))))
            .sorted()
            .distinct()
            .toArray();
    IntStream.Builder kept = IntStream.builder().add(first);
    halve(allowed, 0, allowed.length - 1, kept);
    return kept.build().toArray();
  }

  private void halve(int[] starts, int from, int to, IntStream.Builder ends) {
    if (to - from > 1 && mayHalve(IntStream.range(starts[from], starts[to]).toArray())) {
      halve(starts, from, (from + to) / 2, ends);
      halve(starts, (from + to) / 2, to, ends);
    } else if (to > from) {
      ends.add(starts[to]);
    }
  }

  /**
   * The nearer end of the widest bin around a cell, among those of the components that matter
   * there.
   */
  private int atEdge(int cell) {
    int nearest = cell;
    int widest = 1;
    for (Part part : parts) {
      int bin = part.errors.binOf(mesh.centre(cell));
      int from = mesh.nearestEdge(part.errors.edges()[bin]);
      int to = mesh.nearestEdge(part.errors.edges()[bin + 1]);
      if (to - from > widest && matters(part, from, to)) {
        widest = to - from;
        nearest = cell - from <= to - cell ? from : to;
      }
    }
    return nearest;
  }

  /** Of observables: boxes of cells, each the half of a larger one, down to some depth. */
  List<int[]> boxes(Observables grid, int depth) {
    List<int[]> boxes = new ArrayList<>();
    halve(grid, IntStream.range(0, grid.cells()).toArray(), depth, boxes);
    return boxes;
  }

  /**
   * The cells rise, so the first and the last are the box's corners. It is cut across its longest
   * side.
   */
  private void halve(Observables grid, int[] cells, int depth, List<int[]> boxes) {
    if (cells.length == 1 || depth == 0 || !mayHalve(cells)) {
      boxes.add(cells);
      return;
    }
    IntBinaryOperator place =
        (axis, cell) -> cell / grid.stride(axis) % grid.axes().get(axis).bins();
    IntUnaryOperator length =
        axis -> place.applyAsInt(axis, cells[cells.length - 1]) - place.applyAsInt(axis, cells[0]);
    int axis =
        IntStream.range(0, grid.axes().size())
            .boxed()
            .max(Comparator.comparingInt(length::applyAsInt))
            .orElseThrow();
    int middle = place.applyAsInt(axis, cells[0]) + length.applyAsInt(axis) / 2;
    halve(
        grid,
        Arrays.stream(cells).filter(cell -> place.applyAsInt(axis, cell) <= middle).toArray(),
        depth - 1,
        boxes);
    halve(
        grid,
        Arrays.stream(cells).filter(cell -> place.applyAsInt(axis, cell) > middle).toArray(),
        depth - 1,
        boxes);
  }
}
