package org.wimpscope.engine.model;

import java.util.stream.IntStream;
import org.wimpscope.engine.detector.StatisticalErrors;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;

/**
 * A measured background without its noise, for its change with the energy scale. The noise would
 * seem to measure that scale, and its steps would stall a fit. Bins are parted only where their
 * densities differ clearly, and straight lines join the middles of the parts.
 */
final class SmoothedTable {
  /**
   * The deviance from which two parts differ; noise seldom gives it at any of some thousand places.
   */
  private static final double DIFFERENT = 16;

  private final double[] edges;

  /** Cumulative: the table's values, and their variances. */
  private final double[] values;

  private final double[] variances;

  private SmoothedTable(Curve table, StatisticalErrors errors) {
    edges = errors.edges();
    double[] own =
        Vectors.tabulate(edges.length - 1, bin -> table.integral(edges[bin], edges[bin + 1]));
    values = Vectors.cumulative(own);
    variances =
        Vectors.cumulative(
            Vectors.tabulate(own.length, bin -> own[bin] * own[bin] / errors.events()[bin]));
  }

  /** Above 0 everywhere. */
  static Curve of(Curve table, StatisticalErrors errors) {
    SmoothedTable all = new SmoothedTable(table, errors);
    IntStream.Builder found = IntStream.builder().add(0);
    all.part(0, errors.events().length, found);
    int[] ends = found.build().toArray();
    int parts = ends.length - 1;
    double least = 1e-12 * all.density(0, ends[parts]);
    double[] x =
        Vectors.tabulate(
            parts + 2,
            i -> (all.edges[ends[Math.max(0, i - 1)]] + all.edges[ends[Math.min(parts, i)]]) / 2);
    double[] y =
        Vectors.tabulate(
            parts + 2,
            i -> i == 0 || i > parts ? 0 : Math.max(least, all.density(ends[i - 1], ends[i])));
    y[0] = parts == 1 ? y[1] : beyond(x, y, 0, 1);
    y[parts + 1] = parts == 1 ? y[1] : beyond(x, y, parts + 1, -1);
    return new Curve(x, y);
  }

  /** An end goes on as its two neighbours do, by at most a factor of 2. */
  private static double beyond(double[] x, double[] y, int end, int inward) {
    int near = end + inward;
    int far = near + inward;
    return y[near]
        * Math.max(
            0.5, Math.min(2, Math.pow(y[near] / y[far], (x[end] - x[near]) / (x[near] - x[far]))));
  }

  private double density(int from, int to) {
    return (values[to] - values[from]) / (edges[to] - edges[from]);
  }

  private void part(int from, int to, IntStream.Builder ends) {
    double weight = (variances[to] - variances[from]) / (values[to] - values[from]);
    double level = density(from, to);
    int best = 0;
    double most = DIFFERENT * weight;
    for (int cut = from + 1; cut < to; cut++) {
      double deviance =
          Poisson.deviance(values[cut] - values[from], level * (edges[cut] - edges[from]))
              + Poisson.deviance(values[to] - values[cut], level * (edges[to] - edges[cut]));
      if (deviance > most) {
        most = deviance;
        best = cut;
      }
    }
    if (best > 0 && weight > 0) {
      part(from, best, ends);
      part(best, to, ends);
    } else {
      ends.add(to);
    }
  }
}
