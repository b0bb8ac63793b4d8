package org.wimpscope.jobs.format.root;

import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;

/**
 * How a Double32_t or Float16_t is stored: as a step within a range, as an exponent with some bits
 * of the mantissa, or as a plain float.
 *
 * @param bits 0 for a plain float
 */
record PackedFloat(double low, double high, int bits) {
  /** As in ROOT, it is the first bracket, or the second after the size of an array. */
  private static final Pattern RANGE =
      Pattern.compile(
          "^[^\\[]*(?:\\[[^],]*][^\\[]*)?(\\[([^],]*),([^],]*)(?:,\\s*(\\d{1,3})?[^]]*)?])");

  private static final Map<String, Double> MULTIPLES_OF_PI =
      Map.of("pi", 1.0, "2pi", 2.0, "2*pi", 2.0, "twopi", 2.0, "pi/2", 0.5, "pi/4", 0.25);

  private static final int MOST_MANTISSA_BITS = 14;
  private static final int USUAL_HALF_BITS = 12;

  /** From the title of a leaf or the comment of a member, which may hold [low, high, bits]. */
  static PackedFloat of(String title, boolean isFloat16) {
    Matcher range = RANGE.matcher(title);
    boolean isStated = range.find();
    int stated =
        isStated && range.group(4) != null ? Integer.parseInt(range.group(4)) : Integer.SIZE;
    int bits = stated < 2 || stated > Integer.SIZE ? Integer.SIZE : stated;
    double low = isStated ? end(range.group(2)) : 0;
    double high = isStated ? end(range.group(3)) : 0;
    if (low >= high && low != 0) {
      throw new Refusal(
          "holds packed floats with the empty range " + InputException.quote(range.group(1)));
    }
    return new PackedFloat(
        low,
        high,
        low < high || bits <= MOST_MANTISSA_BITS ? bits : isFloat16 ? USUAL_HALF_BITS : 0);
  }

  private static double end(String written) {
    String text = written.replace(" ", "").toLowerCase(Locale.ROOT);
    Double multiple = MULTIPLES_OF_PI.get(text.replaceFirst("^-", ""));
    if (multiple == null && !text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?")) {
      throw new Refusal(
          "holds packed floats in a range up to or from "
              + InputException.quote(written)
              + ", which is no number");
    }
    return multiple == null
        ? Double.parseDouble(text)
        : (text.startsWith("-") ? -Math.PI : Math.PI) * multiple;
  }

  int size() {
    return low >= high && bits > 0 ? 3 : 4;
  }

  double value(ByteBuffer bytes, int at) {
    if (low < high) {
      return low
          + Integer.toUnsignedLong(bytes.getInt(at))
              / ((bits < Integer.SIZE ? 1L << bits : 0xFFFFFFFFL) / (high - low));
    }
    if (bits == 0) {
      return bytes.getFloat(at);
    }
    int rest = bytes.getShort(at + 1);
    float size =
        Float.intBitsToFloat(
            Byte.toUnsignedInt(bytes.get(at)) << 23 | (rest & ((2 << bits) - 1)) << (23 - bits));
    return (rest & 2 << bits) == 0 ? size : -size;
  }
}
