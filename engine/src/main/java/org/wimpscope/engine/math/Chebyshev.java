package org.wimpscope.engine.math;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.interpolation.DividedDifferenceInterpolator;

/** Interpolation at Chebyshev's nodes, whose largest error is close to the least possible. */
public final class Chebyshev {
  private Chebyshev() {}

  /** The coefficients of 1, x, x², … of a polynomial that follows a function where |x| ≤ reach. */
  public static double[] coefficients(DoubleUnaryOperator function, double reach, int terms) {
    double[] nodes = Vectors.tabulate(terms, i -> -Math.cos(Math.PI * (i + 0.5) / terms) * reach);
    double[] values = Arrays.stream(nodes).map(function).toArray();
    return new DividedDifferenceInterpolator().interpolate(nodes, values).getCoefficients();
  }
}
