package org.wimpscope.engine.math;

import java.util.function.IntToDoubleFunction;

/** Arithmetic on short arrays. */
public final class Vectors {
  private Vectors() {}

  public static double dot(double[] a, double[] b) {
    return dot(a, b, 0, a.length);
  }

  public static double sum(double[] values) {
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    return sum;
  }

  /** aᵀ M b. */
  public static double sandwich(double[] a, double[][] matrix, double[] b) {
    double sum = 0;
    for (int i = 0; i < a.length; i++) {
      sum += a[i] * dot(matrix[i], b);
    }
    return sum;
  }

  /** M += weight × v vᵀ. */
  public static void addOuter(double[][] matrix, double weight, double[] v) {
    for (int i = 0; i < v.length; i++) {
      double scaled = weight * v[i];
      for (int j = 0; j < v.length; j++) {
        matrix[i][j] += scaled * v[j];
      }
    }
  }

  /** into += weight × values, for the entries [from, to). */
  public static void addScaled(double[] into, double weight, double[] values, int from, int to) {
    for (int i = from; i < to; i++) {
      into[i] += weight * values[i];
    }
  }

  /** into += weight × values. */
  public static void addScaled(double[] into, double weight, double[] values) {
    addScaled(into, weight, values, 0, values.length);
  }

  /** The part of a dot product from the entries [from, to). */
  public static double dot(double[] a, double[] b, int from, int to) {
    // Java may not reorder a sum, so one alone would wait for each addition.
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = from;
    for (; i + 3 < to; i += 4) {
      first += a[i] * b[i];
      second += a[i + 1] * b[i + 1];
      third += a[i + 2] * b[i + 2];
      fourth += a[i + 3] * b[i + 3];
    }
    for (; i < to; i++) {
      first += a[i] * b[i];
    }
    return (first + second) + (third + fourth);
  }

  public static double[] times(double[] values, double factor) {
    double[] scaled = new double[values.length];
    addScaled(scaled, factor, values);
    return scaled;
  }

  public static double[] tabulate(int size, IntToDoubleFunction entry) {
    double[] values = new double[size];
    for (int i = 0; i < size; i++) {
      values[i] = entry.applyAsDouble(i);
    }
    return values;
  }

  /** Running totals, starting with 0: one longer than the input. */
  public static double[] cumulative(double[] values) {
    double[] totals = new double[values.length + 1];
    for (int i = 0; i < values.length; i++) {
      totals[i + 1] = totals[i] + values[i];
    }
    return totals;
  }

  /** The value at a fractional index from 0 to length − 1, on a straight line. */
  public static double interpolate(double[] values, double index) {
    int i = Math.min((int) index, values.length - 2);
    return values[i] + (index - i) * (values[i + 1] - values[i]);
  }

  /** The first Chebyshev polynomials at x: a well-conditioned basis on [−1, 1]. */
  public static double[] chebyshev(double x, int terms) {
    double[] values = new double[terms];
    for (int n = 0; n < terms; n++) {
      values[n] = n == 0 ? 1 : n == 1 ? x : 2 * x * values[n - 1] - values[n - 2];
    }
    return values;
  }

  /** The fractional index at which running totals pass a value. */
  public static double placeOf(double[] below, double value) {
    int j = 0;
    while (j + 2 < below.length && below[j + 1] <= value) {
      j++;
    }
    return j + (value - below[j]) / (below[j + 1] - below[j]);
  }
}
