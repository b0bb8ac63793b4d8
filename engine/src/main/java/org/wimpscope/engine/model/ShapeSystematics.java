package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Morphings;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Morphing;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Neutrinos;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Cells;

/**
 * The nuisance parameters that change the shape of one detector's signal, and its readout at any
 * values of them. A name stands once for each quantity or table that it acts on. Thread-safe.
 */
public final class ShapeSystematics {
  /** A table is taken to change by about this share for each standard deviation. */
  private static final double OF_A_TABLE = 0.05;

  /**
   * A turn-on has corners, and a given signal may have peaks. They get so many anchors on each
   * side.
   */
  private static final int OF_A_THRESHOLD = 15;

  private final Response response;

  /** By configuration of the runs; one if the response does not change. */
  private final List<Response> responses;

  private final @Nullable RunModel runs;
  private final Mixture stated;
  private final List<Uncertainty.Effect> effects;
  private final List<Uncertainty.Anchored> tables;
  private final List<Parameter> parameters = new ArrayList<>();
  private final Morphing morphing;

  /** Equal for like detectors, whatever the names. */
  private final List<Object> key = new ArrayList<>();

  private final Lazy<AtAnchors> atAnchors;

  /** In the order of the {@link Morphing}. */
  private record AtAnchors(List<Lazy<Mixture>> mixtures) {}

  /** The runs are null unless they change the response. */
  ShapeSystematics(Detector detector, Readout common, @Nullable RunModel runs) {
    response = detector.response();
    this.runs = runs;
    responses =
        runs == null
            ? List.of(response)
            : runs.configurations.stream().map(RunModel.Configuration::response).toList();
    stated =
        new Mixture(
            IntStream.range(0, responses.size())
                .mapToObj(
                    k ->
                        part(
                            k,
                            runs == null ? common : runs.configurations.get(k).bare().get().readout,
                            1,
                            1))
                .toList());
    // A size that only some runs have changes the shape of their sum.
    effects =
        responses.stream()
            .flatMap(each -> each.uncertainty().all().stream())
            .filter(
                each -> Factors.changesShape(each) || !response.uncertainty().all().contains(each))
            .distinct()
            .toList();
    tables =
        responses.stream()
            .flatMap(
                each ->
                    each.uncertainty().tables().stream()
                        .filter(table -> !isOfBackground(table, each)))
            .toList();
    key.add(runs == null ? common.key : runs);

    List<Anchors> anchors = new ArrayList<>();
    for (Uncertainty.Effect each : effects) {
      double size = each.nuisance().size();
      parameters.add(Factors.of(detector, each).parameter());
      double low = Factors.lowestOnShape(size);
      anchors.add(
          each.quantity() == Uncertainty.Quantity.THRESHOLD || response.signal() != null
              ? Anchors.even(OF_A_THRESHOLD, low)
              : Anchors.around(size, low));
      key.add(Arrays.asList(each.quantity(), each.element(), size));
    }
    for (Uncertainty.Anchored each : tables) {
      parameters.add(Factors.of(each));
      anchors.add(Anchors.straight(each.anchors()));
      key.add(List.of(each.anchors(), each.tables()));
    }
    List<List<Anchors>> grids = new ArrayList<>(Morphing.apart(anchors).grids());
    response.variations().forEach(each -> parameters.add(Factors.of(each)));
    if (response.grid() != null) {
      response.grid().tables().forEach(table -> grids.addAll(Morphings.of(table).grids()));
    }
    morphing = new Morphing(grids);
    atAnchors = new Lazy<>(() -> Shared.of(AtAnchors.class, key, this::atAnchors));
  }

  public static ShapeSystematics of(DetectorModel model) {
    return model.systematics;
  }

  private static boolean isOfBackground(Uncertainty.Anchored table, Response of) {
    return of.backgrounds().stream()
        .anyMatch(each -> each.shape() instanceof Background.Rate rate && table.isOf(rate.curve()));
  }

  public List<Parameter> parameters() {
    return parameters;
  }

  public Morphing morphing() {
    return morphing;
  }

  public List<Object> key() {
    return key;
  }

  /** About the relative change for one standard deviation of a parameter. */
  public double size(int parameter) {
    return parameter < effects.size() ? effects.get(parameter).nuisance().size() : OF_A_TABLE;
  }

  /** The factor on the energies of the efficiency, from a normal deviate for each name. */
  public double threshold(ToDoubleFunction<String> normal) {
    return factor(
        response,
        Uncertainty.Quantity.THRESHOLD,
        "",
        parameters.stream()
            .mapToDouble(each -> each.clamp(normal.applyAsDouble(each.name())))
            .toArray());
  }

  /** Some values, with the energy scale moved by a share; as they are if it is exact. */
  double[] shifted(double[] values, double shift) {
    double[] moved = values.clone();
    IntStream.range(0, effects.size())
        .filter(p -> effects.get(p).quantity() == Uncertainty.Quantity.ENERGY_SCALE)
        .findFirst()
        .ifPresent(p -> moved[p] += shift / size(p));
    return moved;
  }

  private AtAnchors atAnchors() {
    Lazy<Mixture> unchanged = new Lazy<>(() -> stated);
    return new AtAnchors(
        morphing.points().stream()
            .map(
                values ->
                    Vectors.dot(values, values) == 0 ? unchanged : new Lazy<>(() -> at(values)))
            .toList());
  }

  Mixture stated() {
    return stated;
  }

  /** In the order of the {@link Morphing}. */
  List<Lazy<Mixture>> mixtures() {
    return atAnchors.get().mixtures;
  }

  /** True if some parameter changes the efficiency at the recorded energy. */
  boolean movesEfficiency() {
    return effects.stream().anyMatch(each -> each.quantity() == Uncertainty.Quantity.THRESHOLD)
        || tables.stream()
            .anyMatch(
                table ->
                    response.recordedEfficiency().factors().stream()
                        .anyMatch(each -> table.isOf(each.curve())));
  }

  /** The memory that a template takes, in spectra of the usual cells. */
  public int shapes() {
    return mixtures().size()
        * Math.max(1, stated.parts().get(0).bare().mesh().size() / Cells.COUNT);
  }

  /** As {@link DetectorModel#signals}, by WIMP and in the order of the {@link Morphing}. */
  public double[][][] signals(List<Wimp> wimps, List<SpeedDistribution> halos) {
    Map<Readout, double[][]> known = new HashMap<>();
    List<double[][]> all =
        mixtures().stream()
            .map(
                each ->
                    each.get()
                        .sum(
                            part ->
                                known.computeIfAbsent(
                                    part, readout -> readout.signals(wimps, halos, 0))))
            .toList();
    return IntStream.range(0, wimps.size())
        .mapToObj(i -> all.stream().map(each -> each[i]).toArray(double[][]::new))
        .toArray(double[][][]::new);
  }

  /** Per kg and day, in the order of the {@link Morphing} and by cell. */
  List<double[]> recorded(Neutrinos neutrinos) {
    return mixtures().stream()
        .map(each -> each.get().sum(part -> new double[][] {part.recorded(neutrinos)})[0])
        .toList();
  }

  /** Without interpolation. */
  public double[] signal(double[] values, Wimp wimp, SpeedDistribution halo) {
    return at(values).sum(part -> part.signals(List.of(wimp), List.of(halo), 0))[0];
  }

  /** The same as a template by cell. It has no slopes, and so serves no fit. */
  public Template exactly(Wimp wimp, SpeedDistribution halo) {
    return new Template() {
      @Override
      public List<Parameter> parameters() {
        return parameters;
      }

      @Override
      public void expect(Expectation into) {
        System.arraycopy(signal(into.values, wimp, halo), 0, into.means, 0, into.size());
      }
    };
  }

  private Mixture at(double[] values) {
    return new Mixture(IntStream.range(0, responses.size()).mapToObj(k -> at(k, values)).toList());
  }

  private Mixture.Part at(int configuration, double[] values) {
    Response own = responses.get(configuration);
    Mixture.Part unchanged = stated.parts().get(configuration);
    if (IntStream.range(0, values.length).noneMatch(p -> values[p] != 0 && acts(p, own))) {
      return unchanged;
    }
    ToDoubleBiFunction<Uncertainty.Quantity, String> factors =
        (quantity, element) -> factor(own, quantity, element, values);
    ToDoubleFunction<Uncertainty.Quantity> factor = quantity -> factors.applyAsDouble(quantity, "");
    double threshold = factor.applyAsDouble(Uncertainty.Quantity.THRESHOLD);
    double size =
        factor.applyAsDouble(Uncertainty.Quantity.EXPOSURE)
            * factor.applyAsDouble(Uncertainty.Quantity.SIGNAL);
    if (runs != null
        && IntStream.range(0, values.length).allMatch(p -> values[p] == 0 || leavesBare(p, own))) {
      return part(configuration, unchanged.bare(), threshold, size);
    }
    Response changed =
        new Response(
            efficiency(own.recoilEfficiency(), threshold, values),
            quenching(own.quenching(), values),
            resolution(own.blur(), factor.applyAsDouble(Uncertainty.Quantity.RESOLUTION), values),
            efficiency(own.recordedEfficiency(), threshold, values),
            List.of(),
            Double.POSITIVE_INFINITY,
            Uncertainty.NONE,
            0,
            own.grid(),
            own.signal());
    Map<String, Double> quenching = new HashMap<>();
    unchanged
        .bare()
        .elements
        .forEach(
            element ->
                quenching.put(
                    element, factors.applyAsDouble(Uncertainty.Quantity.QUENCHING, element)));
    Readout bare =
        new Readout(
            unchanged.bare(),
            changed,
            new Readout.Stretches(
                factor.applyAsDouble(Uncertainty.Quantity.ENERGY_SCALE), quenching),
            Arrays.copyOfRange(values, effects.size() + tables.size(), values.length));
    return part(configuration, bare, threshold, size);
  }

  /** True if a parameter changes at most a configuration's size and its runs' triggers. */
  private boolean leavesBare(int parameter, Response of) {
    return parameter < effects.size()
        && (!acts(parameter, of)
            || !Factors.changesShape(effects.get(parameter))
            || (effects.get(parameter).quantity() == Uncertainty.Quantity.THRESHOLD
                && of.recoilEfficiency().isLevel()
                && of.recordedEfficiency().isLevel()));
  }

  private Mixture.Part part(int configuration, Readout bare, double threshold, double size) {
    RunModel all = runs;
    return new Mixture.Part(
        bare,
        threshold,
        size,
        all == null
            ? null
            : new Lazy<>(
                () ->
                    Vectors.times(
                        all.keptBy(all.configurations.get(configuration), threshold), size)));
  }

  private boolean acts(int parameter, Response on) {
    return parameter >= effects.size() || on.uncertainty().all().contains(effects.get(parameter));
  }

  private double factor(
      Response on, Uncertainty.Quantity quantity, String element, double[] values) {
    double product = 1;
    for (int p = 0; p < effects.size(); p++) {
      Uncertainty.Effect each = effects.get(p);
      boolean isOfIt =
          each.quantity() == quantity && (each.element() == null || element.equals(each.element()));
      product *= isOfIt && acts(p, on) ? 1 + size(p) * values[p] : 1;
    }
    return product;
  }

  private Efficiency efficiency(Efficiency given, double threshold, double[] values) {
    List<Efficiency.Factor> factors = new ArrayList<>();
    for (Efficiency.Factor each : given.factors()) {
      Curve table = table(each.curve(), values);
      factors.add(
          new Efficiency.Factor(
              each.element(), new Curve(Vectors.times(table.x(), threshold), table.y())));
    }
    return new Efficiency(
        factors, given.turnOns().stream().map(each -> each.stretched(threshold)).toList());
  }

  private Quenching quenching(Quenching given, double[] values) {
    if (given instanceof Quenching.ByElement each) {
      Map<String, Quenching> elements = new HashMap<>(each.elements());
      elements.replaceAll((element, one) -> quenching(one, values));
      return new Quenching.ByElement(elements);
    }
    return given instanceof Quenching.Tabulated each
        ? new Quenching.Tabulated(table(each.table(), values))
        : given;
  }

  private Resolution resolution(Resolution given, double factor, double[] values) {
    if (given instanceof Resolution.Formula each) {
      return new Resolution.Formula(
          factor * each.constant(), factor * each.sqrt(), factor * each.linear());
    }
    Curve table = table(((Resolution.Tabulated) given).table(), values);
    return new Resolution.Tabulated(new Curve(table.x(), Vectors.times(table.y(), factor)));
  }

  /** A table between its anchors, on the rows of all of them. */
  private Curve table(Curve given, double[] values) {
    int first = effects.size();
    if (IntStream.range(0, tables.size())
        .noneMatch(i -> tables.get(i).isOf(given) && values[first + i] != 0)) {
      return given;
    }
    double[] rows =
        tables.stream()
            .filter(each -> each.isOf(given))
            .flatMap(each -> each.tables().stream())
            .flatMapToDouble(each -> Arrays.stream(each.x()))
            .sorted()
            .distinct()
            .toArray();
    double[] own = Arrays.copyOfRange(values, first, values.length);
    return new Curve(
        rows, between(given, tables, own, each -> Arrays.stream(rows).map(each::at).toArray()));
  }

  /**
   * Some numbers that are linear in a table, at the values of the parameters of some anchored ones.
   */
  static double[] between(
      Curve given,
      List<Uncertainty.Anchored> tables,
      double[] values,
      Function<Curve, double[]> numbers) {
    int[] acting =
        IntStream.range(0, tables.size()).filter(i -> tables.get(i).isOf(given)).toArray();
    List<Curve> curves = new ArrayList<>(List.of(given));
    Arrays.stream(acting).forEach(i -> curves.addAll(tables.get(i).tables()));
    return Morphing.apart(
            Arrays.stream(acting).mapToObj(i -> Anchors.straight(tables.get(i).anchors())).toList())
        .at(
            Arrays.stream(acting).mapToDouble(i -> values[i]).toArray(),
            i -> numbers.apply(curves.get(i)));
  }
}
