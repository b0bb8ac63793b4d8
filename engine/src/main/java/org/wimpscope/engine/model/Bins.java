package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.CellTable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.fit.FiniteSample;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.summary.Summary;

/** The known cells of a detector, joined into bins that resolve a signal of any mass. */
public final class Bins {
  /** A bin spans one knot's spacing at this speed in km/s, and less at lower ones. */
  private static final double TYPICAL_TOP_SPEED = 700;

  /** From a threshold of 0, bins stop narrowing at this share of the range in √E. */
  private static final double FINEST_SHARE = 1.0 / 40;

  /**
   * Observables with statistical errors are halved so many times: for one signal, and for a free
   * halo.
   */
  private static final int FINEST_DEPTH = 12;

  private static final int FOLDED_DEPTH = 9;

  private final Fineness fineness;
  private final Mesh mesh;

  /** The first cell of each bin, and the end of the last. */
  final int[] starts;

  /**
   * By component of the background: its template in these bins, its stated share in them, and any
   * sample behind it.
   */
  record Component(Template template, double share, @Nullable FiniteSample finite) {}

  final Lazy<List<Component>> backgrounds;

  private final Map<CellTable, CellTable> summed = new ConcurrentHashMap<>();

  /** The cells in the order in which they are joined; null if that is their own. */
  private final int @Nullable [] order;

  private final @Nullable Observables observables;

  /** The cells in some order, or in their own if that is null, and where each bin starts in it. */
  record Layout(int[] starts, int @Nullable [] order) {}

  /** For fits of a free halo. */
  public Bins(DetectorModel model, Fineness fineness) {
    this(
        model,
        fineness,
        model.setup().detector().gridCells() > 0 ? new GridBins(model).joined(fineness) : null);
  }

  /** The same, as far as any statistical errors allow beside a signal of about so many events. */
  static Bins forHalo(DetectorModel model, Fineness fineness, double signal) {
    return model.setup().detector().response().hasStatisticalErrors()
        ? ofSamples(model, fineness, signal, FOLDED_DEPTH)
        : new Bins(model, fineness);
  }

  private static Bins ofSamples(DetectorModel model, Fineness fineness, double signal, int depth) {
    return new Bins(
        model,
        fineness,
        model.setup().detector().gridCells() > 0
            ? new GridBins(model).boxes(signal, depth)
            : new Layout(
                new SampleBins(model, signal).starts(new Bins(model, fineness).starts), null));
  }

  /** For fits of one signal, which can afford more. */
  public static Bins finest(DetectorModel model) {
    if (model.setup().detector().response().hasStatisticalErrors()) {
      return ofSamples(model, Fineness.FINE, 1, FINEST_DEPTH);
    }
    return new Bins(
        model,
        Fineness.FINE,
        model.setup().detector().gridCells() > 0 ? new GridBins(model).finest() : null);
  }

  /** For fits in time, whose counts are known by coarse cell. */
  static Bins ofCoarseCells(DetectorModel model) {
    DetectorModel.CellRange known = model.known();
    int first = Math.floorDiv(known.from() + Summary.COARSE - 1, Summary.COARSE);
    int last = known.to() / Summary.COARSE;
    int[] starts =
        Arrays.stream(new Bins(model, Fineness.MEDIUM).starts)
            .map(
                cell ->
                    Math.min(last, Math.max(first, (cell + Summary.COARSE / 2) / Summary.COARSE)))
            .map(coarse -> coarse * Summary.COARSE)
            .distinct()
            .toArray();
    return new Bins(model, Fineness.MEDIUM, new Layout(starts, null));
  }

  /** Bins of the energy are chosen unless a layout is given. */
  Bins(DetectorModel model, Fineness fineness, @Nullable Layout given) {
    this.fineness = fineness;
    order = given == null ? null : given.order;
    observables = model.setup().detector().response().observables();
    mesh = model.readout.mesh();
    starts = given != null ? given.starts : choose(model);
    backgrounds =
        new Lazy<>(
            () ->
                IntStream.range(0, model.backgrounds().components().size())
                    .mapToObj(c -> component(model, c))
                    .toList());
  }

  private Component component(DetectorModel model, int index) {
    Backgrounds all = model.backgrounds();
    double[] shares = sum(all.shape(index, 0));
    return new Component(
        BackgroundTemplate.of(model, index, this),
        Vectors.sum(shares),
        all.components().get(index).errors() == null
            ? null
            : new FiniteSample(shares, sum(all.variances(index))));
  }

  /** The width in √E that resolves the splines at any mass. */
  double step(double root) {
    return step(root, mesh.cells.rootLow(), mesh.cells.rootHigh(), fineness);
  }

  /** The same within any range of √E. */
  static double step(double root, double low, double high, Fineness fineness) {
    return fineness.spacing()
        / TYPICAL_TOP_SPEED
        * Math.max(root, Math.max(low / 2, FINEST_SHARE * high));
  }

  /** The indices of some edges in keV that lie a width in √E apart, or must be kept. */
  static int[] wideSlices(double[] edges, DoubleUnaryOperator width, IntPredicate isKept) {
    IntStream.Builder kept = IntStream.builder().add(0);
    double start = Math.sqrt(edges[0]);
    for (int i = 1; i < edges.length; i++) {
      double root = Math.sqrt(edges[i]);
      if (root - start >= width.applyAsDouble(root) || i + 1 == edges.length || isKept.test(i)) {
        kept.add(i);
        start = root;
      }
    }
    return kept.build().toArray();
  }

  /** A narrow range still gets enough bins to show a shape; half a σ is as fine as blur allows. */
  private int[] choose(DetectorModel model) {
    DetectorModel.CellRange known = model.known();
    double cellWidth = (mesh.cells.rootHigh() - mesh.cells.rootLow()) / mesh.size();
    SignalSpectra given = model.setup().detector().response().signal();
    double[] lines =
        DoubleStream.concat(
                given == null
                    ? DoubleStream.empty()
                    : given.lines().flatMap(line -> quenched(model, given.deposit(), line)),
                model.backgrounds().components().stream()
                    .map(Background::shape)
                    .filter(Background.Line.class::isInstance)
                    .mapToDouble(each -> ((Background.Line) each).energy()))
            .toArray();
    IntStream.Builder edges = IntStream.builder();
    for (int cell = known.from(); cell < known.to(); ) {
      edges.add(cell);
      double energy = mesh.edge(cell);
      double width =
          Math.max(
              step(Math.sqrt(energy)),
              Math.sqrt(energy + model.readout.blur().sigma(energy) / 2) - Math.sqrt(energy));
      double count = Math.min(width / cellWidth, known.size() / 16.0);
      for (double line : lines) {
        double sigma = model.readout.blur().sigma(line);
        count = Math.min(count, Math.max(sigma, Math.abs(line - energy) / 3) / mesh.width(cell));
      }
      cell = model.cutFrom(cell + (int) Math.max(1, Math.round(count)));
    }
    return edges.add(known.to()).build().toArray();
  }

  private static DoubleStream quenched(DetectorModel model, Deposit deposit, double kev) {
    Detector detector = model.setup().detector();
    return detector.target().components().stream()
        .mapToDouble(
            each -> detector.response().quenchingOf(deposit).recorded(each.nuclide(), kev));
  }

  public int size() {
    return starts.length - 1;
  }

  /** The recorded energy in keV at which a bin starts. */
  public double edge(int bin) {
    return mesh.edge(starts[bin]);
  }

  private int cellAt(int place) {
    return order == null ? place : order[place];
  }

  private int[] cells(int from, int to) {
    return IntStream.range(starts[from], starts[to]).map(this::cellAt).toArray();
  }

  /** Equal for bins that take the cells in the same order. */
  List<Integer> orderKey() {
    return order == null ? List.of() : Arrays.stream(order).boxed().toList();
  }

  /** The ends of the bins [from, to), in keV or in the first observable. */
  public double[] span(int from, int to) {
    return observables == null
        ? new double[] {edge(from), edge(to)}
        : observables.span(0, cells(from, to));
  }

  /** The same in words, with some digits of an energy. */
  public String where(int from, int to, int digits) {
    return observables == null
        ? "from " + Digits.of(edge(from), digits) + " to " + Digits.of(edge(to), digits) + " keV"
        : observables.where(cells(from, to));
  }

  /** A table by these bins. Each anchor of a response asks for the same. */
  CellTable sum(CellTable table) {
    return summed.computeIfAbsent(table, key -> key.map(this::sum));
  }

  /** From values by cell to their sums by bin. */
  public double[] sum(double[] byCell) {
    double[] sums = new double[size()];
    for (int bin = 0; bin < sums.length; bin++) {
      for (int cell = starts[bin]; cell < starts[bin + 1]; cell++) {
        sums[bin] += byCell[cellAt(cell)];
      }
    }
    return sums;
  }

  /** The same of the products of two. */
  double[] sum(double[] first, double[] second) {
    return order != null
        ? sum(MathArrays.ebeMultiply(first, second))
        : Vectors.tabulate(size(), bin -> Vectors.dot(first, second, starts[bin], starts[bin + 1]));
  }

  /** With only some of the edges, by their indices. */
  public Bins merged(DetectorModel model, int[] edges) {
    return new Bins(
        model, fineness, new Layout(Arrays.stream(edges).map(i -> starts[i]).toArray(), order));
  }
}
