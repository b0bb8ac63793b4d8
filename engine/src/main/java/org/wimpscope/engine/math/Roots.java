package org.wimpscope.engine.math;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Roots of functions of one variable. */
public final class Roots {
  private static final int MAX_EVALUATIONS = 1000;

  private static final double WIDENING = 3;
  private static final double MAX_WIDENING = 1e18;

  private Roots() {}

  /** A root between two points at which f has opposite signs, to an absolute tolerance. */
  public static double between(DoubleUnaryOperator f, double a, double b, double tolerance) {
    return new BrentSolver(1e-15, tolerance, 0)
        .solve(MAX_EVALUATIONS, f::applyAsDouble, Math.min(a, b), Math.max(a, b));
  }

  /**
   * Where a function that is negative at a start first turns positive above it, to a share of the
   * way there. The search widens from a first step; it gives infinity if the function stays
   * negative.
   */
  public static double above(DoubleUnaryOperator f, double start, double step, double share) {
    double low = start;
    for (double width = step; width < MAX_WIDENING * step; width *= WIDENING) {
      if (f.applyAsDouble(start + width) >= 0) {
        return between(f, low, start + width, share * width);
      }
      low = start + width;
    }
    return Double.POSITIVE_INFINITY;
  }
}
