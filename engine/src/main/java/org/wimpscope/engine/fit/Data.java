package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.Arrays;

/**
 * What a {@link Model} is fitted to.
 *
 * @param edges by channel: its bins from each edge to the next have one count
 * @param globalObservables by parameter: where its constraint was measured
 */
public record Data(int[][] edges, double[][] counts, double[] globalObservables)
    implements Serializable {
  /** In wider bins; the edges are indices of the present ones. */
  public Data joined(int[][] wider) {
    int[][] ends = new int[wider.length][];
    double[][] sums = new double[wider.length][];
    for (int k = 0; k < wider.length; k++) {
      ends[k] = new int[wider[k].length];
      sums[k] = new double[wider[k].length - 1];
      for (int i = 0; i < ends[k].length; i++) {
        ends[k][i] = edges[k][wider[k][i]];
        for (int bin = i == 0 ? wider[k][0] : wider[k][i - 1]; bin < wider[k][i]; bin++) {
          sums[k][i - 1] += counts[k][bin];
        }
      }
    }
    return new Data(ends, sums, globalObservables);
  }

  /** With each run of empty bins as one. The Poisson likelihood stays the same, and costs less. */
  public Data compacted() {
    int[][] wider = new int[counts.length][];
    for (int k = 0; k < wider.length; k++) {
      int[] kept = new int[edges[k].length];
      int size = 1;
      for (int edge = 1; edge < kept.length; edge++) {
        if (edge + 1 == kept.length || counts[k][edge - 1] > 0 || counts[k][edge] > 0) {
          kept[size++] = edge;
        }
      }
      wider[k] = Arrays.copyOf(kept, size);
    }
    return joined(wider);
  }

  /** With counts that may be changed. */
  public Data copy() {
    return new Data(
        edges,
        Arrays.stream(counts).map(double[]::clone).toArray(double[][]::new),
        globalObservables);
  }
}
