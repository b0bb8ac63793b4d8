package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;

/**
 * The thin cells over which a model is integrated. They are the fold's {@link Cells}, but where the
 * data bring their own bins, the nearest edge of a cell is moved onto each edge of a bin. Bins that
 * are narrower than a cell are joined.
 */
public final class Mesh {
  final Cells cells;
  private final double[] edges;

  /** The edges that are the data's, in order; empty if all are. */
  final int[] cuts;

  /** For data with some edges in keV, rising and within the range; with none, for events. */
  Mesh(Cells cells, List<Double> ofData) {
    this.cells = cells;
    edges = Vectors.tabulate(Cells.COUNT + 1, cells::energy);
    BitSet taken = new BitSet();
    for (int i = 0; i < ofData.size(); i++) {
      double position = cells.position(ofData.get(i));
      int nearest = (int) Math.rint(position);
      // The ends of the range stay, since backgrounds are stated between them.
      int edge =
          Math.abs(position - nearest) < 1e-6
              ? nearest
              : Math.max(1, Math.min(Cells.COUNT - 1, nearest));
      if (!taken.get(edge) || i + 1 == ofData.size()) {
        edges[edge] = ofData.get(i);
        taken.set(edge);
      }
    }
    cuts = taken.stream().toArray();
  }

  /** For so many cells of observables, whose edges are their numbers. */
  Mesh(int size) {
    cells = new Cells(0, Math.sqrt(size));
    edges = Vectors.tabulate(size + 1, i -> i);
    cuts = new int[0];
  }

  public int size() {
    return edges.length - 1;
  }

  /** How many cells lie between the data's first edge and their last. */
  public int covered() {
    return cuts.length == 0 ? size() : cuts[cuts.length - 1] - cuts[0];
  }

  /** In keV. */
  public double edge(int cell) {
    return edges[cell];
  }

  double width(int cell) {
    return edges[cell + 1] - edges[cell];
  }

  /** Half way in √E. */
  double centre(int cell) {
    return Math.pow((Math.sqrt(edges[cell]) + Math.sqrt(edges[cell + 1])) / 2, 2);
  }

  /** The number of edges at or below an energy. */
  int edgesUpTo(double energy) {
    int found = Arrays.binarySearch(edges, energy);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** The part of some values by cell that lies between two energies. */
  public double between(double[] byCell, double low, double high) {
    double sum = 0;
    for (int cell = cellOf(low); cell <= cellOf(high); cell++) {
      sum +=
          byCell[cell] * (Math.min(high, edge(cell + 1)) - Math.max(low, edge(cell))) / width(cell);
    }
    return sum;
  }

  /** The index of the edge that is nearest to an energy. */
  int nearestEdge(double energy) {
    int cell = cellOf(energy);
    return energy - edges[cell] < edges[cell + 1] - energy ? cell : cell + 1;
  }

  /** The cell that holds an energy, or the nearest. */
  public int cellOf(double energy) {
    return Math.max(0, Math.min(size() - 1, edgesUpTo(energy) - 1));
  }
}
