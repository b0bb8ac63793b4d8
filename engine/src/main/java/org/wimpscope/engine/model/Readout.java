package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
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

  final Recorder recorder;

  /** Of the parameters of the grid's anchors. */
  private final double[] ofGrid;

  /** By element: a further factor on the energy after quenching; 1 where there is none. */
  private final Map<String, Double> stretches;

  private final Map<Interaction, Droppable<List<Recoils>>> recoils = new ConcurrentHashMap<>();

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
    recorder =
        response.grid() instanceof GridResponse.Matrices matrices
            ? new MatrixRecorder(matrices)
            : energies;
    ofGrid = new double[response.variations().size()];
    stretches = Map.of();
  }

  /** Another response in the same cells and slices. It shares what has not changed. */
  Readout(Readout stated, Response changed, Map<String, Double> stretches, double[] ofGrid) {
    key = stated.key;
    detector = stated.detector.withResponse(changed);
    formFactor = stated.formFactor;
    mesh = stated.mesh;
    elements = stated.elements;
    this.stretches = stretches;
    this.ofGrid = ofGrid;
    energies = new EnergyRecorder(stated.energies, changed);
    recorder =
        stated.recorder instanceof MatrixRecorder matrices
            ? new MatrixRecorder(matrices, ofGrid)
            : energies;
  }

  double stretch(String element) {
    return stretches.getOrDefault(element, 1.0);
  }

  /** True if it takes an element's recoils to the same energies as another, and keeps as many. */
  boolean hasRecoilsOf(Readout other, String element) {
    Response own = detector.response();
    return stretch(element) == other.stretch(element)
        && own.quenching().equals(other.detector.response().quenching())
        && own.recoilEfficiency().equals(other.detector.response().recoilEfficiency());
  }

  /** True if it records those energies as another does. */
  boolean recordsAs(Readout other) {
    return recorder.recordsAs(other.recorder);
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
            all.grid());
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
    Interaction interaction = wimps.get(0).interaction();
    List<Recoils> nuclides =
        shift == 0
            ? recoils
                .computeIfAbsent(interaction, key -> new Droppable<>(() -> recoils(key, 0)))
                .get()
            : recoils(interaction, shift);
    Map<Integer, List<Recoils>> groups =
        nuclides.stream().collect(Collectors.groupingBy(each -> recorder.groupOf(each.element())));
    double[][] recorded = new double[halos.size()][mesh.size()];
    for (List<Recoils> group : groups.values()) {
      double[][] slices = new double[halos.size()][recorder.edges().length - 1];
      for (Recoils nuclide : group) {
        for (int i = 0; i < slices.length; i++) {
          nuclide.addTo(slices[i], wimps.get(i), halos.get(i));
        }
      }
      double[][] cells = recorder.record(group.get(0).element(), slices);
      for (int halo = 0; halo < recorded.length; halo++) {
        Vectors.addScaled(recorded[halo], 1, cells[halo]);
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
    Recoils all = Recoils.of(this, interaction.response(any.nuclide(), formFactor), any, 0);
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
    double[][] recorded = recorder.record(all.element(), new double[][] {steep, all.weights()});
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

  private List<Recoils> recoils(Interaction interaction, double shift) {
    return detector.target().components().stream()
        .map(
            each -> Recoils.of(this, interaction.response(each.nuclide(), formFactor), each, shift))
        .toList();
  }
}
