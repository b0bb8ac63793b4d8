package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A template that is known at some anchors of one nuisance parameter, or is fixed.
 *
 * @param tails by anchor: the sum from each bin to the last, which keeps a falling tail precise
 */
public record Interpolated(List<Parameter> parameters, double[][] tails)
    implements Template, Serializable {
  public static Interpolated fixed(double[] byBin) {
    return of(List.of(), new double[][] {byBin});
  }

  /** From the bins at each of the {@link Anchors}, or without a parameter from one set of bins. */
  public static Interpolated of(List<Parameter> parameters, double[][] byAnchor) {
    double[][] tails = new double[byAnchor.length][byAnchor[0].length + 1];
    for (int anchor = 0; anchor < tails.length; anchor++) {
      for (int bin = byAnchor[anchor].length - 1; bin >= 0; bin--) {
        tails[anchor][bin] = tails[anchor][bin + 1] + byAnchor[anchor][bin];
      }
    }
    return new Interpolated(parameters, tails);
  }

  /** The sum of all bins at the stated values. */
  public double total() {
    return tails[tails.length / 2][0];
  }

  @Override
  public void expect(Expectation into) {
    int[] edges = into.edges;
    if (parameters.isEmpty()) {
      for (int bin = 0; bin + 1 < edges.length; bin++) {
        into.means[bin] = tails[0][edges[bin]] - tails[0][edges[bin + 1]];
      }
      return;
    }
    double[] slopes = into.slopes[0];
    Arrays.fill(into.means, 0, into.size(), 0);
    Arrays.fill(slopes, 0, into.size(), 0);
    for (int anchor = 0; anchor < tails.length; anchor++) {
      double weight = Anchors.weight(anchor, into.values[0]);
      double slope = Anchors.slope(anchor, into.values[0]);
      for (int bin = 0; bin + 1 < edges.length; bin++) {
        double events = tails[anchor][edges[bin]] - tails[anchor][edges[bin + 1]];
        into.means[bin] += weight * events;
        slopes[bin] += slope * events;
      }
    }
    for (int bin = 0; bin + 1 < edges.length; bin++) {
      if (into.means[bin] < 0) {
        into.means[bin] = 0;
        slopes[bin] = 0;
      }
    }
  }
}
