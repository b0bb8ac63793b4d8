package org.wimpscope.engine.fit;

import java.io.Serializable;
import org.wimpscope.engine.math.Vectors;

/**
 * The simulated or control events behind a template, by the bins of its channel.
 *
 * @param sums of their weights, in any unit; all above 0 where the template is
 * @param squares the sums of their squared weights
 */
public record FiniteSample(double[] sums, double[] squares) implements Serializable {
  /**
   * What an empty bin counts as. It keeps the bin's scale, so that events can still be put there.
   */
  public static final double NO_EVENTS = 1e-9;

  /** By the bins between some edges: so many events of equal weight would be as precise. */
  public double[] effectiveEvents(int[] edges) {
    return Vectors.tabulate(
        edges.length - 1,
        i -> {
          double sum = 0;
          double square = 0;
          for (int bin = edges[i]; bin < edges[i + 1]; bin++) {
            sum += sums[bin];
            square += squares[bin];
          }
          return square > 0 ? sum * sum / square : NO_EVENTS;
        });
  }

  /** Of the sum over all bins. */
  public double relativeError() {
    return Vectors.sum(sums) > 0 ? Math.sqrt(Vectors.sum(squares)) / Vectors.sum(sums) : 0;
  }
}
