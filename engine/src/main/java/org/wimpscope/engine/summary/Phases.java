package org.wimpscope.engine.summary;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;

/** cos and sin of ω(t − peak) for many times: a known angle, a small offset and a short series. */
final class Phases {
  /** In radians. Up to here the series are exact to 3e-16. */
  private static final double MAX_OFFSET = 0.02;

  /** The table's angles are the centres of 2^10 equal steps. */
  private static final int ANGLE_BITS = 10;

  private static final double STEP = 2 * Math.PI / (1 << ANGLE_BITS);
  private static final double[] COS =
      Vectors.tabulate(1 << ANGLE_BITS, i -> Math.cos((i + 0.5) * STEP));
  private static final double[] SIN =
      Vectors.tabulate(1 << ANGLE_BITS, i -> Math.sin((i + 0.5) * STEP));

  private static final long ONE = Double.doubleToLongBits(1);

  /** Turns in a µs: the nearest double, and the rest. */
  final double turnsHigh;

  final double turnsLow;

  private final long peak;
  private final double radiansPerMicro;

  /** 2⁶⁴ over the period in µs: the nearest whole number, and the rest in units of 2⁻⁶⁴. */
  private final long rateWhole;

  private final long rateFraction;

  Phases(Cycle cycle) {
    peak = cycle.peak();
    radiansPerMicro = cycle.omega() / Times.DAY;
    BigDecimal period = new BigDecimal(cycle.periodDays()).multiply(BigDecimal.valueOf(Times.DAY));
    BigInteger rate =
        new BigDecimal(BigInteger.ONE.shiftLeft(128))
            .divide(period, 0, RoundingMode.HALF_EVEN)
            .toBigInteger();
    BigDecimal turns = BigDecimal.ONE.divide(period, MathContext.DECIMAL128);
    turnsHigh = turns.doubleValue();
    turnsLow = turns.subtract(new BigDecimal(turnsHigh)).doubleValue();
    rateFraction = rate.longValue();
    rateWhole = rate.subtract(BigInteger.valueOf(rateFraction)).shiftRight(64).longValueExact();
  }

  /** For the first `count` times, which lie within the span. */
  void fill(long[] times, int count, Span span, double[] cos, double[] sin) {
    long half = (span.last() - span.first()) / 2;
    if (half * radiansPerMicro < MAX_OFFSET) {
      aroundOneTime(times, count, span.first() + half, cos, sin);
    } else {
      fromTable(times, count, cos, sin);
    }
  }

  /** From −½ to ½. */
  double turns(long time) {
    return (double) phase(time) * 0x1p-64;
  }

  /** In units of 2⁻⁶⁴ turns, so whole turns drop out. */
  private long phase(long time) {
    return (time - peak) * rateWhole + Math.multiplyHigh(time - peak, rateFraction);
  }

  /** The usual case in a large archive. These loops are short enough to be vectorised. */
  private void aroundOneTime(long[] times, int count, long middle, double[] cos, double[] sin) {
    double angle = (double) phase(middle) * 0x1p-63 * Math.PI;
    double rate = radiansPerMicro;
    for (int i = 0; i < count; i++) {
      sin[i] = WholeNumbers.toDouble(times[i] - middle) * rate;
    }
    series(sin, count, Math.cos(angle), -Math.sin(angle), cos);
    series(sin, count, Math.sin(angle), Math.cos(angle), sin);
  }

  /** a cos d + b sin d for each offset d. */
  private static void series(double[] offsets, int count, double a, double b, double[] into) {
    double c2 = -a / 2;
    double c3 = -b / 6;
    double c4 = a / 24;
    double c5 = b / 120;
    double c6 = -a / 720;
    for (int i = 0; i < count; i++) {
      double d = offsets[i];
      into[i] = a + d * (b + d * (c2 + d * (c3 + d * (c4 + d * (c5 + d * c6)))));
    }
  }

  private void fromTable(long[] times, int count, double[] cos, double[] sin) {
    for (int i = 0; i < count; i++) {
      long phase = phase(times[i]);
      int angle = (int) (phase >>> (Long.SIZE - ANGLE_BITS));
      // The remaining bits are a mantissa from 1 to 2. |d| ≤ π/1024, so the error is below 1e-14.
      double d = (Double.longBitsToDouble(ONE | (phase << ANGLE_BITS >>> 12)) - 1.5) * STEP;
      double d2 = d * d;
      double cosD = 1 - d2 * (0.5 - d2 * (1.0 / 24));
      double sinD = d - d * d2 * (1.0 / 6);
      cos[i] = COS[angle] * cosD - SIN[angle] * sinD;
      sin[i] = SIN[angle] * cosD + COS[angle] * sinD;
    }
  }
}
