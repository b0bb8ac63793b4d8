package org.wimpscope.engine.math;

import java.util.Arrays;

/** A matrix in which each row is 0 outside one run of columns. */
public final class Banded {
  private final double[][] rows;
  private final int[] from;
  private final int[] to;
  private final int columns;

  public Banded(int rowCount, int columns) {
    this.columns = columns;
    rows = new double[rowCount][columns];
    from = new int[rowCount];
    to = new int[rowCount];
    Arrays.fill(from, columns);
  }

  /** a A + b B, for two of one size. */
  public static Banded sum(double a, Banded first, double b, Banded second) {
    Banded sum = new Banded(first.rows.length, first.columns);
    for (int row = 0; row < sum.rows.length; row++) {
      sum.add(row, a, first.rows[row], first.from[row], first.to[row]);
      sum.add(row, b, second.rows[row], second.from[row], second.to[row]);
    }
    return sum;
  }

  /** Adds a weight times the entries [start, end) of some values to a row. */
  public void add(int row, double weight, double[] values, int start, int end) {
    double[] into = rows[row];
    for (int i = start; i < end; i++) {
      into[i] += weight * values[i];
    }
    from[row] = Math.min(from[row], start);
    to[row] = Math.max(to[row], end);
  }

  /** M x. */
  public double[] times(double[] x) {
    double[] product = new double[rows.length];
    for (int row = 0; row < rows.length; row++) {
      product[row] = Vectors.dot(rows[row], x, from[row], to[row]);
    }
    return product;
  }

  /** Mᵀ y. */
  public double[] transposeTimes(double[] y) {
    double[] product = new double[columns];
    for (int row = 0; row < rows.length; row++) {
      if (y[row] != 0) {
        Vectors.addScaled(product, y[row], rows[row], from[row], to[row]);
      }
    }
    return product;
  }

  public double[] columnSums() {
    return columnSums(0, rows.length);
  }

  /** Over the rows [first, end). */
  public double[] columnSums(int first, int end) {
    double[] sums = new double[columns];
    for (int row = first; row < end; row++) {
      Vectors.addScaled(sums, 1, rows[row], from[row], to[row]);
    }
    return sums;
  }

  /** Adds the lower triangle of factor × Mᵀ diag(weights) M. */
  public void addGram(double[][] gram, double[] weights, double factor) {
    for (int row = 0; row < rows.length; row++) {
      double[] values = rows[row];
      double weight = factor * weights[row];
      for (int i = from[row]; i < to[row]; i++) {
        Vectors.addScaled(gram[i], weight * values[i], values, from[row], i + 1);
      }
    }
  }
}
