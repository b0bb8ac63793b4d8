package org.wimpscope.engine.math;

import java.util.Arrays;

/**
 * Factors a symmetric matrix A = L Lᵀ and leaves out directions that carry no information. The
 * estimators meet such directions as a matter of course, where Commons Math would throw.
 */
public final class Cholesky {
  private static final double RELATIVE_PIVOT = 1e-10;

  private static final int LONG_ROW = 12;

  private final double[][] lower;
  private int rank;

  /** Reads the lower triangle only. */
  public Cholesky(double[][] matrix) {
    this(matrix.length);
    for (int i = 0; i < matrix.length; i++) {
      System.arraycopy(matrix[i], 0, lower[i], 0, i + 1);
    }
    factor();
  }

  /** For use again and again: fill the {@link #matrix}, and then {@link #factor} it. */
  public Cholesky(int size) {
    lower = new double[size][size];
  }

  public double[][] matrix() {
    return lower;
  }

  /** The matrix, set to 0. */
  public double[][] cleared() {
    for (double[] row : lower) {
      Arrays.fill(row, 0);
    }
    return lower;
  }

  /** Turns the matrix's lower triangle into L. */
  public Cholesky factor() {
    rank = 0;
    for (int i = 0; i < lower.length; i++) {
      for (int j = 0; j < i; j++) {
        lower[i][j] = lower[j][j] > 0 ? less(lower[i][j], lower[i], lower[j], j) / lower[j][j] : 0;
      }
      double rest = less(lower[i][i], lower[i], lower[i], i);
      lower[i][i] = rest > RELATIVE_PIVOT * Math.abs(lower[i][i]) ? Math.sqrt(rest) : 0;
      rank += lower[i][i] > 0 ? 1 : 0;
    }
    return this;
  }

  /** A value less the products of the first entries of two rows. Four sums hide their latency. */
  private static double less(double value, double[] a, double[] b, int count) {
    int k = 0;
    double rest = value;
    if (count >= LONG_ROW) {
      double second = 0;
      double third = 0;
      double fourth = 0;
      for (; k + 3 < count; k += 4) {
        rest -= a[k] * b[k];
        second += a[k + 1] * b[k + 1];
        third += a[k + 2] * b[k + 2];
        fourth += a[k + 3] * b[k + 3];
      }
      rest -= second + third + fourth;
    }
    for (; k < count; k++) {
      rest -= a[k] * b[k];
    }
    return rest;
  }

  public int rank() {
    return rank;
  }

  public boolean isFullRank() {
    return rank == lower.length;
  }

  /** L⁻¹ b: for a covariance A, independent deviates of unit variance. */
  public double[] whiten(double[] b) {
    double[] y = b.clone();
    forward(y, 0);
    return y;
  }

  /** L⁻¹ in place, on the entries from an offset on. */
  public void forward(double[] x, int offset) {
    for (int i = 0; i < lower.length; i++) {
      double rest = x[offset + i];
      for (int k = 0; k < i; k++) {
        rest -= lower[i][k] * x[offset + k];
      }
      x[offset + i] = lower[i][i] > 0 ? rest / lower[i][i] : 0;
    }
  }

  /** The same for L⁻ᵀ. */
  public void backward(double[] x, int offset) {
    for (int i = lower.length - 1; i >= 0; i--) {
      double solved = lower[i][i] > 0 ? x[offset + i] / lower[i][i] : 0;
      x[offset + i] = solved;
      for (int k = 0; k < i; k++) {
        x[offset + k] -= lower[i][k] * solved;
      }
    }
  }

  /** L⁻¹ B, for a matrix B given by its rows. */
  public void whitenInPlace(double[][] rows) {
    for (int i = 0; i < rows.length; i++) {
      for (int k = 0; k < i; k++) {
        Vectors.addScaled(rows[i], -lower[i][k], rows[k]);
      }
      double unit = lower[i][i] > 0 ? 1 / lower[i][i] : 0;
      for (int j = 0; j < rows[i].length; j++) {
        rows[i][j] *= unit;
      }
    }
  }

  /** A⁻¹ b, with 0 in the directions left out. */
  public double[] solve(double[] b) {
    double[] x = whiten(b);
    backward(x, 0);
    return x;
  }

  /** bᵀ A⁻¹ b. */
  public double chi2(double[] b) {
    double[] y = whiten(b);
    return Vectors.dot(y, y);
  }

  public double[][] inverse() {
    double[][] inverse = new double[lower.length][];
    for (int i = 0; i < lower.length; i++) {
      double[] unit = new double[lower.length];
      unit[i] = 1;
      inverse[i] = solve(unit);
    }
    return inverse;
  }
}
