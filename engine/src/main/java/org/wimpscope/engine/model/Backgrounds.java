package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;

/** The components of a detector's background, in its cells. */
public final class Backgrounds {
  private final List<Background> components;
  private final Cells cells;
  private final Supplier<Blur> blur;

  /** By component: at the nominal energy scale, and for a rate per kg and day. */
  private final double[][] shapes;

  /** By component: the sum of its shape. */
  private final double[] totals;

  Backgrounds(Detector detector, Supplier<Blur> blur) {
    components = detector.response().backgrounds();
    cells = Cells.of(detector);
    this.blur = blur;
    shapes = components.stream().map(each -> unscaled(each.shape(), 0)).toArray(double[][]::new);
    totals = Arrays.stream(shapes).mapToDouble(Vectors::sum).toArray();
  }

  public List<Background> components() {
    return components;
  }

  private double[] unscaled(Background.Shape shape, double shift) {
    if (shape instanceof Background.Rate rate) {
      return Vectors.tabulate(
          Cells.COUNT, i -> rate.curve().at(cells.energy(i + 0.5)) * cells.width(i));
    }
    if (shape instanceof Background.Exponential falling) {
      return Vectors.tabulate(
          Cells.COUNT,
          i ->
              -Math.exp((cells.energy(0) - cells.energy(i)) / falling.scale())
                  * Math.expm1(-cells.width(i) / falling.scale()));
    }
    return blur.get()
        .spread(((Background.Line) shape).energy() * (1 + shift), new double[Cells.COUNT])
        .shares();
  }

  /** True if a component moves with the energy scale. */
  public boolean isLine(int component) {
    return components.get(component).shape() instanceof Background.Line;
  }

  /** A component's share in each cell, adding up to 1 unless a shift of the scale has moved it. */
  public double[] shape(int component, double shift) {
    double[] shape =
        shift != 0 && isLine(component)
            ? unscaled(components.get(component).shape(), shift)
            : shapes[component];
    return Vectors.times(shape, totals[component] > 0 ? 1 / totals[component] : 0);
  }

  /** The events that a component is stated to have in the range. */
  public double events(int component, double kgDays) {
    Background.Shape shape = components.get(component).shape();
    if (shape instanceof Background.Rate) {
      return kgDays * totals[component];
    }
    return shape instanceof Background.Line line
        ? line.events()
        : ((Background.Exponential) shape).events();
  }

  /** The events of all components in each cell, as stated. */
  public double[] expected(double kgDays) {
    double[] sum = new double[Cells.COUNT];
    for (int c = 0; c < shapes.length; c++) {
      Vectors.addScaled(sum, totals[c] > 0 ? events(c, kgDays) / totals[c] : 0, shapes[c]);
    }
    return sum;
  }

  /** False beyond the end of a table. */
  boolean reach(double energy) {
    return components.stream()
        .allMatch(
            each ->
                !(each.shape() instanceof Background.Rate rate) || rate.curve().reaches(energy));
  }
}
