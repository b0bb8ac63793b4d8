package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;

/**
 * The change A of all expected counts with all parameters, at one mass and halo. A vector of
 * parameters holds the halo's components, then each block's fitted ones.
 *
 * @param splines by block: the signal per kg and day of each spline
 * @param gains by block: what turns that into events
 * @param own by block, fitted parameter and bin
 */
record Design(
    HaloBasis basis, int splineCount, Banded[] splines, double[] gains, double[][][] own) {
  /** Keeps directions that rounding cannot resolve from being dropped, or from going negative. */
  private static final double JITTER = 3e-10;

  int size() {
    return basis.size() + Arrays.stream(own).mapToInt(columns -> columns.length).sum();
  }

  /** Aᵀ y, for y by block and bin. */
  double[] gather(double[][] values) {
    double[] bySpline = new double[splineCount];
    double[] result = new double[size()];
    int at = basis.size();
    for (int k = 0; k < own.length; k++) {
      Vectors.addScaled(bySpline, gains[k], splines[k].transposeTimes(values[k]));
      for (double[] column : own[k]) {
        result[at++] = Vectors.dot(column, values[k]);
      }
    }
    System.arraycopy(basis.ofSplines(bySpline), 0, result, 0, basis.size());
    return result;
  }

  /** The change of the events in the bins [from, to) of one block with each parameter. */
  double[] gatherBins(int block, int from, int to) {
    double[] result =
        Arrays.copyOf(
            Vectors.times(basis.ofSplines(splines[block].columnSums(from, to)), gains[block]),
            size());
    int at = basis.size() + Arrays.stream(own, 0, block).mapToInt(columns -> columns.length).sum();
    for (double[] column : own[block]) {
      result[at++] = Arrays.stream(column, from, to).sum();
    }
    return result;
  }

  /** A x, by block and bin. */
  double[][] spread(double[] parameters) {
    double[] coefficients = basis.coefficients(parameters);
    double[][] result = new double[own.length][];
    int at = basis.size();
    for (int k = 0; k < own.length; k++) {
      result[k] = Vectors.times(splines[k].times(coefficients), gains[k]);
      for (double[] column : own[k]) {
        Vectors.addScaled(result[k], parameters[at++], column);
      }
    }
    return result;
  }

  /** Solves (Aᵀ W A + diag(precisions)) x = b, for weights W by block and bin. */
  UnaryOperator<double[]> solver(double[][] weights, double[] precisions) {
    return solver(weights, precisions, List.of());
  }

  /**
   * The same, with r rᵀ added for some rows r over the halo's components. Each block's parameters
   * are eliminated in turn, so that the cost grows only linearly with the detectors.
   */
  UnaryOperator<double[]> solver(
      double[][] weights, double[] precisions, List<double[]> penalties) {
    int size = basis.size();
    double[][] gram = new double[splineCount][splineCount];
    for (int k = 0; k < own.length; k++) {
      splines[k].addGram(gram, weights[k], gains[k] * gains[k]);
    }
    double[][] halo = basis.ofSplines(gram);
    for (int i = 0; i < size; i++) {
      halo[i][i] += JITTER * halo[i][i] + precisions[i];
    }
    penalties.forEach(row -> Vectors.addOuter(halo, 1, row));
    List<Eliminated> blocks = new ArrayList<>();
    int at = size;
    for (int k = 0; k < own.length; k++) {
      blocks.add(eliminate(k, at, weights[k], precisions, halo));
      at += own[k].length;
    }
    Cholesky factors = new Cholesky(halo);
    return right -> solve(factors, blocks, right);
  }

  /** A block's place among the parameters, its own matrix, and its coupling to the halo. */
  private record Eliminated(int at, Cholesky factors, double[][] coupling) {
    double[] solve(double[] right) {
      return factors.solve(Arrays.copyOfRange(right, at, at + coupling.length));
    }
  }

  private Eliminated eliminate(
      int k, int at, double[] weights, double[] precisions, double[][] halo) {
    int count = own[k].length;
    double[][] matrix = new double[count][count];
    double[][] coupling = new double[count][];
    for (int p = 0; p < count; p++) {
      double[] column = own[k][p];
      double[] weighted = Vectors.tabulate(weights.length, bin -> weights[bin] * column[bin]);
      coupling[p] = Vectors.times(basis.ofSplines(splines[k].transposeTimes(weighted)), gains[k]);
      for (int q = 0; q <= p; q++) {
        matrix[p][q] = Vectors.dot(weighted, own[k][q]);
      }
      matrix[p][p] += JITTER * matrix[p][p] + precisions[at + p];
    }
    Cholesky factors = new Cholesky(matrix);
    double[][] whitened = Arrays.stream(coupling).map(double[]::clone).toArray(double[][]::new);
    factors.whitenInPlace(whitened);
    for (double[] row : whitened) {
      Vectors.addOuter(halo, -1, row);
    }
    return new Eliminated(at, factors, coupling);
  }

  private double[] solve(Cholesky halo, List<Eliminated> blocks, double[] right) {
    double[] reduced = Arrays.copyOf(right, basis.size());
    for (Eliminated block : blocks) {
      double[] alone = block.solve(right);
      for (int p = 0; p < alone.length; p++) {
        Vectors.addScaled(reduced, -alone[p], block.coupling[p]);
      }
    }
    double[] components = halo.solve(reduced);
    double[] result = right.clone();
    System.arraycopy(components, 0, result, 0, components.length);
    for (Eliminated block : blocks) {
      for (int p = 0; p < block.coupling.length; p++) {
        result[block.at + p] -= Vectors.dot(block.coupling[p], components);
      }
      System.arraycopy(block.solve(result), 0, result, block.at, block.coupling.length);
    }
    return result;
  }
}
