package org.wimpscope.engine.math;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Roots of functions of one variable. */
public final class Roots {
  private static final int MAX_EVALUATIONS = 1000;

  private Roots() {}

  /** A root between two points at which f has opposite signs, to an absolute tolerance. */
  public static double between(DoubleUnaryOperator f, double a, double b, double tolerance) {
    return new BrentSolver(1e-15, tolerance, 0)
        .solve(MAX_EVALUATIONS, f::applyAsDouble, Math.min(a, b), Math.max(a, b));
  }
}
