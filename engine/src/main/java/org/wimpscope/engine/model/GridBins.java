package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Deposit;

/**
 * Joins the cells of some observables into bins that lose little. What a cell tells of a signal is
 * the true energy behind it and how free of background it is. So cells are sorted into bands of
 * that energy, and within each band by their purity. The events play no part in this.
 */
public final class GridBins {
  /** Up to so many cells, a fit of one signal takes each alone. */
  private static final int ALONE = 4096;

  /**
   * A class ends where the purity has fallen by this factor, once it has some of its band's signal.
   */
  private static final double CONTRAST = 2.5;

  private static final double LEAST_SHARE = 0.05;

  /** The last share of a band's signal is not worth classes of its own. */
  private static final double REST = 0.01;

  /** A narrow range of energies still gets so many bands. */
  private static final int LEAST_BANDS = 16;

  /** Stands for a background of no events, so that ratios stay finite. */
  private static final double NONE = 1e-100;

  /** Of the bins that {@link #ranked} gives. */
  private static final int RANKS = 64;

  private final DetectorModel model;

  /** By cell, for a broad spectrum: the signal, and the mean and the spread of its √E. */
  private final double[] signal;

  private final double[] roots;
  private final double[] spreads;

  /** By cell, as stated. */
  private final double[] background;

  public GridBins(DetectorModel model) {
    this.model = model;
    double[][] moments = moments(model.readout, model.setup().deposit());
    signal = moments[0];
    roots =
        Vectors.tabulate(
            signal.length,
            i -> signal[i] > 0 ? moments[1][i] / signal[i] : Double.POSITIVE_INFINITY);
    spreads =
        Vectors.tabulate(
            signal.length,
            i ->
                signal[i] > 0
                    ? Math.sqrt(Math.max(0, moments[2][i] / signal[i] - roots[i] * roots[i]))
                    : 0);
    background =
        model
            .backgrounds()
            .expected(requireNonNullElse(model.setup().detector().exposure().total(), 1.0));
  }

  /** Of √E up to the second, by cell. Of ready signals, the mass stands for the energy. */
  private static double[][] moments(Readout readout, Deposit deposit) {
    double[][] moments = new double[3][readout.mesh().size()];
    if (readout.detector.response().grid() instanceof GridResponse.Signals ready) {
      for (int row = 0; row < ready.masses().size(); row++) {
        double[] cells = ready.rates().stated()[row];
        double total = Vectors.sum(cells);
        for (int k = 0; total > 0 && k < moments.length; k++) {
          Vectors.addScaled(moments[k], Math.pow(ready.masses().get(row), k / 2.0) / total, cells);
        }
      }
      return moments;
    }
    double[] edges = readout.recorder(deposit).edges();
    double[][] spectra = new double[moments.length][];
    Arrays.setAll(
        spectra, k -> Vectors.tabulate(edges.length - 1, i -> Math.pow(edges[i + 1], k / 2.0)));
    for (String element : readout.elements) {
      moments = Ragged.mix(1, moments, 1, readout.recorder(deposit).record(element, spectra));
    }
    return moments;
  }

  /** Signal over background; a cell without signal has the least. */
  private double purity(double[] wanted, int cell) {
    return wanted[cell] > 0 ? wanted[cell] / (background[cell] + NONE) : 0;
  }

  private static int[] sorted(IntStream cells, IntToDoubleFunction key) {
    return cells
        .boxed()
        .sorted(Comparator.comparingDouble(key::applyAsDouble))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  /**
   * For templates with statistical errors, whose noise a sorting by purity would gather into false
   * structure. The boxes of {@link SampleBins} come in the order of their true energies.
   */
  Bins.Layout boxes(double signalEvents, int depth) {
    Observables grid = requireNonNull(model.setup().detector().response().observables());
    List<int[]> boxes = new ArrayList<>(new SampleBins(model, signalEvents).boxes(grid, depth));
    if (grid.axes().size() > 1) {
      boxes.sort(
          Comparator.comparingDouble(
              cells -> Arrays.stream(cells).mapToDouble(cell -> roots[cell]).min().orElseThrow()));
    }
    int[] starts = new int[boxes.size() + 1];
    IntStream.range(0, boxes.size()).forEach(i -> starts[i + 1] = starts[i] + boxes.get(i).length);
    return new Bins.Layout(
        starts,
        grid.axes().size() > 1 ? boxes.stream().flatMapToInt(Arrays::stream).toArray() : null);
  }

  /** The cells of a single observable keep their order. */
  Bins.Layout finest() {
    Bins.Layout joined = joined(Fineness.FINE);
    int axes = requireNonNull(model.setup().detector().response().observables()).axes().size();
    return signal.length > ALONE
        ? joined
        : new Bins.Layout(
            IntStream.rangeClosed(0, signal.length).toArray(), axes == 1 ? null : joined.order());
  }

  Bins.Layout joined(Fineness fineness) {
    int[] order = sorted(IntStream.range(0, signal.length), cell -> roots[cell]);
    int seen = (int) Arrays.stream(signal).filter(each -> each > 0).count();
    IntStream.Builder starts = IntStream.builder();
    for (int from = 0, to; from < order.length; from = to) {
      to = from < seen ? bandEnd(order, from, seen, fineness) : order.length;
      addClasses(order, from, to, starts);
    }
    return new Bins.Layout(starts.add(order.length).build().toArray(), order);
  }

  /** As wide as the splines need, or half the blur. */
  private int bandEnd(int[] order, int from, int seen, Fineness fineness) {
    // A cell starts half way from the one before.
    IntToDoubleFunction edge =
        i -> {
          int inner = Math.max(1, Math.min(seen - 1, i));
          double below = roots[order[inner - 1]];
          double above = roots[order[Math.min(seen - 1, inner)]];
          return Math.max(0, below + (i - inner + 0.5) * (above - below));
        };
    double root = edge.applyAsDouble(from);
    double low = edge.applyAsDouble(0);
    double high = edge.applyAsDouble(seen);
    double width =
        Math.min(
            (high - low) / LEAST_BANDS,
            Math.max(Bins.step(root, low, high, fineness), spreads[order[from]] / 2));
    int to = from + 1;
    while (to < seen && edge.applyAsDouble(to) - root < width) {
      to++;
    }
    return to;
  }

  /** Sorts a band in place. Its impure rest is parted by the background that rules each cell. */
  private void addClasses(int[] order, int from, int to, IntStream.Builder starts) {
    int[] band = sorted(Arrays.stream(order, from, to), cell -> -purity(signal, cell));
    double[] below = Vectors.cumulative(Vectors.tabulate(band.length, i -> signal[band[i]]));
    double total = below[band.length];
    int end = 0;
    for (int first = 0; end < band.length && below[end] < (1 - REST) * total; end++) {
      if (end == 0
          || (below[end] - below[first] >= LEAST_SHARE * total
              && CONTRAST * purity(signal, band[end]) < purity(signal, band[first]))) {
        starts.add(from + end);
        first = end;
      }
    }
    int[] rest = sorted(Arrays.stream(band, end, band.length), model.backgrounds()::largestIn);
    for (int i = 0; i < rest.length; i++) {
      if (i == 0
          || model.backgrounds().largestIn(rest[i]) != model.backgrounds().largestIn(rest[i - 1])) {
        starts.add(from + end + i);
      }
    }
    System.arraycopy(band, 0, order, from, end);
    System.arraycopy(rest, 0, order, from + end, rest.length);
  }

  /** By falling purity for one signal, each with an equal share of it: the order for a count. */
  public Bins ranked(double[] wanted) {
    int[] order = sorted(IntStream.range(0, wanted.length), cell -> -purity(wanted, cell));
    double[] below = Vectors.cumulative(Vectors.tabulate(order.length, i -> wanted[order[i]]));
    IntToDoubleFunction rank = i -> Math.floor(RANKS * below[i] / below[order.length]);
    int[] starts =
        IntStream.rangeClosed(0, order.length)
            .filter(
                i ->
                    i == 0
                        || i == order.length
                        || rank.applyAsDouble(i) > rank.applyAsDouble(i - 1))
            .toArray();
    return new Bins(model, Fineness.FINE, new Bins.Layout(starts, order));
  }
}
