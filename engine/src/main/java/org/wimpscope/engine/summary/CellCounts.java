package org.wimpscope.engine.summary;

/**
 * Running totals of the counts in {@link Cells}. Only occupied cells take room, so a spectrum of
 * few events is quick to make.
 */
public final class CellCounts {
  private static final int WORDS = Cells.COUNT / Long.SIZE;

  /** A bit for each cell. */
  private final long[] occupied;

  /** By word, the occupied cells before it. */
  private final int[] before = new int[WORDS + 1];

  /** The events below each occupied cell, and at last all of them. */
  private final double[] totals;

  private CellCounts(long[] occupied) {
    this.occupied = occupied;
    for (int word = 0; word < WORDS; word++) {
      before[word + 1] = before[word] + Long.bitCount(occupied[word]);
    }
    totals = new double[before[WORDS] + 1];
  }

  /** From the count of every cell. */
  public static CellCounts of(double[] counts) {
    long[] occupied = new long[WORDS];
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      occupied[cell / Long.SIZE] |= (counts[cell] != 0 ? 1L : 0) << cell;
    }
    CellCounts result = new CellCounts(occupied);
    for (int cell = 0, rank = 0; cell < Cells.COUNT; cell++) {
      if (counts[cell] != 0) {
        result.totals[rank + 1] = result.totals[rank] + counts[cell];
        rank++;
      }
    }
    return result;
  }

  /** Counts events within the plan's energy range, as a fold would. */
  public static CellCounts of(FoldPlan plan, double[] energies) {
    int[] cells = new int[energies.length];
    long[] occupied = new long[WORDS];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = FoldPlan.cellAt(plan.shiftedPosition(energies[i]));
      occupied[cells[i] / Long.SIZE] |= 1L << cells[i];
    }
    CellCounts result = new CellCounts(occupied);
    for (int cell : cells) {
      result.totals[result.rank(cell) + 1]++;
    }
    for (int rank = 1; rank < result.totals.length; rank++) {
      result.totals[rank] += result.totals[rank - 1];
    }
    return result;
  }

  /** How many occupied cells lie below one. */
  private int rank(int cell) {
    return before[cell >>> 6] + Long.bitCount(occupied[cell >>> 6] & ((1L << cell) - 1));
  }

  public double total() {
    return totals[totals.length - 1];
  }

  /** The events up to a position from 0 to {@link Cells#COUNT}; a cell is split in proportion. */
  public double below(double position) {
    int cell = Math.min((int) position, Cells.COUNT - 1);
    int rank = rank(cell);
    int next = rank + (int) (occupied[cell >>> 6] >>> cell & 1);
    return totals[rank] + (position - cell) * (totals[next] - totals[rank]);
  }
}
