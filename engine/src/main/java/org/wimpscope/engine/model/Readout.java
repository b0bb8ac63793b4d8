package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.SpeedDistribution;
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

  /** By element and cell. Elements whose efficiencies are the same share one entry. */
  private final double[][] efficiencies;

  private final Lazy<Blur> blur;

  /** By element: a further factor on the energy after quenching; 1 where there is none. */
  private final Map<String, Double> stretches;

  private final Map<Interaction, Droppable<List<Recoils>>> recoils = new ConcurrentHashMap<>();

  private Readout(Detector detector, FormFactor formFactor, List<Double> edges) {
    key = List.of(detector, formFactor, edges);
    this.detector = detector;
    this.formFactor = formFactor;
    mesh = new Mesh(Cells.of(detector), edges);
    elements = detector.target().elements();
    efficiencies = tabulate(detector.response().recordedEfficiency(), elements, mesh);
    blur = new Lazy<>(() -> new Blur(mesh, detector.response().blur()));
    stretches = Map.of();
  }

  /** Another response in the same cells and slices. It shares what has not changed. */
  Readout(Readout stated, Response changed, Map<String, Double> stretches) {
    Response before = stated.detector.response();
    key = stated.key;
    detector = stated.detector.withResponse(changed);
    formFactor = stated.formFactor;
    mesh = stated.mesh;
    elements = stated.elements;
    this.stretches = stretches;
    efficiencies =
        changed.recordedEfficiency().equals(before.recordedEfficiency())
            ? stated.efficiencies
            : tabulate(changed.recordedEfficiency(), elements, mesh);
    blur =
        changed.blur().equals(before.blur())
            ? stated.blur
            : new Lazy<>(() -> new Blur(stated.blur(), changed.blur()));
  }

  private static double[][] tabulate(Efficiency efficiency, List<String> elements, Mesh mesh) {
    boolean isCommon = efficiency.factors().stream().allMatch(factor -> factor.element() == null);
    return elements.stream()
        .limit(isCommon ? 1 : elements.size())
        .map(element -> Vectors.tabulate(mesh.size(), i -> efficiency.at(element, mesh.centre(i))))
        .toArray(double[][]::new);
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
    return blur.equals(other.blur) && Arrays.equals(efficiencies, other.efficiencies);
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
            Uncertainty.NONE);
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
    return blur.get();
  }

  private int efficiencyIndex(String element) {
    return Math.min(efficiencies.length - 1, elements.indexOf(element));
  }

  double[] efficiencies(String element) {
    return efficiencies[efficiencyIndex(element)];
  }

  /** See {@link DetectorModel#signals}. */
  double[][] signals(List<Wimp> wimps, List<SpeedDistribution> halos, double shift) {
    Interaction interaction = wimps.get(0).interaction();
    List<Recoils> nuclides =
        shift == 0
            ? recoils
                .computeIfAbsent(interaction, key -> new Droppable<>(() -> recoils(key, 0)))
                .get()
            : recoils(interaction, shift);
    double[][] recorded = new double[halos.size()][mesh.size()];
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
        for (int cell = 0; cell < mesh.size(); cell++) {
          recorded[halo][cell] += blurred[halo][cell] * efficiencies[kind][cell];
        }
      }
    }
    return recorded;
  }

  private List<Recoils> recoils(Interaction interaction, double shift) {
    return detector.target().components().stream()
        .map(
            each -> Recoils.of(this, interaction.response(each.nuclide(), formFactor), each, shift))
        .toList();
  }
}
