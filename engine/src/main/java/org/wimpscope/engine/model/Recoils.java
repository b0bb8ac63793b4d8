package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;

/**
 * One nuclide's recoils behind some slices of quenched energy. Nothing here depends on the WIMP's
 * mass or the halo.
 *
 * @param energies the recoil energy in keV at the middle of each slice
 * @param weights the nuclide's response and the recoil efficiency there, times the slice's width in
 *     recoil energy
 */
record Recoils(Target.Component component, double[] energies, double[] weights) {
  /** The shift is that of the energy scale, relative. */
  static Recoils of(
      Readout readout, DoubleUnaryOperator response, Target.Component component, double shift) {
    double[] edges = readout.recorder.edges();
    Nuclide nuclide = component.nuclide();
    Quenching quenching = readout.detector.response().quenching();
    Efficiency efficiency = readout.detector.response().recoilEfficiency();

    double[] ends =
        Arrays.stream(edges)
            .map(
                edge ->
                    quenching.recoil(
                        nuclide, edge / ((1 + shift) * readout.stretch(nuclide.element()))))
            .toArray();
    double[] energies =
        Vectors.tabulate(
            edges.length - 1, i -> Math.pow((Math.sqrt(ends[i]) + Math.sqrt(ends[i + 1])) / 2, 2));
    return new Recoils(
        component,
        energies,
        Vectors.tabulate(
            energies.length,
            i ->
                response.applyAsDouble(energies[i])
                    * efficiency.at(nuclide.element(), energies[i])
                    * Math.max(0, ends[i + 1] - ends[i])));
  }

  String element() {
    return component.nuclide().element();
  }

  /** Adds the recoils per kg and day in each slice. */
  void addTo(double[] rates, Wimp wimp, SpeedDistribution halo) {
    double scale = wimp.rateScale(component);
    if (scale == 0) {
      return;
    }
    double fastest = halo.maxSpeed();
    for (int slice = 0; slice < energies.length; slice++) {
      double speed =
          wimp.interaction().minimumSpeed(wimp.mass(), component.nuclide(), energies[slice]);
      rates[slice] += speed < fastest ? scale * weights[slice] * halo.eta(speed) : 0;
    }
  }
}
