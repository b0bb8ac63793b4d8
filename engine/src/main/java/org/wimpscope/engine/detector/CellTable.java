package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.math.Vectors;

/**
 * Rows of numbers, one for each cell of some {@link Observables}. It goes straight between the
 * anchors of each parameter, and the changes with several parameters add up.
 */
public record CellTable(double[][] stated, List<Variation> variations) implements Serializable {
  /** The rows at rising values of one parameter, among them 0. */
  public record Variation(Nuisance nuisance, List<Double> anchors, List<double[][]> tables)
      implements Serializable {}

  public CellTable {
    variations = List.copyOf(variations);
  }

  /**
   * @deprecated it gives an internal class; take the anchors of the {@link #variations}
   */
  @Deprecated
  public List<Anchors> anchors() {
    return interpolation();
  }

  private List<Anchors> interpolation() {
    return variations.stream().map(each -> Anchors.straight(each.anchors)).toList();
  }

  /** In the order of {@link Anchors#weights}. */
  public List<double[][]> atAnchors() {
    List<double[][]> all = new ArrayList<>();
    all.add(stated);
    variations.forEach(each -> all.addAll(each.tables));
    return all;
  }

  /** By cell: a weighted sum of the rows, at some values of the parameters. */
  public double[] combine(double[] rowWeights, double[] values) {
    double[] sum = new double[stated[0].length];
    double[] weights = Anchors.weights(interpolation(), values);
    List<double[][]> tables = atAnchors();
    for (int i = 0; i < weights.length; i++) {
      for (int row = 0; weights[i] != 0 && row < rowWeights.length; row++) {
        if (rowWeights[row] != 0) {
          Vectors.addScaled(sum, weights[i] * rowWeights[row], tables.get(i)[row]);
        }
      }
    }
    Arrays.setAll(sum, cell -> Math.max(0, sum[cell]));
    return sum;
  }

  /** With each row changed, at all anchors. */
  public CellTable map(UnaryOperator<double[]> change) {
    UnaryOperator<double[][]> all =
        rows -> Arrays.stream(rows).map(change).toArray(double[][]::new);
    double[][] changed = all.apply(stated);
    return new CellTable(
        changed,
        variations.stream()
            .map(
                each ->
                    new Variation(
                        each.nuisance,
                        each.anchors,
                        IntStream.range(0, each.anchors.size())
                            .mapToObj(
                                i ->
                                    each.anchors.get(i) == 0
                                        ? changed
                                        : all.apply(each.tables.get(i)))
                            .toList()))
            .toList());
  }
}
