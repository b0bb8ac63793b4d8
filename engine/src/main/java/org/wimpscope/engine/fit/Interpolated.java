package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A template that is known at some {@link Anchors} of each of its parameters, or is fixed.
 *
 * @param tails in the order of {@link Anchors#weights}: the sum from each bin to the last, which
 *     keeps a falling tail precise
 */
public record Interpolated(List<Parameter> parameters, List<Anchors> anchors, double[][] tails)
    implements Template, Serializable {
  public static Interpolated fixed(double[] byBin) {
    return of(List.of(), List.of(), new double[][] {byBin});
  }

  /** From the bins of each shape. */
  public static Interpolated of(
      List<Parameter> parameters, List<Anchors> anchors, double[][] shapes) {
    double[][] tails = new double[shapes.length][shapes[0].length + 1];
    for (int i = 0; i < tails.length; i++) {
      for (int bin = shapes[i].length - 1; bin >= 0; bin--) {
        tails[i][bin] = tails[i][bin + 1] + shapes[i][bin];
      }
    }
    return new Interpolated(parameters, anchors, tails);
  }

  @Override
  public void expect(Expectation into) {
    int[] edges = into.edges;
    for (int bin = 0; bin + 1 < edges.length; bin++) {
      into.means[bin] = (1 - anchors.size()) * (tails[0][edges[bin]] - tails[0][edges[bin + 1]]);
    }
    for (int p = 0, shape = 1; p < anchors.size(); p++) {
      Arrays.fill(into.slopes[p], 0, into.size(), 0);
      Anchors own = anchors.get(p);
      int first = own.firstNear(into.values[p]);
      for (int anchor = 0; anchor < own.nodes().length; anchor++, shape++) {
        if (anchor < first || anchor >= first + own.near()) {
          continue;
        }
        double weight = own.weight(anchor, into.values[p]);
        double slope = own.slope(anchor, into.values[p]);
        for (int bin = 0; (weight != 0 || slope != 0) && bin + 1 < edges.length; bin++) {
          double events = tails[shape][edges[bin]] - tails[shape][edges[bin + 1]];
          into.means[bin] += weight * events;
          into.slopes[p][bin] += slope * events;
        }
      }
    }
    for (int bin = 0; !anchors.isEmpty() && bin + 1 < edges.length; bin++) {
      for (int p = 0; into.means[bin] < 0 && p < anchors.size(); p++) {
        into.slopes[p][bin] = 0;
      }
      into.means[bin] = Math.max(0, into.means[bin]);
    }
  }
}
