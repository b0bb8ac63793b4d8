package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;

/**
 * How far some parameters lie from their values in a pilot, to first order. Each is a weighted sum
 * of the counts that is blind to the halo, to what is uncertain, and to the other parameters.
 *
 * @param weights by parameter, block and bin
 */
record LinearFit(double[] steps, double[][] covariance, double[][][] weights) {
  /** A precision that holds a parameter in place. */
  private static final double HELD = 1e30;

  /**
   * Null if the counts cannot tell the parameters apart.
   *
   * @param directions by parameter, block and bin: the change of the expected counts with it
   * @param areScales true if the blocks' free scales are among them
   */
  static @Nullable LinearFit of(Linearised around, List<double[][]> directions, boolean areScales) {
    Pilot pilot = around.pilot;
    double[] ridge = around.ridge();
    double[] precisions = pilot.precisions(ridge);
    Vectors.addScaled(
        precisions,
        areScales ? HELD : 0,
        pilot.listed(new double[ridge.length], (k, p) -> p == Block.SCALE ? 1 : 0));
    UnaryOperator<double[]> solver = around.design.solver(around.weights, precisions);
    int count = directions.size();
    double[][] imitations = new double[count][];
    double[][][] scores = new double[count][][];
    for (int a = 0; a < count; a++) {
      imitations[a] = solver.apply(around.design.gather(around.weighted(directions.get(a))));
      double[][] rest = around.design.spread(imitations[a]);
      add(rest, -1, directions.get(a));
      scores[a] = around.weighted(rest);
    }
    double[][] slopes = new double[count][];
    Arrays.setAll(
        slopes, a -> Vectors.tabulate(count, b -> Linearised.dot(scores[a], directions.get(b))));
    DecompositionSolver inverter =
        new LUDecomposition(MatrixUtils.createRealMatrix(slopes), 1e-300).getSolver();
    if (!inverter.isNonSingular()) {
      return null;
    }
    double[][] inverse = inverter.getInverse().getData();
    double[][][] weights = new double[count][][];
    double[][] doubts = new double[count][ridge.length];
    for (int a = 0; a < count; a++) {
      weights[a] = zeros(pilot);
      for (int b = 0; b < count; b++) {
        add(weights[a], inverse[a][b], scores[b]);
        for (int i = 0; i < ridge.length; i++) {
          doubts[a][i] +=
              inverse[a][b] * imitations[b][i] * Math.sqrt(MassScore.HALO_VARIANCE * ridge[i]);
        }
      }
    }
    double[][][] noise = Arrays.stream(weights).map(around::noise).toArray(double[][][]::new);
    double[][] covariance = new double[count][];
    Arrays.setAll(
        covariance,
        a ->
            Vectors.tabulate(
                count,
                b -> Linearised.dot(noise[a], noise[b]) + Vectors.dot(doubts[a], doubts[b])));
    double[] steps = Arrays.stream(weights).mapToDouble(around::ofResiduals).toArray();
    return Double.isFinite(Vectors.sum(steps)) && new Cholesky(covariance).isFullRank()
        ? new LinearFit(steps, covariance, weights)
        : null;
  }

  /** By block and bin. */
  static double[][] zeros(Pilot pilot) {
    return Arrays.stream(pilot.expected)
        .map(each -> new double[each.length])
        .toArray(double[][]::new);
  }

  private static void add(double[][] into, double factor, double[][] values) {
    for (int k = 0; k < into.length; k++) {
      Vectors.addScaled(into[k], factor, values[k]);
    }
  }

  double error(int parameter) {
    return Math.sqrt(covariance[parameter][parameter]);
  }
}
