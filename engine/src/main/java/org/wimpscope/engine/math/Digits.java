package org.wimpscope.engine.math;

import java.math.BigDecimal;
import java.math.MathContext;

/** Numbers as they stand in messages, the same in every locale. */
public final class Digits {
  private Digits() {}

  /** At most six significant digits, without trailing zeros. */
  public static String of(double value) {
    return of(value, 6);
  }

  public static String of(double value, int significant) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded =
        BigDecimal.valueOf(value).round(new MathContext(significant)).stripTrailingZeros();
    double size = Math.abs(value);
    return size == 0 || (size >= 1e-4 && size < 1e9)
        ? rounded.toPlainString()
        : rounded.toString().replace("E+", "e").replace("E", "e");
  }
}
