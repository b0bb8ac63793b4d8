package org.wimpscope.engine;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.wimpscope.engine.estimate.Measurement;

/** Compares the covariance that an estimator reports with the scatter of its values. */
public final class Scatter {
  private final List<double[]> values = new ArrayList<>();
  private final List<double[][]> reported = new ArrayList<>();

  public void add(double[] value, double[][] covariance) {
    values.add(value);
    reported.add(covariance);
  }

  public void add(Measurement measurement) {
    add(
        new double[] {measurement.value()},
        new double[][] {{measurement.error() * measurement.error()}});
  }

  public double mean(int index) {
    return values.stream().mapToDouble(value -> value[index]).average().orElseThrow();
  }

  /**
   * Every entry must agree within four Monte Carlo errors, as a share of the two errors' product.
   */
  public void assertAgrees(String what) {
    RealMatrix seen = new Covariance(values.toArray(double[][]::new)).getCovarianceMatrix();
    for (int i = 0; i < seen.getRowDimension(); i++) {
      for (int j = 0; j <= i; j++) {
        int row = i;
        int column = j;
        double formula =
            reported.stream().mapToDouble(matrix -> matrix[row][column]).average().orElseThrow();
        double scale = Math.sqrt(seen.getEntry(i, i) * seen.getEntry(j, j));
        assertEquals(
            seen.getEntry(i, j) / scale,
            formula / scale,
            4 * Math.sqrt(2.0 / values.size()),
            what + " at " + i + ", " + j);
      }
    }
  }
}
