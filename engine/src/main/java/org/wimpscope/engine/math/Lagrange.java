package org.wimpscope.engine.math;

/** Interpolation by the polynomial through some neighbouring nodes. */
public final class Lagrange {
  private Lagrange() {}

  /** The weight of one of the nodes [from, to) at x. */
  public static double weight(double[] nodes, int from, int to, int node, double x) {
    double weight = 1;
    for (int j = from; j < to; j++) {
      weight *= j == node ? 1 : (x - nodes[j]) / (nodes[node] - nodes[j]);
    }
    return weight;
  }
}
