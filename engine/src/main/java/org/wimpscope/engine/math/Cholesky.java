package org.wimpscope.engine.math;

/**
 * Factors a symmetric matrix A = L Lᵀ and leaves out directions that carry no information. The
 * estimators meet such directions as a matter of course, where Commons Math would throw.
 */
public final class Cholesky {
  private static final double RELATIVE_PIVOT = 1e-10;

  private static final int LONG_ROW = 12;

  private final double[][] lower;
  private final int rank;

  /** Reads the lower triangle only. */
  public Cholesky(double[][] matrix) {
    int size = matrix.length;
    lower = new double[size][size];
    int kept = 0;
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double rest = less(matrix[i][j], lower[i], lower[j], j);
        if (j < i) {
          lower[i][j] = lower[j][j] > 0 ? rest / lower[j][j] : 0;
        } else if (rest > RELATIVE_PIVOT * Math.abs(matrix[i][i])) {
          lower[i][i] = Math.sqrt(rest);
          kept++;
        }
      }
    }
    rank = kept;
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
    double[] y = new double[b.length];
    for (int i = 0; i < b.length; i++) {
      double rest = b[i];
      for (int k = 0; k < i; k++) {
        rest -= lower[i][k] * y[k];
      }
      y[i] = lower[i][i] > 0 ? rest / lower[i][i] : 0;
    }
    return y;
  }

  /** L⁻¹ B, for a matrix B given by its rows. */
  public double[][] whiten(double[][] rows) {
    double[][] result = new double[rows.length][];
    for (int i = 0; i < rows.length; i++) {
      double[] rest = rows[i].clone();
      for (int k = 0; k < i; k++) {
        Vectors.addScaled(rest, -lower[i][k], result[k]);
      }
      result[i] = Vectors.times(rest, lower[i][i] > 0 ? 1 / lower[i][i] : 0);
    }
    return result;
  }

  /** A⁻¹ b, with 0 in the directions left out. */
  public double[] solve(double[] b) {
    double[] x = whiten(b);
    for (int i = b.length - 1; i >= 0; i--) {
      for (int k = i + 1; k < b.length; k++) {
        x[i] -= lower[k][i] * x[k];
      }
      x[i] = lower[i][i] > 0 ? x[i] / lower[i][i] : 0;
    }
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
