package org.wimpscope.jobs.archive;

import java.util.ArrayList;
import java.util.Arrays;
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
  private final List<AxisLookup> lookups;

  /** By entry: the cell so far, which is negative outside the grid, and the hash so far. */
  private int[] cells = new int[0];

  private long[] hashes = new long[0];
  private double[] gathered = new double[0];
  private double[] fractions = new double[0];

  /** The further observables follow so many cuts. */
  GridPositions(Observables grid, Batch batch, int cuts) {
    this.grid = grid;
    lookups = grid.axes().stream().map(AxisLookup::new).toList();
    columns.add(batch.column(Pass.ENERGY));
    IntStream.range(1, grid.axes().size())
        .forEach(axis -> columns.add(batch.column(Pass.FIRST_CUT + cuts + axis - 1)));
  }

  /**
   * A position is −1 outside the grid. Its fraction is a hash of the values, by which copies of an
   * event are known. `source` gives the batch's row behind each entry; null if they are the same.
   */
  void fill(double[] positions, int @Nullable [] source, int from, int to) {
    if (cells.length < to - from) {
      cells = new int[to - from];
      hashes = new long[to - from];
      gathered = new double[to - from];
    }
    int count = to - from;
    Arrays.fill(cells, 0, count, 0);
    Arrays.fill(hashes, 0, count, 0);
    for (int axis = 0; axis < columns.size(); axis++) {
      double[] column = columns.get(axis).numbers();
      for (int i = 0; i < count; i++) {
        gathered[i] = column[source == null ? from + i : source[from + i]];
      }
      add(lookups.get(axis), grid.axes().get(axis).bins(), count);
    }
    for (int i = 0; i < count; i++) {
      positions[from + i] =
          cells[i] < 0 ? -1 : cells[i] + (int) (hashes[i] & (STEPS - 1)) * (1.0 / STEPS);
    }
  }

  /** One more observable. The loops are apart so that the compiler can vectorise the last. */
  private void add(AxisLookup lookup, int bins, int count) {
    double[] values = gathered;
    int[] found = cells;
    long[] all = hashes;
    for (int i = 0; i < count; i++) {
      int bin = lookup.binOf(values[i]);
      // A bin of −1 sets every bit, and a negative cell stays negative.
      found[i] = (found[i] * bins + bin) | (bin >> 31);
      all[i] += Float.floatToRawIntBits((float) values[i]);
    }
    for (int i = 0; i < count; i++) {
      all[i] = Fingerprint.mix(all[i]);
    }
  }

  /** Those of some positions within the grid, in an array that is used again. */
  double[] fractions(double[] positions, int count) {
    if (fractions.length < count) {
      fractions = new double[count];
    }
    for (int i = 0; i < count; i++) {
      fractions[i] = positions[i] - Math.floor(positions[i]);
    }
    return fractions;
  }
}
