package org.wimpscope.engine.math;

import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;

/** Arithmetic on values by channel and bin. */
public final class Ragged {
  private Ragged() {}

  public static double dot(double[][] a, double[][] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += Vectors.dot(a[k], b[k]);
    }
    return sum;
  }

  /** Entry by entry. */
  public static double[][] combine(double[][] a, double[][] b, DoubleBinaryOperator entry) {
    double[][] result = new double[a.length][];
    for (int k = 0; k < a.length; k++) {
      result[k] = new double[a[k].length];
      for (int i = 0; i < a[k].length; i++) {
        result[k][i] = entry.applyAsDouble(a[k][i], b[k][i]);
      }
    }
    return result;
  }

  public static double[][] map(double[][] values, DoubleUnaryOperator entry) {
    return combine(values, values, (value, same) -> entry.applyAsDouble(value));
  }

  public static double[][] product(double[][] a, double[][] b) {
    return combine(a, b, (x, y) -> x * y);
  }

  /** x a + y b. */
  public static double[][] mix(double x, double[][] a, double y, double[][] b) {
    double[][] result = new double[a.length][];
    for (int k = 0; k < a.length; k++) {
      result[k] = Vectors.times(a[k], x);
      Vectors.addScaled(result[k], y, b[k]);
    }
    return result;
  }
}
