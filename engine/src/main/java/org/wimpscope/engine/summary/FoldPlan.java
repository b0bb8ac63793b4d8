package org.wimpscope.engine.summary;

/** The tables that folding one detector needs. Immutable, so threads and folds can share it. */
public final class FoldPlan {
  final Setup setup;
  final Span timeRange;
  final double rootLow;
  final double cellsPerRoot;

  final InverseFormFactor inverseFormFactor;
  final Phases phases;

  /** The bin of each cell's events; −1 if an edge lies in the cell, or within rounding of it. */
  final byte[] binOfCell = new byte[Cells.COUNT];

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

    inverseFormFactor = new InverseFormFactor(setup);
    phases = new Phases(setup.cycle());
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      int bin = setup.bins().indexOf(cells.energy(Math.max(0, cell - 0.001)));
      binOfCell[cell] = (byte) (bin == setup.bins().indexOf(cells.energy(cell + 1.001)) ? bin : -1);
    }
  }

  public Setup setup() {
    return setup;
  }
}
