package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.SignalSpectra;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Migdal;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;

/**
 * One nuclide's deposits behind some slices of quenched energy. Nothing here depends on the WIMP's
 * mass or the halo.
 *
 * @param ends of the slices, as true energies in keV
 * @param energies the same at the middle of each
 * @param weights a density and the recoil efficiency there, times the slice's width in true energy
 */
record Recoils(
    Target.Component component,
    FormFactor formFactor,
    double[] ends,
    double[] energies,
    double[] weights) {

  /** The density is the nuclide's response, or Migdal's P(w). */
  static Recoils of(
      Readout readout, Interaction interaction, Target.Component component, double shift) {
    Nuclide nuclide = component.nuclide();
    Migdal migdal = interaction.migdal();
    return of(
        readout,
        interaction.deposit(),
        migdal == null
            ? interaction.response(nuclide, readout.formFactor)
            : w -> migdal.probability(nuclide.element(), w),
        component,
        shift);
  }

  /** The shift is that of the energy scale, relative. */
  static Recoils of(
      Readout readout,
      Deposit deposit,
      DoubleUnaryOperator density,
      Target.Component component,
      double shift) {
    Nuclide nuclide = component.nuclide();
    Efficiency efficiency =
        deposit == Deposit.NUCLEAR
            ? readout.detector.response().recoilEfficiency()
            : Efficiency.PERFECT;
    double[] ends =
        Arrays.stream(readout.recorder(deposit).edges())
            .map(edge -> readout.trueEnergy(deposit, nuclide, edge / (1 + shift)))
            .toArray();
    double[] energies =
        Vectors.tabulate(
            ends.length - 1, i -> Math.pow((Math.sqrt(ends[i]) + Math.sqrt(ends[i + 1])) / 2, 2));
    return new Recoils(
        component,
        readout.formFactor,
        ends,
        energies,
        Vectors.tabulate(
            energies.length,
            i ->
                ends[i + 1] > ends[i]
                    ? density.applyAsDouble(energies[i])
                        * efficiency.at(nuclide.element(), energies[i])
                        * (ends[i + 1] - ends[i])
                    : 0));
  }

  String element() {
    return component.nuclide().element();
  }

  /** Adds the deposits per kg and day in each slice. */
  void addTo(double[] rates, Wimp wimp, SpeedDistribution halo) {
    double scale = wimp.rateScale(component);
    if (scale == 0) {
      return;
    }
    if (wimp.interaction().migdal() != null) {
      addElectrons(rates, scale, wimp, halo);
      return;
    }
    double fastest = halo.maxSpeed();
    for (int slice = 0; slice < energies.length; slice++) {
      double speed =
          wimp.interaction().minimumSpeed(wimp.mass(), component.nuclide(), energies[slice]);
      rates[slice] += speed < fastest ? scale * weights[slice] * halo.eta(speed) : 0;
    }
  }

  /** The same of a multiple of a given spectrum, which takes the place of a density of 1. */
  void addTo(double[] rates, double scale, SignalSpectra.Shape shape) {
    for (int slice = 0; scale != 0 && slice < energies.length; slice++) {
      if (weights[slice] > 0) {
        rates[slice] +=
            scale
                * weights[slice]
                / (ends[slice + 1] - ends[slice])
                * shape.between(ends[slice], ends[slice + 1]);
      }
    }
  }

  private void addElectrons(double[] rates, double scale, Wimp wimp, SpeedDistribution halo) {
    Interaction interaction = wimp.interaction();
    Nuclide nuclide = component.nuclide();
    DoubleUnaryOperator integral =
        Migdal.integral(
            wimp.mass(),
            nuclide,
            interaction.response(nuclide, formFactor),
            halo::eta,
            Math.max(energies[0], interaction.easiestRecoil(wimp.mass(), nuclide)),
            energies[energies.length - 1],
            Math.min(Wimp.FASTEST, halo.maxSpeed()));
    for (int slice = 0; slice < energies.length; slice++) {
      rates[slice] +=
          weights[slice] == 0
              ? 0
              : scale * weights[slice] * integral.applyAsDouble(Math.sqrt(energies[slice]));
    }
  }
}
