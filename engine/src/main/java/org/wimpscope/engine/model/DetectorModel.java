package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.SharedTables;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;

/**
 * What one detector records in each of its {@link Cells}. A recoil is kept with the efficiency at
 * its true energy, quenched, blurred by the resolution, and kept with the efficiency at the
 * recorded energy. Estimators, simulations and predictions all take these effects, and the
 * background, from here.
 */
public final class DetectorModel {
  private final Setup setup;
  private final Cells cells;

  /** The cells at which the events can be told apart, in order; empty if that is at every cell. */
  private final int[] cuts;

  private final List<String> elements;

  /** By element and cell. Elements whose efficiencies are the same share one entry. */
  private final double[][] efficiencies;

  private final Lazy<Blur> blur;
  private final Backgrounds backgrounds;
  private final Lazy<CellRange> known;

  private final Map<Interaction, Droppable<List<Recoils>>> recoils = new ConcurrentHashMap<>();

  private final Map<Fineness, BinnedModel> binned = new ConcurrentHashMap<>();

  /** The cells [from, to). */
  public record CellRange(int from, int to) {
    /** The longest run of cells that pass a test. */
    public static CellRange longest(IntPredicate isGood) {
      CellRange best = new CellRange(0, 0);
      int start = 0;
      for (int cell = 0; cell <= Cells.COUNT; cell++) {
        if (cell == Cells.COUNT || !isGood.test(cell)) {
          best = cell - start > best.size() ? new CellRange(start, cell) : best;
          start = cell + 1;
        }
      }
      return best;
    }

    public int size() {
      return to - from;
    }
  }

  public DetectorModel(Setup setup) {
    this(setup, List.of());
  }

  /** For events that are known only by bins with some edges in keV; with none, by cells. */
  public DetectorModel(Setup setup, List<Double> edges) {
    this.setup = setup;
    Detector detector = setup.detector();
    cells = Cells.of(detector);
    cuts = cutsAt(edges);
    elements = detector.target().elements();
    Efficiency efficiency = detector.response().recordedEfficiency();
    boolean isCommon = efficiency.factors().stream().allMatch(factor -> factor.element() == null);
    efficiencies =
        elements.stream()
            .limit(isCommon ? 1 : elements.size())
            .map(
                element ->
                    Vectors.tabulate(
                        Cells.COUNT, i -> efficiency.at(element, cells.energy(i + 0.5))))
            .map(SharedTables::of)
            .toArray(double[][]::new);
    blur = new Lazy<>(() -> new Blur(detector));
    backgrounds = new Backgrounds(detector, blur);
    known = new Lazy<>(this::findKnown);
  }

  /** The nearest edges of cells, but at the ends the nearest within. */
  private int[] cutsAt(List<Double> edges) {
    return IntStream.range(0, edges.size())
        .map(
            i -> {
              double position = cells.position(edges.get(i));
              return (int)
                  (i == 0
                      ? Math.ceil(position - 1e-6)
                      : i + 1 == edges.size() ? Math.floor(position + 1e-6) : Math.rint(position));
            })
        .distinct()
        .sorted()
        .toArray();
  }

  /** The first cell from this one on at which the events can be cut. */
  public int cutFrom(int cell) {
    int found = Arrays.binarySearch(cuts, cell);
    return found >= 0 || -found - 1 == cuts.length ? cell : cuts[-found - 1];
  }

  /** Empty unless the events are known only by bins. */
  public List<Integer> cuts() {
    return Arrays.stream(cuts).boxed().toList();
  }

  public Setup setup() {
    return setup;
  }

  public Backgrounds backgrounds() {
    return backgrounds;
  }

  /** The chance that a recoil recorded in a cell is kept, for a target of one element. */
  public double efficiency(int cell) {
    return efficiencies[0][cell];
  }

  /** ∫ ε dE between two recorded energies, in keV; the elements count by their mass. */
  public double acceptedKev(double low, double high) {
    Efficiency efficiency = setup.detector().response().recordedEfficiency();
    Map<String, Double> masses = new LinkedHashMap<>();
    setup
        .detector()
        .target()
        .components()
        .forEach(each -> masses.merge(each.nuclide().element(), each.massFraction(), Double::sum));
    double total = masses.values().stream().mapToDouble(Double::doubleValue).sum();
    return masses.entrySet().stream()
        .mapToDouble(
            each ->
                each.getValue()
                    / total
                    * Quadrature.integrate(
                        energy -> efficiency.at(each.getKey(), energy), low, high, 32))
        .sum();
  }

  /** The cells that all the user's tables describe. */
  public CellRange known() {
    return known.get();
  }

  private CellRange findKnown() {
    Response response = setup.detector().response();
    List<IntPredicate> tests = new ArrayList<>();
    tests.add(cell -> backgrounds.reach(cells.energy(cell + 0.5)));
    for (String element : elements) {
      Nuclide nuclide =
          new Nucleus(setup.detector().target().only(element), setup.formFactor()).effective();
      Quenching quenching =
          response.quenching() instanceof Quenching.ByElement each
              ? requireNonNull(each.elements().get(element))
              : response.quenching();
      List<Curve> tables = new ArrayList<>();
      if (quenching instanceof Quenching.Tabulated table) {
        tables.add(table.table());
      }
      if (setup.formFactor() instanceof FormFactor.Tabulated form) {
        tables.add(form.table());
      }
      tests.add(cell -> response.recordedEfficiency().reaches(element, cells.energy(cell + 0.5)));
      tables.forEach(
          table ->
              tests.add(
                  cell ->
                      table.reaches(
                          Math.sqrt(
                              quenching.recoil(nuclide, cells.energy(cell))
                                  * quenching.recoil(nuclide, cells.energy(cell + 1))))));
    }
    CellRange covered = CellRange.longest(tests.stream().reduce(IntPredicate::and).orElseThrow());
    int[] within =
        Arrays.stream(cuts).filter(cut -> cut >= covered.from && cut <= covered.to).toArray();
    return cuts.length == 0
        ? covered
        : within.length == 0
            ? new CellRange(0, 0)
            : new CellRange(within[0], within[within.length - 1]);
  }

  /** The least speed in km/s at which a WIMP of some GeV gives any event. */
  public double thresholdSpeed(double wimpMass) {
    return thresholdSpeed(wimpMass, setup.interaction());
  }

  /** The same under another interaction than the setup's; infinite if no nuclide feels it. */
  public double thresholdSpeed(double wimpMass, Interaction interaction) {
    Quenching quenching = setup.detector().response().quenching();
    double[] edges = blur().edges;
    double least = Double.POSITIVE_INFINITY;
    for (Target.Component component : setup.detector().target().components()) {
      Nuclide nuclide = component.nuclide();
      double recoil =
          Math.max(
              quenching.recoil(nuclide, edges[blur().margin / 2]),
              interaction.easiestRecoil(wimpMass, nuclide));
      if (interaction.enhancement(nuclide) > 0) {
        least =
            Math.min(
                least,
                interaction.minimumSpeed(
                    wimpMass,
                    nuclide,
                    Math.min(recoil, quenching.recoil(nuclide, edges[edges.length - 1]))));
      }
    }
    return least;
  }

  /** The signal in each cell, per kg and day. */
  public double[] signal(Wimp wimp, SpeedDistribution halo) {
    return signal(wimp, List.of(halo))[0];
  }

  /** The same for each of some halos. */
  public double[][] signal(Wimp wimp, List<SpeedDistribution> halos) {
    return signals(Collections.nCopies(halos.size(), wimp), halos, 0);
  }

  /** The same for one halo, if the energy scale is too high by a share of itself. */
  public double[] shiftedSignal(Wimp wimp, SpeedDistribution halo, double shift) {
    return signals(List.of(wimp), List.of(halo), shift)[0];
  }

  /**
   * The same for WIMPs of one interaction, each in its own halo. Blurring them together is faster.
   */
  public double[][] signals(List<Wimp> wimps, List<SpeedDistribution> halos, double shift) {
    Interaction interaction = wimps.get(0).interaction();
    List<Recoils> nuclides =
        shift == 0
            ? recoils
                .computeIfAbsent(interaction, key -> new Droppable<>(() -> recoils(key, 0)))
                .get()
            : recoils(interaction, shift);
    double[][] recorded = new double[halos.size()][Cells.COUNT];
    for (int kind = 0; kind < efficiencies.length; kind++) {
      double[][] slices = new double[halos.size()][blur().edges.length - 1];
      for (Recoils nuclide : nuclides) {
        if (efficiencyIndex(nuclide.component().nuclide().element()) == kind) {
          for (int i = 0; i < slices.length; i++) {
            nuclide.addTo(slices[i], wimps.get(i), halos.get(i));
          }
        }
      }
      double[][] blurred = blur().apply(slices);
      for (int halo = 0; halo < recorded.length; halo++) {
        for (int cell = 0; cell < Cells.COUNT; cell++) {
          recorded[halo][cell] += blurred[halo][cell] * efficiencies[kind][cell];
        }
      }
    }
    return recorded;
  }

  /** The same model in wider bins, for fits that need it at many masses. */
  public BinnedModel binned(Fineness fineness) {
    return binned.computeIfAbsent(fineness, key -> new BinnedModel(this, key));
  }

  private List<Recoils> recoils(Interaction interaction, double shift) {
    return setup.detector().target().components().stream()
        .map(
            component ->
                Recoils.of(
                    setup,
                    interaction.response(component.nuclide(), setup.formFactor()),
                    component,
                    blur().edges,
                    shift))
        .toList();
  }

  /** Of the energy scale, relative. */
  double scaleUncertainty() {
    return setup.detector().response().uncertainty().energyScale();
  }

  Blur blur() {
    return blur.get();
  }

  private int efficiencyIndex(String element) {
    return Math.min(efficiencies.length - 1, elements.indexOf(element));
  }

  double[] efficiencies(String element) {
    return efficiencies[efficiencyIndex(element)];
  }
}
