package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;

/**
 * What one detector records in each of its {@link Cells}, per kg and day. A recoil is quenched,
 * blurred by the resolution, and kept with the efficiency at the recorded energy. Estimators,
 * simulations and predictions all take these effects, and the background, from here.
 */
public final class DetectorModel {
  private final Setup setup;
  private final Cells cells;
  private final double[] efficiency;
  private final double[] background;
  private final Lazy<Blur> blur;
  private final Map<Interaction, List<Recoils>> recoils = new ConcurrentHashMap<>();

  public DetectorModel(Setup setup) {
    this.setup = setup;
    cells = Cells.of(setup.detector());
    Response response = setup.detector().response();
    efficiency = Vectors.tabulate(Cells.COUNT, i -> response.efficiencyAt(cells.energy(i + 0.5)));
    background =
        Vectors.tabulate(
            Cells.COUNT, i -> response.backgroundAt(cells.energy(i + 0.5)) * cells.width(i));
    blur = new Lazy<>(() -> new Blur(setup.detector()));
  }

  public Setup setup() {
    return setup;
  }

  /** The chance that a recoil recorded in a cell is kept. */
  public double efficiency(int cell) {
    return efficiency[cell];
  }

  /** ∫ ε dE between two recorded energies, in keV. */
  public double acceptedKev(double low, double high) {
    return Quadrature.integrate(setup.detector().response()::efficiencyAt, low, high, 32);
  }

  /** The background in each cell, averaged over the live time. */
  public double[] background() {
    return background.clone();
  }

  /** The signal in each cell. */
  public double[] signal(Wimp wimp, SpeedDistribution halo) {
    return signal(wimp, List.of(halo))[0];
  }

  /** The same for each of some halos. */
  public double[][] signal(Wimp wimp, List<SpeedDistribution> halos) {
    double[][] slices = new double[halos.size()][blur.get().edges.length - 1];
    recoils(wimp.interaction()).forEach(nuclide -> nuclide.addTo(slices, wimp, halos));
    double[][] recorded = blur.get().apply(slices);
    for (double[] spectrum : recorded) {
      Arrays.setAll(spectrum, cell -> spectrum[cell] * efficiency[cell]);
    }
    return recorded;
  }

  private List<Recoils> recoils(Interaction interaction) {
    return recoils.computeIfAbsent(
        interaction,
        key ->
            setup.detector().target().components().stream()
                .map(component -> Recoils.of(setup, key, component, blur.get().edges))
                .toList());
  }
}
