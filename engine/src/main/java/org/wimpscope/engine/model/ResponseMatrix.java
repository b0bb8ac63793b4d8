package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nuclide;

/**
 * From slices of each isotope's true recoil energy to some bins, under one interaction. Like
 * detectors share one. Thread-safe.
 */
final class ResponseMatrix {
  /** A slice is blurred in pieces of at most this many σ. */
  private static final double PIECE = 1.0 / 12;

  /** Shares of a slice in a bin below this are left out. */
  private static final double NEGLIGIBLE = 1e-9;

  /** By slice: the first bin that it reaches, and the share of it that each keeps from there on. */
  record Element(List<Isotope> isotopes, int[] firstBins, double[][] shares) {}

  final Interaction interaction;
  final List<Element> elements = new ArrayList<>();

  /** The splines' signal at the masses that every fit tries. */
  final Map<Double, Droppable<Banded>> surveyed = new ConcurrentHashMap<>();

  private final Readout readout;

  private record Folded(double mass, double shift, Banded splines) {}

  /** The last fold without a shift, and with one; the next like detector will ask for the same. */
  private final AtomicReferenceArray<@Nullable Folded> recent = new AtomicReferenceArray<>(2);

  static ResponseMatrix of(DetectorModel model, Bins bins, Fineness fineness) {
    Interaction interaction = model.setup().interaction();
    return Shared.of(
        ResponseMatrix.class,
        List.of(
            model.readout.key,
            fineness,
            Arrays.stream(bins.starts).boxed().toList(),
            interaction,
            model.scaleUncertainty()),
        () ->
            new ResponseMatrix(
                model.readout,
                interaction,
                bins,
                fineness,
                Anchors.shifts(model.scaleUncertainty())));
  }

  private ResponseMatrix(
      Readout readout, Interaction interaction, Bins bins, Fineness fineness, double[] shifts) {
    this.readout = readout;
    this.interaction = interaction;
    int[] slices = chooseSlices(readout.blur(), bins, fineness);
    for (String symbol : readout.elements) {
      List<Isotope> isotopes =
          readout.detector.target().components().stream()
              .filter(each -> each.nuclide().element().equals(symbol))
              .map(each -> Isotope.of(readout, interaction, each, shifts, slices))
              .toList();
      elements.add(
          new Element(isotopes, new int[slices.length - 1], new double[slices.length - 1][]));
    }
    double[] buffer = new double[readout.mesh().size()];
    for (int slice = 0; slice + 1 < slices.length; slice++) {
      Blur.Spread spread = readout.blur().spread(slices[slice], slices[slice + 1], PIECE, buffer);
      for (int e = 0; e < elements.size(); e++) {
        addSlice(
            elements.get(e), slice, bins, spread, readout.efficiencies(readout.elements.get(e)));
      }
    }
  }

  /** The same slices and bins under another interaction. It costs little. */
  ResponseMatrix(ResponseMatrix base, Interaction other) {
    readout = base.readout;
    interaction = other;
    for (Element element : base.elements) {
      List<Isotope> isotopes = new ArrayList<>();
      for (Isotope isotope : element.isotopes) {
        Nuclide nuclide = isotope.component().nuclide();
        double[] weights = other.shapeWeights(nuclide, readout.formFactor);
        isotopes.add(
            Arrays.equals(weights, base.interaction.shapeWeights(nuclide, readout.formFactor))
                ? isotope
                : isotope.with(weights));
      }
      elements.add(new Element(isotopes, element.firstBins, element.shares));
    }
  }

  /** Indices among the blur's edges; every bin's edge is one of them. */
  private static int[] chooseSlices(Blur blur, Bins bins, Fineness fineness) {
    IntStream.Builder edges = IntStream.builder().add(0);
    double start = Math.sqrt(blur.edges[0]);
    for (int i = 1; i < blur.edges.length; i++) {
      double root = Math.sqrt(blur.edges[i]);
      if (root - start >= bins.step(root) / fineness.slicesPerBin
          || i + 1 == blur.edges.length
          || Arrays.binarySearch(bins.starts, i - blur.margin) >= 0) {
        edges.add(i);
        start = root;
      }
    }
    return edges.build().toArray();
  }

  private static void addSlice(
      Element element, int slice, Bins bins, Blur.Spread spread, double[] efficiency) {
    double[] shares =
        Vectors.tabulate(
            bins.size(),
            bin ->
                Vectors.dot(
                    spread.shares(),
                    efficiency,
                    Math.max(spread.from(), bins.starts[bin]),
                    Math.min(spread.to(), bins.starts[bin + 1])));
    int from = 0;
    int to = shares.length;
    while (from < to && shares[from] < NEGLIGIBLE) {
      from++;
    }
    while (from < to && shares[to - 1] < NEGLIGIBLE) {
      to--;
    }
    element.firstBins[slice] = from;
    element.shares[slice] = Arrays.copyOfRange(shares, from, to);
  }

  Banded recent(double mass, double shift, Supplier<Banded> fold) {
    Folded last = recent.get(shift == 0 ? 0 : 1);
    if (last == null || last.mass != mass || last.shift != shift) {
      last = new Folded(mass, shift, fold.get());
      recent.set(shift == 0 ? 0 : 1, last);
    }
    return last.splines;
  }
}
