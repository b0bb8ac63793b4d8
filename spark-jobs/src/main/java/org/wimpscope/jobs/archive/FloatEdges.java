package org.wimpscope.jobs.archive;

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

  /** The numbers of a cut as they were written. */
  static DoubleStream of(Cut cut) {
    if (cut instanceof Cut.Range range) {
      return range.high() == Math.nextUp(range.low())
          ? DoubleStream.of(range.low())
          : DoubleStream.of(range.low(), range.high())
              .filter(Double::isFinite)
              .map(Cut.Range::written);
    }
    return cut instanceof Cut.Numbers listed
        ? Arrays.stream(listed.values())
        : DoubleStream.empty();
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
