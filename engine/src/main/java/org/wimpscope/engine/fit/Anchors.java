package org.wimpscope.engine.fit;

import java.util.Arrays;
import org.wimpscope.engine.math.Vectors;

/**
 * The few values of a nuisance parameter, in standard deviations, at which a shape is worked out. A
 * polynomial through them gives it at any other.
 */
public final class Anchors {
  /** Such a parameter is fitted, and drawn, out to this far. */
  public static final double BOUND = 5;

  /** Chebyshev's nodes within 4 standard deviations; the middle one is 0. */
  private static final double[] NODES =
      Vectors.tabulate(5, i -> 4 * Math.sin(Math.PI * (i - 2) / 5));

  private Anchors() {}

  /** The relative shifts at the anchors, for an uncertainty; with none, only 0. */
  public static double[] shifts(double uncertainty) {
    return uncertainty == 0 ? new double[] {0} : Vectors.times(NODES, uncertainty);
  }

  /** From values at each of those shifts; none of the results is negative. */
  public static double[] interpolate(double[][] byAnchor, double sigmas) {
    if (byAnchor.length == 1) {
      return byAnchor[0];
    }
    double[] values = new double[byAnchor[0].length];
    for (int anchor = 0; anchor < NODES.length; anchor++) {
      Vectors.addScaled(values, weight(anchor, sigmas), byAnchor[anchor]);
    }
    Arrays.setAll(values, i -> Math.max(0, values[i]));
    return values;
  }

  /** Lagrange's polynomial. */
  static double weight(int anchor, double sigmas) {
    double weight = 1;
    for (int j = 0; j < NODES.length; j++) {
      weight *= j == anchor ? 1 : (sigmas - NODES[j]) / (NODES[anchor] - NODES[j]);
    }
    return weight;
  }

  static double slope(int anchor, double sigmas) {
    return (weight(anchor, sigmas + 1e-4) - weight(anchor, sigmas - 1e-4)) / 2e-4;
  }
}
