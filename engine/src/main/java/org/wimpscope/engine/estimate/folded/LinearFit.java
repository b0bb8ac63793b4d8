package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Information;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

/**
 * How far some parameters lie from their values in a conditional fit, to first order. Each is a
 * weighted sum of the counts that is orthogonal to the halo, to what is uncertain, and to the other
 * parameters.
 *
 * @param weights by parameter, detector and bin
 */
record LinearFit(double[] steps, double[][] covariance, double[][][] weights) {

  /**
   * Null if the counts cannot tell the parameters apart.
   *
   * @param directions by parameter, detector and bin: the change of the expected counts with it
   * @param areScales true if the detectors' free scales are among them
   */
  static @Nullable LinearFit of(Linearised around, List<double[][]> directions, boolean areScales) {
    ConditionalFit conditional = around.conditional;
    double[] ridge = around.ridge();
    double[] precisions = conditional.model.precisions(ridge);
    for (int index : areScales ? conditional.scales() : new int[0]) {
      precisions[index] = Double.POSITIVE_INFINITY;
    }
    Information information = around.information(precisions);
    int count = directions.size();
    double[][] projections = new double[count][];
    double[][][] scores = new double[count][][];
    for (int a = 0; a < count; a++) {
      double[] projection = around.projection(information, directions.get(a));
      projections[a] = around.amplitudes(projection);
      scores[a] = around.weighted(around.rest(projection, directions.get(a)));
    }
    double[][] slopes = new double[count][];
    Arrays.setAll(
        slopes, a -> Vectors.tabulate(count, b -> Ragged.dot(scores[a], directions.get(b))));
    DecompositionSolver inverter =
        new LUDecomposition(MatrixUtils.createRealMatrix(slopes), 1e-300).getSolver();
    if (!inverter.isNonSingular()) {
      return null;
    }
    double[][] inverse = inverter.getInverse().getData();
    double[][][] weights = new double[count][][];
    double[][] ofHalo = new double[count][ridge.length];
    for (int a = 0; a < count; a++) {
      weights[a] = Ragged.map(around.expected, mean -> 0);
      for (int b = 0; b < count; b++) {
        weights[a] = Ragged.mix(1, weights[a], inverse[a][b], scores[b]);
        for (int i = 0; i < ridge.length; i++) {
          ofHalo[a][i] +=
              inverse[a][b] * projections[b][i] * Math.sqrt(MassScore.HALO_VARIANCE * ridge[i]);
        }
      }
    }
    double[][][] noise = Arrays.stream(weights).map(around::noise).toArray(double[][][]::new);
    double[][] covariance = new double[count][];
    Arrays.setAll(
        covariance,
        a ->
            Vectors.tabulate(
                count, b -> Ragged.dot(noise[a], noise[b]) + Vectors.dot(ofHalo[a], ofHalo[b])));
    double[] steps = Arrays.stream(weights).mapToDouble(around::ofResiduals).toArray();
    return Double.isFinite(Vectors.sum(steps)) && new Cholesky(covariance).isFullRank()
        ? new LinearFit(steps, covariance, weights)
        : null;
  }

  double error(int parameter) {
    return Math.sqrt(covariance[parameter][parameter]);
  }
}
