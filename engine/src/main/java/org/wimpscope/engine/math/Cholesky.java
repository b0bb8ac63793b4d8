package org.wimpscope.engine.math;

/**
 * Factors a symmetric matrix A = L Lᵀ and leaves out directions that carry no information. The
 * estimators meet such directions as a matter of course, where Commons Math would throw.
 */
public final class Cholesky {
  private static final double RELATIVE_PIVOT = 1e-10;

  private final double[][] lower;
  private final int rank;

  /** Reads the lower triangle only. */
  public Cholesky(double[][] matrix) {
    int size = matrix.length;
    lower = new double[size][size];
    int kept = 0;
    for (int i = 0; i < size; i++) {
      for (int j = 0; j <= i; j++) {
        double rest = matrix[i][j];
        for (int k = 0; k < j; k++) {
          rest -= lower[i][k] * lower[j][k];
        }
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
