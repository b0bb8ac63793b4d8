package org.wimpscope.engine.summary;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Nucleus;

/** The tables that folding one detector needs. Immutable, so threads and folds can share it. */
public final class FoldPlan {
  final Setup setup;
  final Span timeRange;
  private final double rootLow;
  private final double cellsPerRoot;

  final InverseFormFactor inverseFormFactor;
  final Phases phases;

  /** By bin. */
  final Lazy<List<@Nullable BinPolynomial>> polynomials = new Lazy<>(this::fitPolynomials);

  final double weightLimit;
  final boolean isMuchWork;
  final boolean keepsMonths;
  final @Nullable WindowCuts cuts;

  /** The bin of each cell's events; −1 if an edge lies in the cell, or within rounding of it. */
  final byte[] binOfCell = new byte[Cells.COUNT];

  /** The same for the cells of observables, whose bins end where cells do; empty without them. */
  final byte[] binOfGridCell;

  public FoldPlan(Setup setup) {
    this(setup, Span.ALL);
  }

  /** Rows outside the time range are excluded before anything else is asked of them. */
  public FoldPlan(Setup setup, Span timeRange) {
    this(setup, timeRange, true);
  }

  /**
   * Java needs a second or two to compile the vector path, so little work is done sooner without.
   */
  public FoldPlan(Setup setup, Span timeRange, boolean isMuchWork) {
    this(setup, timeRange, isMuchWork, false, null);
  }

  /** For an archive: it also counts by month, and for windows unless their cuts are null. */
  public static FoldPlan ofArchive(
      Setup setup, Span timeRange, boolean isMuchWork, @Nullable WindowCuts cuts) {
    return new FoldPlan(setup, timeRange, isMuchWork, true, cuts);
  }

  private FoldPlan(
      Setup setup,
      Span timeRange,
      boolean isMuchWork,
      boolean isOfArchive,
      @Nullable WindowCuts cuts) {
    this.cuts = cuts;
    keepsMonths = isOfArchive && setup.detector().gridCells() == 0;
    this.isMuchWork = isMuchWork;
    this.setup = setup;
    this.timeRange = timeRange;
    Cells cells = Cells.of(setup.detector());
    rootLow = cells.rootLow();
    cellsPerRoot = Cells.COUNT / (cells.rootHigh() - rootLow);

    inverseFormFactor = new InverseFormFactor(setup);
    phases = new Phases(setup.cycle());
    weightLimit = setup.nucleus().weightLimit();
    binOfGridCell = new byte[setup.detector().gridCells()];
    for (int bin = 1; binOfGridCell.length > 0 && bin < setup.bins().count(); bin++) {
      Arrays.fill(binOfGridCell, (int) setup.bins().low(bin), binOfGridCell.length, (byte) bin);
    }
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      int bin = setup.bins().indexOf(cells.energy(Math.max(0, cell - 0.001)));
      binOfCell[cell] = (byte) (bin == setup.bins().indexOf(cells.energy(cell + 1.001)) ? bin : -1);
    }
  }

  private List<@Nullable BinPolynomial> fitPolynomials() {
    Nucleus nucleus = setup.nucleus();
    List<@Nullable BinPolynomial> all = new ArrayList<>();
    for (int bin = 0; bin < setup.bins().count(); bin++) {
      all.add(BinPolynomial.of(setup, nucleus, bin));
    }
    return all;
  }

  /**
   * For {@link #cellAt}. The two steps are apart so that a loop over this one can be vectorised.
   */
  double shiftedPosition(double energy) {
    return Math.floor((Math.sqrt(energy) - rootLow) * cellsPerRoot) + WholeNumbers.SHIFT;
  }

  static int cellAt(double shiftedPosition) {
    return Math.min(WholeNumbers.ofShifted(shiftedPosition), Cells.COUNT - 1);
  }

  public Setup setup() {
    return setup;
  }
}
