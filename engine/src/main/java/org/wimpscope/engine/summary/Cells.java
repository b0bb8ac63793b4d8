package org.wimpscope.engine.summary;

import org.wimpscope.engine.detector.Detector;

/** Fine cells over an energy range, even in √E and hence, without quenching, in WIMP speed. */
public record Cells(double rootLow, double rootHigh) {
  /**
   * Part of the stored format. The estimators' error from cells is far below that of 10⁹ events.
   */
  public static final int COUNT = 4096;

  public static Cells of(Detector detector) {
    return new Cells(Math.sqrt(detector.low()), Math.sqrt(detector.high()));
  }

  /** The energy in keV at a position from 0 to {@link #COUNT}; cell i starts at position i. */
  public double energy(double position) {
    double root = rootLow + (rootHigh - rootLow) * position / COUNT;
    return root * root;
  }

  /** The inverse of {@link #energy}, held within the range. */
  public double position(double energy) {
    return Math.max(
        0, Math.min(COUNT, (Math.sqrt(energy) - rootLow) / (rootHigh - rootLow) * COUNT));
  }

  /** In keV. */
  public double width(int cell) {
    return energy(cell + 1) - energy(cell);
  }
}
