package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * A template that is known at some anchors of its parameters, or is fixed.
 *
 * @param tails in the order of the {@link Morphing}: the sum from each bin to the last, which keeps
 *     a falling tail precise
 * @param pedestal the same of what is added to a bin before its relative changes are taken
 */
public record Interpolated(
    List<Parameter> parameters, Morphing morphing, double[][] tails, double[] pedestal)
    implements Template, Serializable {
  /** Changes are relative to at least this share of a bin's largest value, even if it is empty. */
  private static final double LEAST_BASE = 0.01;

  public static Interpolated fixed(double[] byBin) {
    return of(List.of(), new Morphing(List.of()), new double[][] {byBin});
  }

  /** From the bins of each shape. */
  public static Interpolated of(List<Parameter> parameters, Morphing morphing, double[][] shapes) {
    double[] pedestal = new double[morphing.grids().size() > 1 ? shapes[0].length : 0];
    for (double[] shape : shapes) {
      Arrays.setAll(
          pedestal, bin -> Math.max(pedestal[bin], LEAST_BASE * shape[bin] - shapes[0][bin]));
    }
    return new Interpolated(
        parameters,
        morphing,
        Arrays.stream(shapes).map(Interpolated::tail).toArray(double[][]::new),
        tail(pedestal));
  }

  private static double[] tail(double[] byBin) {
    double[] tail = new double[byBin.length + 1];
    for (int bin = byBin.length - 1; bin >= 0; bin--) {
      tail[bin] = tail[bin + 1] + byBin[bin];
    }
    return tail;
  }

  private static void add(double weight, double[] tail, int[] edges, double[] sums) {
    for (int bin = 0; weight != 0 && bin + 1 < edges.length; bin++) {
      sums[bin] += weight * (tail[edges[bin]] - tail[edges[bin + 1]]);
    }
  }

  @Override
  public void expect(Expectation into) {
    List<List<Anchors>> grids = morphing.grids();
    Arrays.fill(into.means, 0, into.size(), 0);
    add(grids.isEmpty() ? 1 : 0, tails[0], into.edges, into.means);
    int first = 0;
    for (int g = 0, shape = 1; g < grids.size(); g++) {
      List<Anchors> grid = grids.get(g);
      double[] means = g == 0 ? into.means : new double[into.size()];
      for (int p = 0; p < grid.size(); p++) {
        Arrays.fill(into.slopes[first + p], 0, into.size(), 0);
      }
      for (int i = 0; i < Morphing.size(grid); i++, shape++) {
        for (int p = -1; p < grid.size(); p++) {
          add(
              Morphing.weight(grid, i, into.values, first, p),
              tails[shape],
              into.edges,
              p < 0 ? means : into.slopes[first + p]);
        }
      }
      if (g > 0) {
        multiply(into, means, first, first + grid.size());
      }
      first += grid.size();
    }
    for (int bin = 0; first > 0 && bin < into.size(); bin++) {
      for (int p = 0; into.means[bin] < 0 && p < first; p++) {
        into.slopes[p][bin] = 0;
      }
      into.means[bin] = Math.max(0, into.means[bin]);
    }
  }

  /** Takes the relative change with the parameters [first, end) into that with the earlier ones. */
  private void multiply(Expectation into, double[] changed, int first, int end) {
    int[] edges = into.edges;
    for (int bin = 0; bin < into.size(); bin++) {
      double added = pedestal[edges[bin]] - pedestal[edges[bin + 1]];
      double base = added + tails[0][edges[bin]] - tails[0][edges[bin + 1]];
      double earlier = base > 0 ? Math.max(0, into.means[bin] + added) / base : 0;
      double these = base > 0 ? Math.max(0, changed[bin] + added) / base : 0;
      for (int p = 0; p < end; p++) {
        into.slopes[p][bin] *= earlier * these == 0 ? 0 : p < first ? these : earlier;
      }
      into.means[bin] = base * earlier * these - added;
    }
  }
}
