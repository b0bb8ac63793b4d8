package org.wimpscope.engine.detector;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/**
 * A background's table or template, bin by bin. A curve through points has a bin around each.
 *
 * @param edges in keV, or in cells of the observables
 * @param places of the points, or the bins' centres
 * @param values in the table's own unit, times the widths
 * @param row how many bins lie side by side along the last observable; all of them in energy
 */
public record TableBins(double[] edges, double[] places, double[] values, int row) {
  /** Null unless the shape is a table or a template. */
  public static @Nullable TableBins of(Background.Shape shape, Detector detector) {
    Observables grid = detector.response().observables();
    if (shape instanceof Background.Template template && grid != null) {
      return ofCells(template.table().stated()[0], grid);
    }
    return shape instanceof Background.Rate rate
            && !rate.curve().equals(Curve.constant(rate.curve().y()[0]))
        ? of(rate.curve())
        : null;
  }

  public static TableBins ofCells(double[] values, Observables grid) {
    return new TableBins(
        Vectors.tabulate(values.length + 1, i -> i),
        Vectors.tabulate(values.length, i -> i + 0.5),
        values,
        grid.axes().get(grid.axes().size() - 1).bins());
  }

  /** Of bins in energy. */
  public static TableBins ofEdges(double[] edges, double[] values) {
    return new TableBins(
        edges,
        Vectors.tabulate(values.length, i -> (edges[i] + edges[i + 1]) / 2),
        values,
        values.length);
  }

  /** A curve has bins if it is level but for its steps. */
  public static TableBins of(Curve curve) {
    double[] x = curve.x();
    double[] y = curve.y();
    IntPredicate isWide = i -> x[i + 1] > Math.nextUp(x[i]);
    int[] wide = IntStream.range(0, x.length - 1).filter(isWide).toArray();
    if (wide.length > 0
        && wide.length < x.length - 1
        && Arrays.stream(wide).allMatch(i -> y[i] == y[i + 1])) {
      double[] edges =
          Vectors.tabulate(
              wide.length + 1,
              i -> i == 0 ? x[0] : i == wide.length ? curve.last() : x[wide[i - 1] + 1]);
      return ofEdges(
          edges, Vectors.tabulate(wide.length, i -> y[wide[i]] * (edges[i + 1] - edges[i])));
    }
    double[] edges =
        Vectors.tabulate(
            x.length + 1,
            i ->
                i == 0
                    ? Math.max(0, (curve.reachLow() + x[0]) / 2)
                    : i == x.length
                        ? (curve.last() + curve.reachHigh()) / 2
                        : (x[i - 1] + x[i]) / 2);
    return new TableBins(
        edges, x, Vectors.tabulate(x.length, i -> y[i] * (edges[i + 1] - edges[i])), x.length);
  }

  /**
   * The component whose table this is, if its values have some variances. A curve becomes level
   * within each bin.
   */
  public Background withVariances(Background stated, double[] variances) {
    StatisticalErrors.Measured measured = StatisticalErrors.of(edges, values, variances);
    double[] lifted = MathArrays.ebeSubtract(measured.values(), values);
    if (stated.shape() instanceof Background.Template own) {
      return stated.measured(
          new Background.Template(
              own.table().map(cells -> MathArrays.ebeAdd(cells, lifted)), own.isRate()),
          measured.errors());
    }
    return stated.measured(
        new Background.Rate(
            Curve.ofSteps(
                edges, Vectors.tabulate(values.length, i -> measured.values()[i] / width(i)))),
        measured.errors());
  }

  /** See {@link StatisticalErrors#binOf}. */
  public int binOf(double place) {
    return StatisticalErrors.binOf(edges, place);
  }

  public double width(int bin) {
    return edges[bin + 1] - edges[bin];
  }
}
