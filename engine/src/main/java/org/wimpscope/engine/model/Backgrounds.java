package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.detector.StatisticalErrors;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SolarFlux;

/** The components of a detector's background, in its cells. */
public final class Backgrounds {
  private final List<Background> components;
  private final Readout readout;

  /** By component: at the nominal energy scale, and for a rate per kg and day. */
  private final double[][] shapes;

  /** By component: the sum of its shape. */
  private final double[] totals;

  /** The mean of the {@link SolarFlux} over the live time; 1 if that is unknown. */
  private final double sunshine;

  private final boolean changesWithRuns;
  private final List<Lazy<RunBackground>> byRuns;

  Backgrounds(Detector detector, Readout readout, Supplier<RunModel> runs) {
    components = detector.response().backgrounds();
    changesWithRuns = detector.response().changesWithRuns();
    byRuns =
        IntStream.range(0, components.size())
            .mapToObj(c -> new Lazy<>(() -> new RunBackground(detector, runs.get(), c)))
            .toList();
    LiveTime live = Runs.exposedTime(detector);
    sunshine =
        live == null || live.liveDays() == 0 || components.stream().noneMatch(Background::isSolar)
            ? 1
            : live.derive(
                "solar flux",
                () -> live.mean(period -> SolarFlux.between(period.start(), period.end())));
    this.readout = readout;
    shapes =
        IntStream.range(0, components.size())
            .mapToObj(c -> unscaled(c, 0))
            .toArray(double[][]::new);
    totals = Arrays.stream(shapes).mapToDouble(Vectors::sum).toArray();
  }

  public List<Background> components() {
    return components;
  }

  /** True if what is recorded of a component is not simply what is stated. */
  boolean dependsOnRuns(int component) {
    return changesWithRuns || components.get(component).followsEfficiency();
  }

  RunBackground byRuns(int component) {
    return byRuns.get(component).get();
  }

  private double[] unscaled(int component, double shift) {
    if (dependsOnRuns(component)) {
      return byRuns(component).recorded(shift);
    }
    Background.Shape shape = components.get(component).shape();
    Mesh mesh = readout.mesh();
    if (shape instanceof Background.Template template) {
      return template.table().stated()[0];
    }
    if (shape instanceof Background.Scattering each) {
      return readout.recorded(each.neutrinos());
    }
    if (shape instanceof Background.Rate rate) {
      return Vectors.tabulate(mesh.size(), i -> integral(rate.curve(), mesh, i));
    }
    if (shape instanceof Background.Exponential falling) {
      return Vectors.tabulate(
          mesh.size(),
          i ->
              -Math.exp((mesh.edge(0) - mesh.edge(i)) / falling.scale())
                  * Math.expm1(-mesh.width(i) / falling.scale()));
    }
    return readout
        .blur()
        .spread(((Background.Line) shape).energy() * (1 + shift), new double[mesh.size()])
        .shares();
  }

  /** A cell's middle serves, unless the table steps within it or the cells are the data's own. */
  private static double integral(Curve rate, Mesh mesh, int cell) {
    double low = mesh.edge(cell);
    double high = mesh.edge(cell + 1);
    return mesh.cuts.length > 0 || rate.segment(high) > rate.segment(low) + 1
        ? rate.integral(low, high)
        : rate.at(mesh.centre(cell)) * mesh.width(cell);
  }

  public boolean isLine(int component) {
    return components.get(component).shape() instanceof Background.Line;
  }

  /**
   * A component's share in each cell, adding up to 1 unless a line is moved by a relative shift.
   */
  public double[] shape(int component, double shift) {
    double[] shape =
        shift != 0 && isLine(component) ? unscaled(component, shift) : shapes[component];
    return Vectors.times(shape, unit(component));
  }

  /** By cell: the statistical variance of a component's {@link #shape}, which must have errors. */
  double[] variances(int component) {
    StatisticalErrors errors = requireNonNull(components.get(component).errors());
    Mesh mesh = readout.mesh();
    double[] shape = shape(component, 0);
    return Vectors.tabulate(
        shape.length, i -> shape[i] * shape[i] / errors.between(mesh.edge(i), mesh.edge(i + 1)));
  }

  /** What turns the integral of a component's shape into its share. */
  double unit(int component) {
    return totals[component] > 0 ? 1 / totals[component] : 0;
  }

  /** The events that a component is stated to have in the range. */
  public double events(int component, double kgDays) {
    Background stated = components.get(component);
    return dependsOnRuns(component)
        ? (stated.isRate() ? kgDays : 1) * byRuns(component).events * totals[component]
        : stated.share() * statedEvents(component, kgDays);
  }

  /**
   * The share of a component's events between two energies in keV.
   *
   * @deprecated sum its {@link #shape} over the cells
   */
  @Deprecated
  public double shareBetween(int component, double low, double high) {
    return readout.mesh().between(shapes[component], low, high) * unit(component);
  }

  private double statedEvents(int component, double kgDays) {
    Background.Shape shape = components.get(component).shape();
    if (components.get(component).isRate()) {
      return kgDays * totals[component] * (components.get(component).isSolar() ? sunshine : 1);
    }
    if (shape instanceof Background.Template) {
      return totals[component];
    }
    return shape instanceof Background.Line line
        ? line.events()
        : ((Background.Exponential) shape).events();
  }

  /** The events of all components in each cell, as stated. */
  public double[] expected(double kgDays) {
    return expected(kgDays, component -> true);
  }

  /** The same of some components. */
  public double[] expected(double kgDays, IntPredicate isTaken) {
    double[] sum = new double[readout.mesh().size()];
    for (int c = 0; c < shapes.length; c++) {
      Vectors.addScaled(
          sum, totals[c] > 0 && isTaken.test(c) ? events(c, kgDays) / totals[c] : 0, shapes[c]);
    }
    return sum;
  }

  /** The component that has the largest share of itself in a cell; −1 if none has any. */
  int largestIn(int cell) {
    int largest = -1;
    for (int c = 0; c < shapes.length; c++) {
      double share = shapes[c][cell] * unit(c);
      largest = share > (largest < 0 ? 0 : shapes[largest][cell] * unit(largest)) ? c : largest;
    }
    return largest;
  }

  /** False beyond the end of a table. */
  boolean reach(double energy) {
    return components.stream()
        .allMatch(
            each ->
                !(each.shape() instanceof Background.Rate rate) || rate.curve().reaches(energy));
  }
}
