package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PrimitiveIterator;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Neutrinos;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Lattice;
import org.wimpscope.engine.summary.Setup;

/**
 * How recoils are recorded in a {@link Mesh}: all of a detector's model that depends neither on its
 * background nor on its exposure. Like detectors share one. Thread-safe.
 */
public final class Readout {
  /** Equal for like detectors. */
  final List<Object> key;

  final Detector detector;
  final FormFactor formFactor;
  final List<String> elements;
  private final Mesh mesh;

  /** Of a detector that records observables, it leaves all as it is. */
  final EnergyRecorder energies;

  /** In the order of the response's matrices; empty without any. */
  private final Map<Deposit, MatrixRecorder> matrices = new LinkedHashMap<>();

  /** Of the parameters of the grid's anchors. */
  private final double[] ofGrid;

  private final Stretches stretches;

  /** Further factors on the energy: of the scale, and by element of a nucleus's quenching. */
  record Stretches(double scale, Map<String, Double> quenching) {
    double of(Deposit deposit, String element) {
      return scale * (deposit == Deposit.NUCLEAR ? quenching.getOrDefault(element, 1.0) : 1);
    }
  }

  private final Map<Interaction, Droppable<List<Recoils>>> recoils = new ConcurrentHashMap<>();

  /** For a signal that is given: the slices with the recoil efficiency alone. */
  private final Droppable<List<Recoils>> bare = new Droppable<>(() -> bare(0));

  private final Map<Neutrinos, double[]> scattered = new ConcurrentHashMap<>();

  private Readout(Detector detector, FormFactor formFactor, List<Double> edges) {
    key = List.of(detector, formFactor, edges);
    this.detector = detector;
    this.formFactor = formFactor;
    Response response = detector.response();
    mesh =
        detector.gridCells() > 0
            ? new Mesh(detector.gridCells())
            : new Mesh(Cells.of(detector), edges);
    elements = detector.target().elements();
    energies = new EnergyRecorder(mesh, elements, response);
    if (response.grid() instanceof GridResponse.Matrices given) {
      given.recordings().forEach(each -> matrices.put(each.deposit(), new MatrixRecorder(each)));
    }
    ofGrid = new double[response.variations().size()];
    stretches = new Stretches(1, Map.of());
  }

  /** Another response in the same cells and slices. It shares what has not changed. */
  Readout(Readout stated, Response changed, Stretches stretches, double[] ofGrid) {
    key = stated.key;
    detector = stated.detector.withResponse(changed);
    formFactor = stated.formFactor;
    mesh = stated.mesh;
    elements = stated.elements;
    this.stretches = stretches;
    this.ofGrid = ofGrid;
    energies = new EnergyRecorder(stated.energies, changed);
    PrimitiveIterator.OfDouble values = Arrays.stream(ofGrid).iterator();
    stated.matrices.forEach(
        (deposit, each) -> matrices.put(deposit, new MatrixRecorder(each, values)));
  }

  /** One that records energies, of which a share by cell is kept. */
  Readout(Readout bare, double[] kept) {
    key = bare.key;
    detector = bare.detector;
    formFactor = bare.formFactor;
    mesh = bare.mesh;
    elements = bare.elements;
    stretches = bare.stretches;
    ofGrid = bare.ofGrid;
    energies = new EnergyRecorder(bare.energies, kept);
  }

  Recorder recorder(Deposit deposit) {
    return matrices.isEmpty()
        ? energies
        : requireNonNull(matrices.get(deposit), "the detector has no response to such deposits");
  }

  /** The true energy in keV behind one that is not yet blurred. */
  double trueEnergy(Deposit deposit, Nuclide nuclide, double kev) {
    return detector
        .response()
        .quenchingOf(deposit)
        .recoil(nuclide, kev / stretches.of(deposit, nuclide.element()));
  }

  /** True if it takes an element's recoils to the same energies as another, and keeps as many. */
  boolean hasRecoilsOf(Readout other, String element) {
    Response own = detector.response();
    return Arrays.stream(Deposit.values())
            .allMatch(each -> stretches.of(each, element) == other.stretches.of(each, element))
        && own.quenching().equals(other.detector.response().quenching())
        && own.recoilEfficiency().equals(other.detector.response().recoilEfficiency());
  }

  /** True if it records those energies as another does. */
  boolean recordsAs(Readout other) {
    return matrices.isEmpty()
        ? energies.recordsAs(other.energies)
        : matrices.keySet().stream()
            .allMatch(each -> recorder(each).recordsAs(other.recorder(each)));
  }

  static Readout of(Setup setup, List<Double> edges) {
    Detector own = setup.detector();
    Response all = own.response();
    Response effects =
        new Response(
            all.recoilEfficiency(),
            all.quenching(),
            all.blur(),
            all.recordedEfficiency(),
            List.of(),
            Double.POSITIVE_INFINITY,
            Uncertainty.NONE,
            0,
            all.grid(),
            all.signal());
    Detector like =
        new Detector("", own.target(), own.low(), own.high(), effects, Exposure.UNKNOWN);
    return Shared.of(
        Readout.class,
        List.of(like, setup.formFactor(), edges),
        () -> new Readout(like, setup.formFactor(), edges));
  }

  /** A setup's model for energies that are rounded as it states. */
  public static DetectorModel asStated(Setup setup) {
    return new DetectorModel(setup, Lattice.statedEdges(setup.detector()));
  }

  public static Readout of(DetectorModel model) {
    return model.readout;
  }

  public Mesh mesh() {
    return mesh;
  }

  Blur blur() {
    return energies.blur();
  }

  /** See {@link DetectorModel#signals}. */
  double[][] signals(List<Wimp> wimps, List<SpeedDistribution> halos, double shift) {
    if (detector.response().grid() instanceof GridResponse.Signals ready) {
      return wimps.stream().map(each -> readySignal(ready, each)).toArray(double[][]::new);
    }
    SignalSpectra given = detector.response().signal();
    if (given != null) {
      List<Recoils> slices = shift == 0 ? bare.get() : bare(shift);
      return record(
          given.deposit(),
          slices,
          wimps.size(),
          (rates, nuclide, i) -> {
            for (SignalSpectra.Part part : given.at(wimps.get(i).mass())) {
              nuclide.addTo(
                  rates,
                  wimps.get(i).crossSection() * part.share(detector.target(), nuclide.component()),
                  part.shape());
            }
          });
    }
    Interaction interaction = wimps.get(0).interaction();
    List<Recoils> nuclides =
        shift == 0
            ? recoils
                .computeIfAbsent(interaction, key -> new Droppable<>(() -> recoils(key, 0)))
                .get()
            : recoils(interaction, shift);
    return record(
        interaction.deposit(),
        nuclides,
        wimps.size(),
        (rates, nuclide, i) -> nuclide.addTo(rates, wimps.get(i), halos.get(i)));
  }

  /** Some spectra at true energies. */
  @FunctionalInterface
  private interface Spectra {
    /** Adds one nuclide's part of one of them, per kg and day in each slice. */
    void addTo(double[] rates, Recoils nuclide, int spectrum);
  }

  /** Per kg and day in each cell; a solar flux is that at one astronomical unit. */
  double[] recorded(Neutrinos neutrinos) {
    return scattered.computeIfAbsent(
        neutrinos,
        key ->
            record(
                Deposit.NUCLEAR,
                detector.target().components().stream()
                    .map(each -> Recoils.of(this, Deposit.NUCLEAR, key.recoils(each), each, 0))
                    .toList()));
  }

  /** By cell, of deposits whose weights are their rates. */
  double[] record(Deposit deposit, List<Recoils> nuclides) {
    return record(
        deposit,
        nuclides,
        1,
        (rates, nuclide, only) -> Vectors.addScaled(rates, 1, nuclide.weights()))[0];
  }

  /** By spectrum and cell. */
  private double[][] record(Deposit deposit, List<Recoils> nuclides, int count, Spectra spectra) {
    Recorder recorder = recorder(deposit);
    Map<Integer, List<Recoils>> groups =
        nuclides.stream().collect(Collectors.groupingBy(each -> recorder.groupOf(each.element())));
    double[][] recorded = new double[count][mesh.size()];
    for (List<Recoils> group : groups.values()) {
      double[][] slices = new double[count][recorder.edges().length - 1];
      for (Recoils nuclide : group) {
        for (int i = 0; i < slices.length; i++) {
          spectra.addTo(slices[i], nuclide, i);
        }
      }
      double[][] cells = recorder.record(group.get(0).element(), slices);
      for (int i = 0; i < count; i++) {
        Vectors.addScaled(recorded[i], 1, cells[i]);
      }
    }
    return recorded;
  }

  /**
   * The share of a heavy WIMP's events that come from recoils so soft that a light mediator's rate
   * changes by more than half from one slice to the next.
   */
  public double unresolvedShare(Interaction interaction) {
    Target.Component any = detector.target().components().get(0);
    Recoils all = Recoils.of(this, interaction, any, 0);
    double[] factors =
        Arrays.stream(all.energies())
            .map(energy -> interaction.propagator(any.nuclide(), energy))
            .toArray();
    double[] steep =
        Vectors.tabulate(
            factors.length,
            i ->
                i + 1 < factors.length && factors[i] > 1.5 * factors[i + 1] ? all.weights()[i] : 0);
    if (Vectors.sum(steep) == 0) {
      return 0;
    }
    double[][] recorded =
        recorder(Deposit.NUCLEAR).record(all.element(), new double[][] {steep, all.weights()});
    return Vectors.sum(recorded[0]) / Vectors.sum(recorded[1]);
  }

  /** It is 0 at a mass for which none is given. */
  private double[] readySignal(GridResponse.Signals ready, Wimp wimp) {
    List<Double> masses = ready.masses();
    return ready
        .rates()
        .combine(
            Vectors.tabulate(
                masses.size(), row -> masses.get(row) == wimp.mass() ? wimp.crossSection() : 0),
            ofGrid);
  }

  private List<Recoils> bare(double shift) {
    Deposit deposit = requireNonNull(detector.response().signal()).deposit();
    return detector.target().components().stream()
        .map(each -> Recoils.of(this, deposit, energy -> 1, each, shift))
        .toList();
  }

  private List<Recoils> recoils(Interaction interaction, double shift) {
    return detector.target().components().stream()
        .map(each -> Recoils.of(this, interaction, each, shift))
        .toList();
  }
}
