package org.wimpscope.engine.summary;

/** Between doubles and integers through their bits: a cast would stall the fold's loops. */
final class WholeNumbers {
  /** Added to a number below 2⁵¹, it leaves the nearest whole number in the low bits. */
  static final double SHIFT = 0x1.8p52;

  static final long SHIFT_BITS = Double.doubleToLongBits(SHIFT);

  private WholeNumbers() {}

  /** The whole number in a double that {@link #SHIFT} was added to. */
  static int ofShifted(double shifted) {
    return (int) Double.doubleToRawLongBits(shifted);
  }

  /** Exact within ±2⁵¹. */
  static double toDouble(long value) {
    return Double.longBitsToDouble(SHIFT_BITS + value) - SHIFT;
  }
}
