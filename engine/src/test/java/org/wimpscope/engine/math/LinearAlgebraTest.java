package org.wimpscope.engine.math;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Expected: Commons Math's dense matrices. */
class LinearAlgebraTest {
  private final Random random = new Random(3);

  private RealMatrix normal(int rows, int columns) {
    double[][] entries = new double[rows][];
    Arrays.setAll(entries, i -> Vectors.tabulate(columns, j -> random.nextGaussian()));
    return MatrixUtils.createRealMatrix(entries);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5, 40})
  void choleskySolvesAndInverts(int size) {
    RealMatrix rows = normal(2 * size, size);
    RealMatrix matrix = rows.transpose().multiply(rows);
    RealMatrix inverse = MatrixUtils.inverse(matrix);
    double[] right = normal(1, size).getRow(0);
    Cholesky factors = new Cholesky(matrix.getData());
    assertTrue(factors.isFullRank());
    assertArrayEquals(inverse.operate(right), factors.solve(right), 1e-10);
    assertEquals(Vectors.dot(right, inverse.operate(right)), factors.chi2(right), 1e-9);
    assertArrayEquals(inverse.getRow(size - 1), factors.inverse()[size - 1], 1e-10);
  }

  @Test
  void choleskyLeavesOutARepeatedDirection() {
    RealMatrix rows = normal(8, 4);
    rows.setColumn(2, rows.getColumn(0));
    RealMatrix matrix = rows.transpose().multiply(rows);
    double[] right = matrix.operate(new double[] {1, 2, 3, 4});
    Cholesky factors = new Cholesky(matrix.getData());
    assertEquals(3, factors.rank());
    assertArrayEquals(new double[] {4, 2, 0, 4}, factors.solve(right), 1e-10);
  }

  @Test
  void aBandedMatrixActsAsItsDenseForm() {
    RealMatrix dense = normal(9, 12);
    Banded banded = new Banded(9, 12);
    for (int row = 0; row < 9; row++) {
      int from = row;
      double[] entries =
          Vectors.tabulate(12, j -> j >= from && j < from + 4 ? dense.getEntry(from, j) : 0);
      dense.setRow(row, entries);
      banded.add(row, 1, entries, from, from + 4);
    }
    double[] x = normal(1, 12).getRow(0);
    double[] y = normal(1, 9).getRow(0);
    assertArrayEquals(dense.operate(x), banded.times(x), 1e-12);
    assertArrayEquals(dense.preMultiply(y), banded.transposeTimes(y), 1e-12);
    double[][] gram = new double[12][12];
    banded.addGram(gram, y, 3);
    RealMatrix expected =
        dense
            .transpose()
            .multiply(MatrixUtils.createRealDiagonalMatrix(y))
            .multiply(dense)
            .scalarMultiply(3);
    for (int i = 0; i < 12; i++) {
      assertArrayEquals(
          Arrays.copyOf(expected.getRow(i), i + 1), Arrays.copyOf(gram[i], i + 1), 1e-12);
    }
  }
}
