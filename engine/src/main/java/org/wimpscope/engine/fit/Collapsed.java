package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.List;

/** The sum of a template over its steps, each of which has the same bins. */
public record Collapsed(Template whole, int steps, int bins) implements Template, Serializable {
  @Override
  public List<Parameter> parameters() {
    return whole.parameters();
  }

  @Override
  public void expect(Expectation into) {
    Expectation all = Product.evaluate(whole, steps * bins, into.values, 0);
    sum(all.means, into.edges, into.means);
    for (int p = 0; p < all.values.length; p++) {
      sum(all.slopes[p], into.edges, into.slopes[p]);
    }
  }

  private void sum(double[] values, int[] edges, double[] sums) {
    for (int i = 0; i + 1 < edges.length; i++) {
      sums[i] = 0;
      for (int first = 0; first < values.length; first += bins) {
        for (int bin = edges[i]; bin < edges[i + 1]; bin++) {
          sums[i] += values[first + bin];
        }
      }
    }
  }
}
