package org.wimpscope.engine.summary;

import org.wimpscope.engine.math.Vectors;

/** The tables that folding one detector needs. Immutable, so threads and folds can share it. */
public final class FoldPlan {
  final Setup setup;
  final Span timeRange;
  final double rootLow;
  final double cellsPerRoot;
  final double weightLimit;
  final InverseFormFactor inverseFormFactor;
  final double[] centres;

  /** The lowest bin that an event of each cell can lie in, whatever the rounding. */
  final byte[] firstBinOfCell = new byte[Cells.COUNT];

  public FoldPlan(Setup setup) {
    this(setup, Span.ALL);
  }

  /** Rows outside the time range are excluded before anything else is asked of them. */
  public FoldPlan(Setup setup, Span timeRange) {
    this.setup = setup;
    this.timeRange = timeRange;
    Cells cells = Cells.of(setup.detector());
    rootLow = cells.rootLow();
    cellsPerRoot = Cells.COUNT / (cells.rootHigh() - rootLow);
    weightLimit = setup.nucleus().weightLimit();
    inverseFormFactor = new InverseFormFactor(setup);
    centres = Vectors.tabulate(setup.bins().count(), setup.bins()::centre);
    for (int cell = 1; cell < Cells.COUNT; cell++) {
      firstBinOfCell[cell] = (byte) setup.bins().indexOf(cells.energy(cell - 0.001));
    }
  }

  public Setup setup() {
    return setup;
  }
}
