package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNullElse;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.analysis.polynomials.PolynomialsUtils;
import org.apache.commons.numbers.gamma.Erfc;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.CellTable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Morphings;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/**
 * A background component's shares in some bins, where they are uncertain. It is integrated anew at
 * each point: no few anchors could follow a narrow line or a turn-on.
 */
final class BackgroundTemplate implements Template, Serializable {
  private static final long serialVersionUID = 1;

  /** Legendre polynomials of an uncertain shape. With fewer, slow waves pass for a signal. */
  private static final int WAVES = 12;

  /** Of the derivatives, in standard deviations. */
  private static final double STEP = 1e-5;

  private final Background.Shape shape;

  /** Of a template: its table in these bins, whose parameters then come first. */
  private final @Nullable CellTable binned;

  /** Of a table with statistical errors that follows the energy scale; else null. */
  private final @Nullable Curve smooth;

  private final Resolution resolution;
  private final double low;
  private final double[] edges;
  private final double unit;

  /** Their parameters come in this order, and then those of the waves. */
  private final List<Uncertainty.Anchored> tables = new ArrayList<>();

  private final List<Sample.Factor> stretch;
  private final List<Sample.Factor> width;
  private final List<Parameter> parameters = new ArrayList<>();

  /** By parameter and bin: the change of the logarithm for one standard deviation. */
  private final List<double[]> waves = new ArrayList<>();

  /**
   * An {@link Interpolated} if nothing but anchors moves it: a template's, or for neutrinos the
   * signal's.
   */
  static Template of(DetectorModel model, int component, Bins bins) {
    Backgrounds all = model.backgrounds();
    if (all.dependsOnRuns(component)) {
      return all.byRuns(component).template(bins, all.unit(component));
    }
    if (model.backgrounds().components().get(component).shape()
        instanceof Background.Scattering each) {
      return Interpolated.of(
          model.systematics.parameters(),
          model.systematics.morphing(),
          model.systematics.recorded(each.neutrinos()).stream()
              .map(cells -> Vectors.times(bins.sum(cells), model.backgrounds().unit(component)))
              .toArray(double[][]::new));
    }
    BackgroundTemplate template = new BackgroundTemplate(model, component, bins);
    CellTable table = template.binned;
    if (table != null && template.waves.isEmpty()) {
      return Interpolated.of(
          template.parameters,
          Morphings.of(table),
          table.atAnchors().stream()
              .map(rows -> Vectors.times(rows[0], template.unit))
              .toArray(double[][]::new));
    }
    return template.parameters.isEmpty()
        ? Interpolated.fixed(bins.sum(model.backgrounds().shape(component, 0)))
        : template;
  }

  private BackgroundTemplate(DetectorModel model, int index, Bins bins) {
    Detector detector = model.setup().detector();
    Background component = model.backgrounds().components().get(index);
    shape = component.shape();
    resolution = detector.response().blur();
    low = detector.low();
    edges = Vectors.tabulate(bins.size() + 1, bins::edge);
    unit = model.backgrounds().unit(index);
    binned = shape instanceof Background.Template template ? bins.sum(template.table()) : null;
    component.variations().forEach(each -> parameters.add(Factors.of(each)));
    boolean isLine = shape instanceof Background.Line;
    for (Uncertainty.Anchored each : detector.response().uncertainty().tables()) {
      if ((shape instanceof Background.Rate rate && each.isOf(rate.curve()))
          || (isLine
              && resolution instanceof Resolution.Tabulated sigma
              && each.isOf(sigma.table()))) {
        tables.add(each);
        parameters.add(Factors.of(each));
      }
    }
    stretch =
        component.followsScale()
            ? Factors.on(detector, Uncertainty.Quantity.ENERGY_SCALE)
            : List.of();
    smooth =
        !stretch.isEmpty() && component.errors() != null && shape instanceof Background.Rate rate
            ? SmoothedTable.of(rate.curve(), component.errors())
            : null;
    width = isLine ? Factors.on(detector, Uncertainty.Quantity.RESOLUTION) : List.of();
    Stream.concat(stretch.stream(), width.stream())
        .forEach(each -> parameters.add(each.parameter()));
    for (Nuisance each : component.ofShape()) {
      String name = requireNonNullElse(each.name(), Factors.nameOf(detector, component) + ".shape");
      double[] cells = model.backgrounds().shape(index, 0);
      Observables grid = detector.response().observables();
      if (grid == null) {
        addWaves(name, each, 1, cells, bins, cells.length, cell -> cell);
      }
      for (int axis = 0; grid != null && axis < grid.axes().size(); axis++) {
        Observables.Axis along = grid.axes().get(axis);
        int stride = grid.stride(axis);
        addWaves(
            name + "." + along.name(),
            each,
            grid.axes().size(),
            cells,
            bins,
            along.bins(),
            cell -> cell / stride % along.bins());
      }
    }
  }

  /**
   * The k-th is size × c √(2k + 1) P_k(x), with x from −1 to 1 evenly in √E, c ∝ 1/k and Σ c² = 1.
   * A bin has its mean over the component's events. Each of some observables has its own, evenly in
   * its bins, and they share the variance.
   */
  private void addWaves(
      String name,
      Nuisance nuisance,
      int axes,
      double[] cells,
      Bins bins,
      int steps,
      IntUnaryOperator stepOf) {
    double norm =
        Math.sqrt(axes * IntStream.rangeClosed(1, WAVES).mapToDouble(k -> 1.0 / (k * k)).sum());
    double[] events = bins.sum(cells);
    for (int k = 1; k <= Math.min(WAVES, steps - 1); k++) {
      PolynomialFunction legendre = PolynomialsUtils.createLegendrePolynomial(k);
      double size = nuisance.size() * Math.sqrt(2 * k + 1) / k / norm;
      double[] sums =
          bins.sum(
              Vectors.tabulate(
                  cells.length,
                  i -> cells[i] * legendre.value((2.0 * stepOf.applyAsInt(i) + 1) / steps - 1)));
      waves.add(
          Vectors.tabulate(
              sums.length, bin -> events[bin] > 0 ? size * sums[bin] / events[bin] : 0));
      parameters.add(Parameter.unitGaussian(name + "." + k, nuisance.low(), nuisance.high()));
    }
  }

  @Override
  public List<Parameter> parameters() {
    return parameters;
  }

  @Override
  public void expect(Expectation into) {
    int moving = parameters.size() - waves.size();
    double[] bent = new double[edges.length - 1];
    for (int k = 0; k < waves.size(); k++) {
      Vectors.addScaled(bent, into.values[moving + k], waves.get(k));
    }
    Arrays.setAll(bent, bin -> waves.isEmpty() ? unit : unit * Math.exp(bent[bin]));
    double[] shares = integrals(into.values);
    join(shares, bent, into.edges, into.means);
    for (int p = 0; p < moving; p++) {
      double[] moved = into.values.clone();
      moved[p] += STEP;
      double[] change = integrals(moved);
      Arrays.setAll(change, bin -> (change[bin] - shares[bin]) / STEP);
      join(change, bent, into.edges, into.slopes[p]);
    }
    Arrays.setAll(shares, bin -> shares[bin] * bent[bin]);
    for (int k = 0; k < waves.size(); k++) {
      join(shares, waves.get(k), into.edges, into.slopes[moving + k]);
    }
  }

  private static void join(double[] values, double[] factors, int[] wider, double[] sums) {
    for (int i = 0; i + 1 < wider.length; i++) {
      sums[i] = Vectors.dot(values, factors, wider[i], wider[i + 1]);
    }
  }

  private static double product(List<Sample.Factor> factors, double[] values, int first) {
    double product = 1;
    for (int i = 0; i < factors.size(); i++) {
      product *= factors.get(i).at(values[first + i]);
    }
    return product;
  }

  private double integral(Curve table, int bin, double scale) {
    return table.integral(edges[bin] / scale, edges[bin + 1] / scale);
  }

  /** A stretch moves the events, and keeps their number. */
  private double[] integrals(double[] values) {
    if (binned != null) {
      return binned.combine(new double[] {1}, values);
    }
    double scale = product(stretch, values, tables.size());
    int bins = edges.length - 1;
    if (shape instanceof Background.Rate rate) {
      Curve law = smooth;
      return ShapeSystematics.between(
          rate.curve(),
          tables,
          values,
          each ->
              Vectors.tabulate(
                  bins,
                  i ->
                      law == null
                          ? integral(each, i, scale)
                          : integral(each, i, 1) * integral(law, i, scale) / integral(law, i, 1)));
    }
    DoubleUnaryOperator above;
    if (shape instanceof Background.Exponential falling) {
      above = energy -> Math.exp(Math.min(600, (low - energy / scale) / falling.scale()));
    } else {
      double centre = ((Background.Line) shape).energy() * scale;
      double sigma =
          product(width, values, tables.size() + stretch.size())
              * (resolution instanceof Resolution.Tabulated table
                  ? ShapeSystematics.between(
                      table.table(), tables, values, each -> new double[] {each.at(centre)})[0]
                  : resolution.sigma(centre));
      above =
          energy ->
              Erfc.value((energy - centre) / (Math.sqrt(2) * Math.max(sigma, 1e-12 * centre))) / 2;
    }
    double[] tails = Vectors.tabulate(bins + 1, i -> above.applyAsDouble(edges[i]));
    return Vectors.tabulate(bins, i -> Math.max(0, tails[i] - tails[i + 1]));
  }
}
