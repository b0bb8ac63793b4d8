package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nuclide;

/**
 * From slices of each isotope's true recoil energy to some bins, under one interaction.
 * Thread-safe.
 */
final class ResponseMatrix {
  /** Shares of a slice in a bin below this are left out. */
  private static final double NEGLIGIBLE = 1e-9;

  /** By slice: the first bin that it reaches, and the share of it that each keeps from there on. */
  record Element(List<Isotope> isotopes, int[] firstBins, double[][] shares) {
    /** Adds another's shares, in new rows. */
    void add(double weight, Element other) {
      for (int slice = 0; slice < shares.length; slice++) {
        double[] more = other.shares[slice];
        if (more.length > 0) {
          int own = shares[slice].length == 0 ? other.firstBins[slice] : firstBins[slice];
          int first = Math.min(own, other.firstBins[slice]);
          double[] row =
              new double
                  [Math.max(own + shares[slice].length, other.firstBins[slice] + more.length)
                      - first];
          System.arraycopy(shares[slice], 0, row, own - first, shares[slice].length);
          for (int i = 0; i < more.length; i++) {
            row[other.firstBins[slice] - first + i] += weight * more[i];
          }
          firstBins[slice] = first;
          shares[slice] = row;
        }
      }
    }
  }

  private record Folded(double mass, Banded splines) {}

  final Interaction interaction;
  final List<Element> elements = new ArrayList<>();

  /** One for each configuration of the runs; the elements are those of one after the other. */
  private final List<Readout> readouts;

  /** The splines' signal at the masses that every fit tries. */
  private final Map<Double, Droppable<Banded>> surveyed = new ConcurrentHashMap<>();

  /** The next like detector will ask for the same. */
  private volatile @Nullable Folded recent;

  private ResponseMatrix(List<Readout> readouts, Interaction interaction) {
    this.readouts = readouts;
    this.interaction = interaction;
  }

  /** It takes over whatever is the same in that of the stated mixture, unless that is null. */
  static ResponseMatrix of(
      Mixture mixture,
      Interaction interaction,
      Bins bins,
      Fineness fineness,
      @Nullable ResponseMatrix stated) {
    ResponseMatrix matrix = new ResponseMatrix(mixture.readouts(), interaction);
    for (int part = 0; part < matrix.readouts.size(); part++) {
      matrix.addElements(part, bins, fineness, stated);
    }
    return matrix;
  }

  private void addElements(
      int part, Bins bins, Fineness fineness, @Nullable ResponseMatrix stated) {
    Readout readout = readouts.get(part);
    Recorder recorder = readout.recorder(interaction.deposit());
    int[] slices = recorder.wideSlices(bins, fineness);
    boolean isRecorded = stated != null && readout.recordsAs(stated.readouts.get(part));
    int first = elements.size();
    for (String symbol : readout.elements) {
      Element known = stated == null ? null : stated.elements.get(elements.size());
      List<Isotope> isotopes =
          stated != null && known != null && readout.hasRecoilsOf(stated.readouts.get(part), symbol)
              ? known.isotopes
              : readout.detector.target().components().stream()
                  .filter(each -> each.nuclide().element().equals(symbol))
                  .map(each -> Isotope.of(readout, interaction, each, slices))
                  .toList();
      elements.add(
          known != null && isRecorded
              ? new Element(isotopes, known.firstBins, known.shares)
              : new Element(isotopes, new int[slices.length - 1], new double[slices.length - 1][]));
    }
    if (!isRecorded) {
      double[][][] shares = recorder.shares(readout.elements, slices, bins);
      for (int e = 0; e < shares.length; e++) {
        for (int slice = 0; slice < shares[e].length; slice++) {
          setSlice(elements.get(first + e), slice, shares[e][slice]);
        }
      }
    }
  }

  private static void setSlice(Element element, int slice, double[] shares) {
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

  /** The same slices and bins under another interaction. It costs little. */
  ResponseMatrix assuming(Interaction other) {
    if (other.equals(interaction)) {
      return this;
    }
    ResponseMatrix matrix = new ResponseMatrix(readouts, other);
    FormFactor formFactor = readouts.get(0).formFactor;
    for (Element element : elements) {
      List<Isotope> isotopes = new ArrayList<>();
      for (Isotope isotope : element.isotopes) {
        Nuclide nuclide = isotope.component().nuclide();
        double[] weights = other.shapeWeights(nuclide, formFactor);
        isotopes.add(
            Arrays.equals(weights, interaction.shapeWeights(nuclide, formFactor))
                ? isotope
                : isotope.with(weights));
      }
      matrix.elements.add(new Element(isotopes, element.firstBins, element.shares));
    }
    return matrix;
  }

  /**
   * Between some matrices, by the {@link Morphing}. Recoils and their recording are mixed apart, so
   * that a change of the one and a change of the other multiply.
   */
  static ResponseMatrix mixed(double[] weights, IntFunction<ResponseMatrix> all) {
    ResponseMatrix stated = all.apply(0);
    ResponseMatrix matrix = new ResponseMatrix(stated.readouts, stated.interaction);
    for (Element element : stated.elements) {
      int e = matrix.elements.size();
      List<Isotope> isotopes =
          IntStream.range(0, element.isotopes.size())
              .mapToObj(
                  j -> Isotope.mixed(weights, i -> all.apply(i).elements.get(e).isotopes.get(j)))
              .toList();
      int[] changed =
          IntStream.range(1, weights.length)
              .filter(i -> weights[i] != 0 && all.apply(i).elements.get(e).shares != element.shares)
              .toArray();
      Element mixed = new Element(isotopes, element.firstBins.clone(), element.shares.clone());
      for (int i : changed) {
        mixed.add(weights[i], all.apply(i).elements.get(e));
        mixed.add(-weights[i], element);
      }
      matrix.elements.add(mixed);
    }
    return matrix;
  }

  /** The splines' signal at a mass, unless it is at hand. */
  Banded splines(double mass, DoubleFunction<Banded> fold) {
    Droppable<Banded> kept = surveyed.get(mass);
    Folded last = recent;
    if (kept != null || (last != null && last.mass == mass)) {
      return kept != null ? kept.get() : requireNonNull(last).splines;
    }
    last = new Folded(mass, fold.apply(mass));
    recent = last;
    return last.splines;
  }

  void keep(double mass, DoubleFunction<Banded> fold) {
    surveyed.computeIfAbsent(mass, key -> new Droppable<>(() -> fold.apply(key)));
  }
}
