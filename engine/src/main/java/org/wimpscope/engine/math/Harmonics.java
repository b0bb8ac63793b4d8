package org.wimpscope.engine.math;

import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * Σ w cos kx and Σ w sin kx over some points x, for all k up to a highest one. The points are
 * spread by a Gaussian onto an even grid, whose FFT is then divided by the Gaussian's (Greengard
 * and Lee, SIAM Review 46, 443). That is exact to 10⁻⁹ of Σ |w|.
 */
public final class Harmonics {
  /** Grid points on each side of a point. */
  private static final int REACH = 10;

  private final int size;
  private final int[] firsts;
  private final double[][] spreads;
  private final double[] factors;

  /** By k. */
  public record Sums(double[] cos, double[] sin) {}

  /** The points are in radians. */
  public Harmonics(double[] points, int highest) {
    size = Integer.highestOneBit(Math.max(4 * highest, 4 * REACH) - 1) << 1;
    double step = 2 * Math.PI / size;
    // The Gaussian is exp(−x²/4τ); this τ suits a grid twice as fine as the harmonics need.
    double tau = Math.PI * REACH / (3.0 * size * size / 4);
    double[] bell = Vectors.tabulate(2 * REACH, j -> Math.exp(-Math.pow(j * step, 2) / (4 * tau)));
    firsts = new int[points.length];
    spreads = new double[points.length][2 * REACH];
    for (int i = 0; i < points.length; i++) {
      firsts[i] = (int) Math.floor(points[i] / step) - REACH + 1;
      double offset = points[i] - firsts[i] * step;
      double ratio = Math.exp(offset * step / (2 * tau));
      double power = Math.exp(-offset * offset / (4 * tau));
      for (int j = 0; j < bell.length; j++, power *= ratio) {
        spreads[i][j] = power * bell[j];
      }
    }
    factors =
        Vectors.tabulate(highest + 1, k -> Math.sqrt(Math.PI / tau) * Math.exp(tau * k * k) / size);
  }

  /** For a weight at each point. */
  public Sums of(double[] weights) {
    double[][] grid = new double[2][size];
    for (int i = 0; i < weights.length; i++) {
      for (int j = 0; j < spreads[i].length; j++) {
        grid[0][(firsts[i] + j) & (size - 1)] += weights[i] * spreads[i][j];
      }
    }
    FastFourierTransformer.transformInPlace(grid, DftNormalization.STANDARD, TransformType.FORWARD);
    return new Sums(
        Vectors.tabulate(factors.length, k -> factors[k] * grid[0][k]),
        Vectors.tabulate(factors.length, k -> -factors[k] * grid[1][k]));
  }
}
