package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Deposit;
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
 * What one detector records in each cell of its {@link Mesh}. A recoil is kept with the efficiency
 * at its true energy, quenched, blurred by the resolution, and kept with the efficiency at the
 * recorded energy. Estimators, simulations and predictions all take these effects, and the
 * background, from here.
 */
public final class DetectorModel {
  private static final int DRAWN_BINS = 32;

  private final Setup setup;

  /** Of the response that stands for all runs. */
  final Readout readout;

  final Lazy<RunModel> runs;
  final ShapeSystematics systematics;
  private final Mesh mesh;
  private final Backgrounds backgrounds;
  private final Lazy<CellRange> known;
  private final Lazy<Double> lowestSeen = new Lazy<>(this::findLowestSeen);

  private final Map<List<Object>, BinnedModel> binned = new ConcurrentHashMap<>();

  private final Map<List<Double>, Optional<SolarRate>> solarRates = new ConcurrentHashMap<>();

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
    readout = Readout.of(setup, edges);
    mesh = readout.mesh();
    runs = new Lazy<>(() -> new RunModel(setup, mesh, edges));
    systematics =
        new ShapeSystematics(setup.detector(), readout, changesWithRuns() ? runs.get() : null);
    backgrounds = new Backgrounds(setup.detector(), readout, runs);

    known = new Lazy<>(this::findKnown);
  }

  private boolean changesWithRuns() {
    return setup.detector().response().changesWithRuns();
  }

  /** The first cell from this one on at which the events can be cut. */
  public int cutFrom(int cell) {
    int found = Arrays.binarySearch(mesh.cuts, cell);
    return found >= 0 || -found - 1 == mesh.cuts.length ? cell : mesh.cuts[-found - 1];
  }

  /** Empty unless the events are known only by bins. */
  public List<Integer> cuts() {
    return Arrays.stream(mesh.cuts).boxed().toList();
  }

  /** The edges in keV that it was made with, as far as they count. */
  public List<Double> edges() {
    return Arrays.stream(mesh.cuts).mapToObj(mesh::edge).toList();
  }

  /** The cells at which bins start that are wide enough to draw, and the end of the last. */
  public int[] drawnCuts() {
    Observables grid = setup().detector().response().observables();
    int cells = mesh.size();
    // The cells of one bin of the first observable stay together.
    int stride = grid == null ? 1 : grid.stride(0);
    int width = stride * Math.max(1, cells / stride / DRAWN_BINS);
    int end = cuts().isEmpty() ? cells : cuts().get(cuts().size() - 1);
    IntStream starts =
        IntStream.iterate(cutFrom(0), cell -> cell < end, cell -> cutFrom(cell + width));
    return IntStream.concat(starts, IntStream.of(end)).toArray();
  }

  public Setup setup() {
    return setup;
  }

  /** Of the recorded energies [low, high); null unless it records solar neutrinos there. */
  public @Nullable SolarRate solarRate(double low, double high) {
    return solarRates
        .computeIfAbsent(List.of(low, high), key -> SolarRate.of(this, low, high))
        .orElse(null);
  }

  public Backgrounds backgrounds() {
    return backgrounds;
  }

  /** The chance that a recoil recorded in a cell is kept, for a target of one element. */
  public double efficiency(int cell) {
    return efficiency(readout.elements.get(0), cell);
  }

  private double efficiency(String element, int cell) {
    double sum = 0;
    for (Mixture.Part part : systematics.stated().parts()) {
      sum += part.readout().get().energies.efficiencies(element)[cell];
    }
    return sum;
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
                    * (changesWithRuns()
                        ? mesh.between(
                            Vectors.tabulate(
                                mesh.size(),
                                cell -> efficiency(each.getKey(), cell) * mesh.width(cell)),
                            low,
                            high)
                        : Quadrature.integrate(
                            energy -> efficiency.at(each.getKey(), energy), low, high, 32)))
        .sum();
  }

  /** The cells that all the user's tables describe. */
  public CellRange known() {
    return known.get();
  }

  private CellRange findKnown() {
    if (setup.detector().gridCells() > 0) {
      return new CellRange(0, mesh.size());
    }
    Response response = setup.detector().response();
    List<IntPredicate> tests = new ArrayList<>();
    tests.add(cell -> backgrounds.reach(mesh.centre(cell)));
    if (response.hasStatisticalErrors()) {
      CellRange whole = new SampleBins(this, 1).inWholeBins();
      tests.add(cell -> cell >= whole.from && cell < whole.to);
    }
    if (changesWithRuns()) {
      addTestsOfRuns(tests);
    }
    for (String element : readout.elements) {
      Nuclide nuclide =
          new Nucleus(setup.detector().target().only(element), setup.formFactor()).effective();
      Quenching quenching =
          response.quenching() instanceof Quenching.ByElement each
              ? requireNonNull(each.elements().get(element))
              : response.quenching();
      List<Curve> tables = new ArrayList<>();
      boolean isNuclear = setup.deposit() == Deposit.NUCLEAR;
      if (isNuclear && quenching instanceof Quenching.Tabulated table) {
        tables.add(table.table());
      }
      if (isNuclear
          && response.signal() == null
          && setup.formFactor().of(element) instanceof FormFactor.Tabulated form) {
        tables.add(form.table());
      }
      tests.add(cell -> response.recordedEfficiency().reaches(element, mesh.centre(cell)));
      tables.forEach(
          table ->
              tests.add(
                  cell ->
                      table.reaches(
                          Math.sqrt(
                              quenching.recoil(nuclide, mesh.edge(cell))
                                  * quenching.recoil(nuclide, mesh.edge(cell + 1))))));
    }
    CellRange covered = CellRange.longest(tests.stream().reduce(IntPredicate::and).orElseThrow());
    int[] within =
        Arrays.stream(mesh.cuts).filter(cut -> cut >= covered.from && cut <= covered.to).toArray();
    return mesh.cuts.length == 0
        ? covered
        : within.length == 0
            ? new CellRange(0, 0)
            : new CellRange(within[0], within[within.length - 1]);
  }

  private void addTestsOfRuns(List<IntPredicate> tests) {
    for (RunModel.Configuration each : runs.get().configurations) {
      CellRange own = each.bare().get().known();
      tests.add(cell -> cell >= own.from && cell < own.to);
    }
    List<Curve> tables =
        runs.get().slices().stream()
            .flatMap(each -> each.run().trigger().efficiency().factors().stream())
            .map(Efficiency.Factor::curve)
            .toList();
    double low = tables.stream().mapToDouble(Curve::reachLow).max().orElse(0);
    double high = tables.stream().mapToDouble(Curve::reachHigh).min().orElse(Double.MAX_VALUE);
    tests.add(cell -> mesh.centre(cell) >= low && mesh.centre(cell) <= high);
  }

  /** In keV after quenching, below the first energy that is kept. */
  private double findLowestSeen() {
    return systematics.stated().readouts().stream()
        .mapToDouble(each -> each.recorder(setup.deposit()).lowestSeen(known()))
        .min()
        .orElseThrow();
  }

  /**
   * The least speed in km/s at which a WIMP of some GeV gives any event, other than by the far tail
   * of the resolution.
   */
  public double thresholdSpeed(double wimpMass) {
    return thresholdSpeed(wimpMass, setup.interaction());
  }

  /** The same under another interaction than the setup's; infinite if no nuclide feels it. */
  public double thresholdSpeed(double wimpMass, Interaction interaction) {
    if (setup.detector().isControlRegion()) {
      return Double.POSITIVE_INFINITY;
    }
    Quenching quenching = setup.detector().response().quenchingOf(interaction.deposit());
    List<Double> ready = setup.detector().response().signalMasses();
    if (!ready.isEmpty()) {
      return ready.contains(wimpMass) ? 0 : Double.POSITIVE_INFINITY;
    }
    double[] edges = readout.recorder(interaction.deposit()).edges();
    double lowest = lowestSeen.get();
    double least = Double.POSITIVE_INFINITY;
    for (Target.Component component : setup.detector().target().components()) {
      Nuclide nuclide = component.nuclide();
      double recoil =
          Math.max(quenching.recoil(nuclide, lowest), interaction.easiestRecoil(wimpMass, nuclide));
      if (interaction.enhancement(nuclide) > 0 && Double.isFinite(recoil)) {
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

  /** In keV: the true energies of one nuclide's deposits that the model follows. */
  public double[] trueRange(Deposit deposit, Nuclide nuclide) {
    double[] edges = readout.recorder(deposit).edges();
    return new double[] {
      readout.trueEnergy(deposit, nuclide, edges[0]),
      readout.trueEnergy(deposit, nuclide, edges[edges.length - 1])
    };
  }

  /** Per kg and day: what it would record of one more spectrum against the true energy. */
  public double recorded(
      Deposit deposit, Target.Component component, DoubleUnaryOperator spectrum) {
    return systematics.stated().readouts().stream()
        .mapToDouble(
            each ->
                Vectors.sum(
                    each.record(
                        deposit, List.of(Recoils.of(each, deposit, spectrum, component, 0)))))
        .sum();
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
    return setup.detector().isControlRegion()
        ? new double[wimps.size()][mesh.size()]
        : systematics.stated().sum(each -> each.signals(wimps, halos, shift));
  }

  /** The same model in wider bins, for fits that need it at many masses. */
  public BinnedModel binned(Fineness fineness) {
    return binned(fineness, 1);
  }

  /**
   * The same for a signal of about so many events, which matters only beside statistical errors.
   */
  public BinnedModel binned(Fineness fineness, double signal) {
    double rounded =
        setup.detector().response().hasStatisticalErrors()
            ? Math.scalb(1.0, Math.getExponent(Math.max(1, signal)))
            : 1;
    return binned.computeIfAbsent(
        List.of(fineness, rounded),
        key -> new BinnedModel(this, fineness, Bins.forHalo(this, fineness, rounded)));
  }
}
