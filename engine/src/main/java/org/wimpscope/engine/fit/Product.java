package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * One template times another, bin by bin. The first may have fewer bins, and is then repeated, as a
 * spectrum is in each step of time.
 */
public record Product(Template repeated, int repeatedBins, Template whole, int bins)
    implements Template, Serializable {
  @Override
  public List<Parameter> parameters() {
    return Stream.concat(repeated.parameters().stream(), whole.parameters().stream()).toList();
  }

  @Override
  public void expect(Expectation into) {
    Expectation first = evaluate(repeated, repeatedBins, into.values, 0);
    int split = first.values.length;
    Expectation second = evaluate(whole, bins, into.values, split);
    join(first.means, second.means, into.edges, into.means);
    for (int p = 0; p < split; p++) {
      join(first.slopes[p], second.means, into.edges, into.slopes[p]);
    }
    for (int p = 0; p < second.values.length; p++) {
      join(first.means, second.slopes[p], into.edges, into.slopes[split + p]);
    }
  }

  /** In all its bins, at the values from some place on. */
  static Expectation evaluate(Template template, int size, double[] values, int from) {
    Expectation shape = new Expectation(template.parameters().size(), size);
    System.arraycopy(values, from, shape.values, 0, shape.values.length);
    shape.edges = new int[size + 1];
    Arrays.setAll(shape.edges, i -> i);
    template.expect(shape);
    return shape;
  }

  private void join(double[] first, double[] second, int[] edges, double[] sums) {
    for (int i = 0, bin = edges[0], place = bin % repeatedBins; i + 1 < edges.length; i++) {
      double sum = 0;
      for (; bin < edges[i + 1]; bin++, place = place + 1 == repeatedBins ? 0 : place + 1) {
        sum += first[place] * second[bin];
      }
      sums[i] = sum;
    }
  }
}
