package org.wimpscope.engine.model;

import org.wimpscope.engine.math.Vectors;

/**
 * The few shifts of an uncertain energy scale at which a model is worked out. A polynomial through
 * them gives it at any other.
 *
 * @param uncertainty of the scale, relative; with 0 there is only the nominal scale
 */
public record ScaleShifts(double uncertainty) {
  /** Shifts are followed, and drawn, out to this many standard deviations. */
  public static final double REACH = 4;

  private static final int COUNT = 5;

  /** Chebyshev's nodes. */
  private static final double[] UNIT =
      Vectors.tabulate(COUNT, i -> Math.sin(Math.PI * (i - (COUNT - 1) / 2.0) / COUNT));

  public double[] nodes() {
    return uncertainty == 0 ? new double[] {0} : Vectors.times(UNIT, REACH * uncertainty);
  }

  /** From values at each of the nodes; none of the results is negative. */
  public double[] interpolate(double[][] atNodes, double shift) {
    if (uncertainty == 0) {
      return atNodes[0];
    }
    double[] nodes = nodes();
    double[] values = new double[atNodes[0].length];
    for (int i = 0; i < COUNT; i++) {
      double weight = 1;
      for (int j = 0; j < COUNT; j++) {
        weight *= j == i ? 1 : (shift - nodes[j]) / (nodes[i] - nodes[j]);
      }
      Vectors.addScaled(values, weight, atNodes[i]);
    }
    for (int i = 0; i < values.length; i++) {
      values[i] = Math.max(0, values[i]);
    }
    return values;
  }
}
