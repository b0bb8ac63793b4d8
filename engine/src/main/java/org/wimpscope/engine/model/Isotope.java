package org.wimpscope.engine.model;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Deposit;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpinStructure;
import org.wimpscope.engine.physics.Target;

/**
 * One nuclide's {@link Recoils} in wider slices.
 *
 * @param recoils under the interaction that is assumed
 * @param shapes the same through each of the {@link Interaction}'s shapes that it has; none for
 *     Migdal's effect
 */
record Isotope(
    Target.Component component, Isotope.Sums recoils, Supplier<List<Isotope.Sums>> shapes) {
  /** By slice: the sum of the weights, and the mean of √Q under them. */
  record Sums(double[] weights, double[] roots) {}

  /** The slices are given by their first edges among the blur's. */
  static Isotope of(
      Readout readout, Interaction interaction, Target.Component component, int[] slices) {
    Nuclide nuclide = component.nuclide();
    Function<DoubleUnaryOperator, Sums> sums =
        response -> join(Recoils.of(readout, Deposit.NUCLEAR, response, component, 0), slices);
    return new Isotope(
        component,
        join(Recoils.of(readout, interaction, component, 0), slices),
        new Lazy<>(
            () ->
                IntStream.range(
                        0,
                        interaction.migdal() != null
                            ? 0
                            : SpinStructure.of(nuclide) == null ? 1 : Interaction.SHAPES)
                    .mapToObj(
                        i ->
                            sums.apply(
                                interaction.mediated(
                                    nuclide, Interaction.shape(i, nuclide, readout.formFactor))))
                    .toList()));
  }

  private static Sums join(Recoils thin, int[] slices) {
    Sums sums = new Sums(new double[slices.length - 1], new double[slices.length - 1]);
    for (int slice = 0; slice + 1 < slices.length; slice++) {
      // A shape that interferes may change its sign.
      double size = 0;
      for (int i = slices[slice]; i < slices[slice + 1]; i++) {
        sums.weights[slice] += thin.weights()[i];
        sums.roots[slice] += Math.abs(thin.weights()[i]) * Math.sqrt(thin.energies()[i]);
        size += Math.abs(thin.weights()[i]);
      }
      sums.roots[slice] =
          size > 0
              ? sums.roots[slice] / size
              : Math.sqrt(thin.energies()[(slices[slice] + slices[slice + 1]) / 2]);
    }
    return sums;
  }

  /** The same with other weights of the {@link Interaction}'s shapes. */
  Isotope with(double[] shapeWeights) {
    List<Sums> parts = shapes.get();
    Sums sums = new Sums(new double[recoils.roots.length], new double[recoils.roots.length]);
    for (int slice = 0; slice < sums.roots.length; slice++) {
      double size = 0;
      for (int i = 0; i < parts.size(); i++) {
        double weight = shapeWeights[i] * parts.get(i).weights[slice];
        sums.weights[slice] += weight;
        sums.roots[slice] += Math.abs(weight) * parts.get(i).roots[slice];
        size += Math.abs(weight);
      }
      sums.weights[slice] = Math.max(0, sums.weights[slice]);
      sums.roots[slice] = size > 0 ? sums.roots[slice] / size : recoils.roots[slice];
    }
    return new Isotope(component, sums, shapes);
  }

  /** Between some isotopes, by the {@link Morphing}. */
  static Isotope mixed(double[] weights, IntFunction<Isotope> all) {
    Isotope stated = all.apply(0);
    return new Isotope(
        stated.component,
        mixedSums(weights, i -> all.apply(i).recoils),
        new Lazy<>(
            () ->
                IntStream.range(0, stated.shapes.get().size())
                    .mapToObj(
                        shape -> mixedSums(weights, i -> all.apply(i).shapes.get().get(shape)))
                    .toList()));
  }

  private static Sums mixedSums(double[] weights, IntFunction<Sums> all) {
    return new Sums(
        Anchors.mix(weights, i -> all.apply(i).weights),
        Anchors.mix(weights, i -> all.apply(i).roots));
  }
}
