package org.wimpscope.jobs.archive;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.table.Conventions;

/**
 * The ends of a range or a cut, for values that were stored in single precision. The float nearest
 * to 0.7 lies below 0.7, yet stands for it.
 */
final class FloatEdges {
  private final double[] edges;
  private final double[] floats;

  /** The unit is that of the stored values. */
  FloatEdges(DoubleStream all, Conventions.EnergyUnit unit) {
    DoubleUnaryOperator stored = edge -> unit.toKev((float) (edge / unit.toKev(1)));
    edges =
        all.filter(
                edge ->
                    Double.isFinite(stored.applyAsDouble(edge))
                        && stored.applyAsDouble(edge) != edge)
            .toArray();
    floats = Arrays.stream(edges).map(stored).toArray();
  }

  /**
   * The ends of a cut as they were written. One that includes its upper end, or not its lower, has
   * the next double there.
   */
  static DoubleStream of(Cut.Range cut) {
    if (cut.high() == Math.nextUp(cut.low())) {
      return DoubleStream.of(cut.low());
    }
    return DoubleStream.of(cut.low(), cut.high())
        .filter(Double::isFinite)
        .map(end -> digits(Math.nextDown(end)) < digits(end) ? Math.nextDown(end) : end);
  }

  private static int digits(double value) {
    return value == 0 ? 0 : BigDecimal.valueOf(value).stripTrailingZeros().precision();
  }

  /** The edge that a value stands for, or else the value. */
  double snap(double value) {
    for (int i = 0; i < edges.length; i++) {
      if (value == floats[i]) {
        return edges[i];
      }
    }
    return value;
  }

  /** True if any of some values stands for an edge. */
  boolean isMet(double[] values, int from, int to) {
    for (double each : floats) {
      for (int at = from; at < to; at++) {
        if (values[at] == each) {
          return true;
        }
      }
    }
    return false;
  }
}
