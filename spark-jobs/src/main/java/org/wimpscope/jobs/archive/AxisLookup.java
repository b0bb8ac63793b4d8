package org.wimpscope.jobs.archive;

import java.util.Arrays;
import org.wimpscope.engine.detector.Observables;

/**
 * Finds the bin of an observable's value in a table. A search would guess wrong at every other
 * branch, so it is left to the few slots that hold an edge.
 */
final class AxisLookup {
  private static final int SLOTS_A_BIN = 128;
  private static final int MOST_SLOTS = 1 << 15;
  private static final int HOLDS_AN_EDGE = -2;

  private final Observables.Axis axis;

  /** The bits of a positive number rise about as its logarithm does, which suits geometric bins. */
  private final boolean goesByBits;

  private final double start;
  private final double slotsPerUnit;

  /** By slot; the first and the last take all that lies outside. */
  private final int[] bins;

  AxisLookup(Observables.Axis axis) {
    this.axis = axis;
    double[] edges = axis.edges();
    goesByBits = edges[0] > 0;
    bins = new int[(int) Math.min(MOST_SLOTS, (long) SLOTS_A_BIN * axis.bins())];
    slotsPerUnit = (bins.length - 3) / (scaled(edges[axis.bins()]) - scaled(edges[0]));
    start = scaled(edges[0]) - 1.5 / slotsPerUnit;
    Arrays.fill(bins, -1);
    for (int bin = 0; bin < axis.bins(); bin++) {
      Arrays.fill(bins, slot(edges[bin]), slot(edges[bin + 1]), bin);
    }
    for (double edge : edges) {
      bins[slot(edge)] = HOLDS_AN_EDGE;
      bins[slot((float) edge)] = HOLDS_AN_EDGE;
    }
  }

  private double scaled(double value) {
    return goesByBits ? (double) Double.doubleToRawLongBits(value) : value;
  }

  /** It never falls as the value rises. */
  private int slot(double value) {
    return Math.max(0, Math.min(bins.length - 1, (int) ((scaled(value) - start) * slotsPerUnit)));
  }

  /** −1 outside the edges. */
  int binOf(double value) {
    int bin = bins[slot(value)];
    return bin != HOLDS_AN_EDGE ? bin : search(value);
  }

  /** As in {@link FloatEdges}, the float nearest to an edge stands for it. */
  private int search(double value) {
    int bin = axis.binOf(value);
    double next = axis.edges()[bin + 1];
    return value == (float) next ? axis.binOf(next) : bin;
  }
}
