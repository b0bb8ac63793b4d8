package org.wimpscope.jobs.report;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import org.apache.commons.numbers.gamma.InverseErfc;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.math.Digits;

/** Values rounded to their errors. */
public final class Rounding {
  private Rounding() {}

  /** Such as "0.028 ± 0.029". */
  public static String withError(Measurement measurement) {
    double value = measurement.value();
    double error = measurement.error();
    double size = Math.max(Math.abs(value), error);
    if (size > 0 && (size < 1e-4 || size >= 1e7)) {
      int exponent = (int) Math.floor(Math.log10(size));
      double unit = Math.pow(10, exponent);
      return "("
          + to(value / unit, error / unit)
          + " ± "
          + to(error / unit, error / unit)
          + ")e"
          + exponent;
    }
    return to(value, error) + " ± " + to(error, error);
  }

  /** A value to the second significant digit of an error. */
  public static String to(double value, double error) {
    if (!(error > 0) || Double.isInfinite(error)) {
      return Digits.of(value, 3);
    }
    return BigDecimal.valueOf(value)
        .setScale(1 - (int) Math.floor(Math.log10(error)), RoundingMode.HALF_UP)
        .toPlainString();
  }

  /** An interval in words, open ends included. */
  public static String interval(@Nullable Interval ends, double error, String unit) {
    if (ends == null) {
      return "empty";
    }
    if (!ends.isOpen()) {
      return to(ends.low(), error) + " to " + to(ends.high(), error) + unit;
    }
    if (Double.isFinite(ends.low())) {
      return "above " + Digits.of(ends.low(), 3) + unit;
    }
    return Double.isFinite(ends.high()) ? "below " + Digits.of(ends.high(), 3) + unit : "no limit";
  }

  /** Such as "p = 0.074", or "p = 3e-07 (5.1 σ)" where it is small. */
  public static String pValue(double p) {
    if (p < 1e-300 || p > 0.99) {
      return p > 0.99 ? "p > 0.99" : "p < 1e-300 (over 37 σ)";
    }
    return "p = "
        + Digits.of(p, 2)
        + (p < 0.01 ? " (" + to(Math.sqrt(2) * InverseErfc.value(p), 1) + " σ)" : "");
  }

  /** Such as "1 row" or "2,000 rows". */
  public static String count(long number, String noun) {
    return count(number) + " " + noun + (number == 1 ? "" : "s");
  }

  public static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
