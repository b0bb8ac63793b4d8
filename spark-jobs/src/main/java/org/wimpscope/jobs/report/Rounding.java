package org.wimpscope.jobs.report;

import com.fasterxml.jackson.databind.JsonNode;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import org.apache.commons.numbers.gamma.InverseErfc;
import org.wimpscope.engine.math.Digits;

/** Values rounded to their errors. */
final class Rounding {
  private Rounding() {}

  /** Such as "0.028 ± 0.029", from a node with a value and an error. */
  static String withError(JsonNode measurement) {
    double value = measurement.path("value").asDouble();
    double error = measurement.path("error").asDouble();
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
  static String to(double value, double error) {
    if (!(error > 0) || Double.isInfinite(error)) {
      return Digits.of(value, 3);
    }
    return BigDecimal.valueOf(value)
        .setScale(1 - (int) Math.floor(Math.log10(error)), RoundingMode.HALF_UP)
        .toPlainString();
  }

  /** An interval in words, open ends included. */
  static String interval(JsonNode ends, double error, String unit) {
    if (ends.path(0).isNumber() && ends.path(1).isNumber()) {
      return to(ends.get(0).asDouble(), error) + " to " + to(ends.get(1).asDouble(), error) + unit;
    }
    if (ends.path(0).isNumber() || ends.path(1).isNumber()) {
      return (ends.path(0).isNumber() ? "above " : "below ")
          + Digits.of(ends.get(ends.path(0).isNumber() ? 0 : 1).asDouble(), 3)
          + unit;
    }
    return ends.isMissingNode() ? "empty" : "no limit";
  }

  /** Such as "p = 0.074", or "p = 3e-07 (5.1 σ)" where it is small. */
  static String pValue(double p) {
    if (p < 1e-300 || p > 0.99) {
      return p > 0.99 ? "p > 0.99" : "p < 1e-300 (over 37 σ)";
    }
    return "p = "
        + Digits.of(p, 2)
        + (p < 0.01 ? " (" + to(Math.sqrt(2) * InverseErfc.value(p), 1) + " σ)" : "");
  }

  static String count(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }
}
