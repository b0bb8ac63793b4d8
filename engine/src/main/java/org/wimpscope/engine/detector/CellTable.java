package org.wimpscope.engine.detector;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.math.Vectors;

/**
 * Rows of numbers, one for each cell of some {@link Observables}. They are interpolated as a {@link
 * Morphing} says.
 *
 * @param grid the rows at every combination of the anchors; empty if each parameter is varied alone
 */
public record CellTable(double[][] stated, List<Variation> variations, List<double[][]> grid)
    implements Serializable {
  /** The rows at rising values of one parameter, among them 0. */
  public record Variation(Nuisance nuisance, List<Double> anchors, List<double[][]> tables)
      implements Serializable {}

  public CellTable {
    variations = List.copyOf(variations);
  }

  /** With each parameter varied alone. */
  public CellTable(double[][] stated, List<Variation> variations) {
    this(stated, variations, List.of());
  }

  /**
   * @deprecated it gives an internal class; take the anchors of the {@link #variations}
   */
  @Deprecated
  public List<Anchors> anchors() {
    return variations.stream().map(each -> Anchors.straight(each.anchors)).toList();
  }

  /** The stated rows, and then those of the grid or of each variation. */
  public List<double[][]> atAnchors() {
    Stream<double[][]> others =
        grid.isEmpty() ? variations.stream().flatMap(each -> each.tables.stream()) : grid.stream();
    return Stream.concat(Stream.<double[][]>of(stated), others).toList();
  }

  /** By cell: a weighted sum of the rows, at some values of the parameters. */
  public double[] combine(double[] rowWeights, double[] values) {
    List<double[][]> tables = atAnchors();
    return Morphings.of(this)
        .at(
            values,
            i -> {
              double[] sum = new double[stated[0].length];
              for (int row = 0; row < rowWeights.length; row++) {
                if (rowWeights[row] != 0) {
                  Vectors.addScaled(sum, rowWeights[row], tables.get(i)[row]);
                }
              }
              return sum;
            });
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
            .toList(),
        grid.stream().map(all).toList());
  }
}
