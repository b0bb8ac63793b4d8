package org.wimpscope.engine.summary;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import org.wimpscope.engine.physics.Times;

/** The tables that folding one detector needs. Immutable, so threads and folds can share it. */
public final class FoldPlan {
  final Setup setup;
  final Span timeRange;
  final double rootLow;
  final double cellsPerRoot;
  final double weightLimit;
  final InverseFormFactor inverseFormFactor;

  /** 2⁶⁴ over the period in µs: the nearest whole number, and the rest in units of 2⁻⁶⁴. */
  final long phaseRateWhole;

  final long phaseRateFraction;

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

    BigDecimal period =
        new BigDecimal(setup.cycle().periodDays()).multiply(BigDecimal.valueOf(Times.DAY));
    BigInteger rate =
        new BigDecimal(BigInteger.ONE.shiftLeft(128))
            .divide(period, 0, RoundingMode.HALF_EVEN)
            .toBigInteger();
    phaseRateFraction = rate.longValue();
    phaseRateWhole =
        rate.subtract(BigInteger.valueOf(phaseRateFraction)).shiftRight(64).longValueExact();
    for (int cell = 1; cell < Cells.COUNT; cell++) {
      firstBinOfCell[cell] = (byte) setup.bins().indexOf(cells.energy(cell - 0.001));
    }
  }

  public Setup setup() {
    return setup;
  }
}
