package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Model} is fitted to.
 *
 * @param edges by channel: its bins from each edge to the next have one count
 * @param globalObservables by parameter: where its constraint was measured
 * @param auxiliary by channel, finite sample and bin: the effective events that the sample has;
 *     null if they are as the model states them
 */
public record Data(
    int[][] edges, double[][] counts, double[] globalObservables, double @Nullable [][][] auxiliary)
    implements Serializable {
  /** With the finite samples as the model states them. */
  public Data(int[][] edges, double[][] counts, double[] globalObservables) {
    this(edges, counts, globalObservables, null);
  }

  /** In wider bins; the edges are indices of the present ones. Auxiliary events are not joined. */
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
    return new Data(ends, sums, globalObservables, auxiliary);
  }

  /** With each run of empty bins as one. The Poisson likelihood stays the same, and costs less. */
  public Data compacted(Model model) {
    int[][] wider = new int[counts.length][];
    for (int k = 0; k < wider.length; k++) {
      int[] kept = new int[edges[k].length];
      int size = 1;
      Channel channel = model.channels().get(k);
      boolean isPoisson = channel.variances() == null && !channel.hasFiniteSamples();
      for (int edge = 1; edge < kept.length; edge++) {
        if (!isPoisson
            || edge + 1 == kept.length
            || counts[k][edge - 1] > 0
            || counts[k][edge] > 0) {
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
        globalObservables,
        auxiliary);
  }
}
