package org.wimpscope.jobs.archive;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.ColumnBuffer;

/** Turns the observables of some rows into positions in their grid. */
final class GridPositions {
  /** A fingerprint keeps single precision, which has so many values from 0 to 1 at even steps. */
  private static final int STEPS = 1 << 24;

  private final Observables grid;
  private final List<ColumnBuffer> columns = new ArrayList<>();

  /** The further observables follow so many cuts. */
  GridPositions(Observables grid, Batch batch, int cuts) {
    this.grid = grid;
    columns.add(batch.column(Pass.ENERGY));
    IntStream.range(1, grid.axes().size())
        .forEach(axis -> columns.add(batch.column(Pass.FIRST_CUT + cuts + axis - 1)));
  }

  /**
   * A position is −1 outside the grid. Its fraction is a hash of the values, by which copies of an
   * event are known. `source` gives the batch's row behind each entry; null if they are the same.
   */
  void fill(double[] positions, int @Nullable [] source, int from, int to) {
    for (int at = from; at < to; at++) {
      int row = source == null ? at : source[at];
      int cell = 0;
      long hash = 0;
      for (int axis = 0; axis < columns.size() && cell >= 0; axis++) {
        Observables.Axis along = grid.axes().get(axis);
        double value = columns.get(axis).numbers()[row];
        int bin = binOf(along, value);
        cell = bin < 0 ? -1 : cell * along.bins() + bin;
        hash = Fingerprint.mix(hash + Float.floatToRawIntBits((float) value));
      }
      positions[at] = cell < 0 ? -1 : cell + (double) (hash & (STEPS - 1)) / STEPS;
    }
  }

  /** As in {@link FloatEdges}, the float nearest to an edge stands for it. */
  private static int binOf(Observables.Axis axis, double value) {
    int bin = axis.binOf(value);
    double next = axis.edges()[bin + 1];
    return value == (float) next ? axis.binOf(next) : bin;
  }
}
