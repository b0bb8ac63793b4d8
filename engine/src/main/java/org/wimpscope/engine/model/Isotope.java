package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.SpinStructure;
import org.wimpscope.engine.physics.Target;

/**
 * One nuclide's {@link Recoils} in wider slices, by shift of the energy scale and slice.
 *
 * @param roots the mean of √Q under the weights
 */
record Isotope(
    Target.Component component,
    double[][] roots,
    double[][] weights,
    Supplier<List<Isotope.Sums>> shapes) {
  /** Of the weights, and of the weights times √Q. */
  record Sums(double[][] weights, double[][] moments, double[][] middles) {}

  /** The slices are given by their first edges among the blur's. */
  static Isotope of(
      Readout readout,
      Interaction interaction,
      Target.Component component,
      double[] shifts,
      int[] slices) {
    Nuclide nuclide = component.nuclide();
    Function<DoubleUnaryOperator, Sums> sums =
        response ->
            join(
                Arrays.stream(shifts)
                    .mapToObj(shift -> Recoils.of(readout, response, component, shift))
                    .toList(),
                slices);
    return mixed(
        component,
        List.of(sums.apply(interaction.response(nuclide, readout.formFactor))),
        new double[] {1},
        new Lazy<>(
            () ->
                IntStream.range(0, SpinStructure.of(nuclide) == null ? 1 : Interaction.SHAPES)
                    .mapToObj(i -> sums.apply(Interaction.shape(i, nuclide, readout.formFactor)))
                    .toList()));
  }

  private static Sums join(List<Recoils> shifted, int[] slices) {
    int size = slices.length - 1;
    Sums sums =
        new Sums(
            new double[shifted.size()][size],
            new double[shifted.size()][size],
            new double[shifted.size()][size]);
    for (int shift = 0; shift < shifted.size(); shift++) {
      Recoils thin = shifted.get(shift);
      for (int slice = 0; slice < size; slice++) {
        for (int i = slices[slice]; i < slices[slice + 1]; i++) {
          sums.weights[shift][slice] += thin.weights()[i];
          sums.moments[shift][slice] += thin.weights()[i] * Math.sqrt(thin.energies()[i]);
        }
        sums.middles[shift][slice] =
            Math.sqrt(thin.energies()[(slices[slice] + slices[slice + 1]) / 2]);
      }
    }
    return sums;
  }

  private static Isotope mixed(
      Target.Component component, List<Sums> parts, double[] shares, Supplier<List<Sums>> shapes) {
    double[][] middles = parts.get(0).middles;
    double[][] roots = new double[middles.length][middles[0].length];
    double[][] weights = new double[middles.length][middles[0].length];
    for (int shift = 0; shift < middles.length; shift++) {
      for (int i = 0; i < parts.size(); i++) {
        Vectors.addScaled(weights[shift], shares[i], parts.get(i).weights[shift]);
        Vectors.addScaled(roots[shift], shares[i], parts.get(i).moments[shift]);
      }
      for (int slice = 0; slice < middles[0].length; slice++) {
        boolean isSeen = weights[shift][slice] > 0 && roots[shift][slice] > 0;
        roots[shift][slice] =
            isSeen ? roots[shift][slice] / weights[shift][slice] : middles[shift][slice];
        weights[shift][slice] = isSeen ? weights[shift][slice] : 0;
      }
    }
    return new Isotope(component, roots, weights, shapes);
  }

  /** The same with other weights of the {@link Interaction}'s shapes. */
  Isotope with(double[] shapeWeights) {
    return mixed(component, shapes.get(), shapeWeights, shapes);
  }
}
