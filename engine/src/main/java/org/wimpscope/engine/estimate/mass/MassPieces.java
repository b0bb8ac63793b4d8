package org.wimpscope.engine.estimate.mass;

import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.inference.Scan;

/** Scans of the mass are in ln m. */
public final class MassPieces {
  private MassPieces() {}

  /** An open end stays infinite. */
  public static Interval inGev(Scan.Piece piece) {
    return new Interval(
        Double.isInfinite(piece.low()) ? piece.low() : Math.exp(piece.low()),
        Math.exp(piece.high()));
  }
}
