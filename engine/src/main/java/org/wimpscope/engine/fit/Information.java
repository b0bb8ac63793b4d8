package org.wimpscope.engine.fit;

import java.util.Arrays;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;

/**
 * The matrix Aᵀ W A + diag(precisions), in factors. The parameters that one channel has alone are
 * eliminated there, so the cost grows only linearly with the channels. An infinite precision holds
 * a value in place.
 */
public final class Information {
  /**
   * Shares of the diagonal that are added to it, so that rounding cannot make a direction negative.
   * Amplitudes are far nearer to degenerate than other parameters.
   */
  private static final double JITTER = 1e-13;

  private static final double JITTER_WITH_AMPLITUDES = 3e-10;

  private final Jacobian jacobian;
  private final int[] firstLocal;

  /** How many parameters are shared. With the amplitudes they make the dense block. */
  private final int shared;

  private final double jitter;
  private final Cholesky dense;
  private final Cholesky[] locals;

  /** By channel and local parameter: the row of its coupling to the dense block, whitened. */
  private final double[][][] couplings;

  private final double[] weighted;
  private final double[] reduced;
  private int held;

  Information(Jacobian jacobian) {
    this.jacobian = jacobian;
    firstLocal = jacobian.model.firstLocal;
    shared = firstLocal[0];
    jitter = jacobian.basis == null ? JITTER : JITTER_WITH_AMPLITUDES;
    reduced = new double[shared + jacobian.size() - jacobian.firstAmplitude];
    dense = new Cholesky(reduced.length);
    locals = new Cholesky[jacobian.channels.length];
    couplings = new double[locals.length][][];
    int bins = 0;
    for (int k = 0; k < locals.length; k++) {
      locals[k] = new Cholesky(firstLocal[k + 1] - firstLocal[k]);
      couplings[k] = new double[firstLocal[k + 1] - firstLocal[k]][reduced.length];
      bins = Math.max(bins, jacobian.channels[k].means.length);
    }
    weighted = new double[bins];
  }

  /**
   * For weights W by channel and bin.
   *
   * @param penalties rows r over the amplitudes, for each of which r rᵀ is added
   */
  public static Information of(
      Jacobian jacobian, double[][] weights, double[] precisions, double[]... penalties) {
    Information information = new Information(jacobian);
    information.factor(weights, precisions, penalties);
    return information;
  }

  void factor(double[][] weights, double[] precisions, double[]... penalties) {
    double[][] matrix = dense.cleared();
    if (jacobian.basis != null) {
      addAmplitudes(jacobian.basis, weights, penalties, matrix);
    }
    for (int k = 0; k < locals.length; k++) {
      addChannel(k, weights[k], precisions, matrix);
    }
    held = 0;
    for (int i = 0; i < matrix.length; i++) {
      addPrecision(matrix, i, precisions[index(i)]);
    }
    for (int k = 0; k < locals.length; k++) {
      for (int i = 0; i < couplings[k].length; i++) {
        addPrecision(locals[k].matrix(), i, precisions[firstLocal[k] + i]);
      }
      locals[k].factor().whitenInPlace(couplings[k]);
      for (double[] row : couplings[k]) {
        for (int i = 0; i < row.length; i++) {
          if (row[i] != 0) {
            Vectors.addScaled(matrix[i], -row[i], row, 0, i + 1);
          }
        }
      }
    }
    dense.factor();
  }

  /** Of a place in the dense block, among all values. */
  private int index(int place) {
    return place < shared ? place : jacobian.firstAmplitude + place - shared;
  }

  /** A row that is held stays 0, which the factors then leave out. */
  private void addPrecision(double[][] matrix, int i, double precision) {
    boolean isHeld = precision == Double.POSITIVE_INFINITY;
    held += isHeld ? 1 : 0;
    matrix[i][i] = isHeld ? 0 : (1 + jitter) * matrix[i][i] + precision;
  }

  private void addAmplitudes(
      Basis basis, double[][] weights, double[][] penalties, double[][] matrix) {
    double[][] gram = new double[basis.coefficientCount()][basis.coefficientCount()];
    for (int k = 0; k < weights.length; k++) {
      Expectation channel = jacobian.channels[k];
      if (channel.byCoefficient != null) {
        channel.byCoefficient.addGram(gram, weights[k], channel.gain * channel.gain);
      }
    }
    double[][] block = basis.byAmplitude(gram);
    for (double[] row : penalties) {
      Vectors.addOuter(block, 1, row);
    }
    for (int i = 0; i < block.length; i++) {
      System.arraycopy(block[i], 0, matrix[shared + i], shared, i + 1);
    }
  }

  private void addChannel(int k, double[] weights, double[] precisions, double[][] matrix) {
    Expectation channel = jacobian.channels[k];
    int[] places = jacobian.model.places[k];
    double[][] local = locals[k].cleared();
    for (double[] row : couplings[k]) {
      Arrays.fill(row, 0);
    }
    for (int p = 0; p < places.length; p++) {
      int a = places[p];
      if (precisions[a] == Double.POSITIVE_INFINITY) {
        continue;
      }
      for (int bin = 0; bin < channel.size(); bin++) {
        weighted[bin] = weights[bin] * channel.slopes[p][bin];
      }
      double[] toDense = a < shared ? matrix[a] : couplings[k][a - firstLocal[k]];
      for (int q = 0; q < places.length; q++) {
        int b = places[q];
        if (b <= a && precisions[b] < Double.POSITIVE_INFINITY) {
          double product = Vectors.dot(weighted, channel.slopes[q], 0, channel.size());
          if (b < shared) {
            toDense[b] += product;
          } else {
            local[a - firstLocal[k]][b - firstLocal[k]] = product;
          }
        }
      }
      if (jacobian.basis != null && channel.byCoefficient != null) {
        double[] products =
            jacobian.basis.byAmplitude(channel.byCoefficient.transposeTimes(weighted));
        for (int i = 0; i < products.length; i++) {
          if (a < shared) {
            matrix[shared + i][a] += channel.gain * products[i];
          } else {
            toDense[shared + i] = channel.gain * products[i];
          }
        }
      }
    }
  }

  /** False if the counts and the precisions leave some direction open. */
  public boolean isFullRank() {
    return dense.rank() + Arrays.stream(locals).mapToInt(Cholesky::rank).sum() + held
        == jacobian.size();
  }

  /** The inverse times a vector: for a gradient, its covariance with each value. */
  public double[] solve(double[] right) {
    double[] solution = right.clone();
    solveInPlace(solution);
    return solution;
  }

  /** Of one parameter, at a cost that does not grow with the channels. */
  public double variance(int index) {
    double[] rest = new double[reduced.length];
    if (index < shared) {
      rest[index] = 1;
      return dense.chi2(rest);
    }
    int k = 0;
    while (firstLocal[k + 1] <= index) {
      k++;
    }
    double[] local = new double[couplings[k].length];
    local[index - firstLocal[k]] = 1;
    locals[k].forward(local, 0);
    for (int i = 0; i < local.length; i++) {
      Vectors.addScaled(rest, -local[i], couplings[k][i]);
    }
    return Vectors.dot(local, local) + dense.chi2(rest);
  }

  void solveInPlace(double[] x) {
    Arrays.setAll(reduced, i -> x[index(i)]);
    for (int k = 0; k < locals.length; k++) {
      locals[k].forward(x, firstLocal[k]);
      for (int i = 0; i < couplings[k].length; i++) {
        Vectors.addScaled(reduced, -x[firstLocal[k] + i], couplings[k][i]);
      }
    }
    dense.forward(reduced, 0);
    dense.backward(reduced, 0);
    for (int i = 0; i < reduced.length; i++) {
      x[index(i)] = reduced[i];
    }
    for (int k = 0; k < locals.length; k++) {
      for (int i = 0; i < couplings[k].length; i++) {
        x[firstLocal[k] + i] -= Vectors.dot(couplings[k][i], reduced);
      }
      locals[k].backward(x, firstLocal[k]);
    }
  }
}
