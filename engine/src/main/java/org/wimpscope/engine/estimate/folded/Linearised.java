package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import org.wimpscope.engine.math.Vectors;

/**
 * Estimates that are weighted sums of the counts, around a pilot fit. The weights are blind to what
 * is not known, so a poor pilot costs precision and not coverage.
 */
final class Linearised {
  /** Of the derivative by ln m. */
  private static final double STEP = 1e-6;

  final Pilot pilot;
  final Design design;

  /** One over the expected counts, by block and bin. */
  final double[][] weights;

  /** The change of the expected counts with ln m at a fixed η̃, by block and bin. */
  final double[][] byMass;

  Linearised(Pilot pilot, HaloBasis basis) {
    this.pilot = pilot;
    design = pilot.design(basis);
    List<Block> blocks = pilot.problem.blocks();
    DoubleUnaryOperator eta = pilot.etaTilde();
    weights = new double[blocks.size()][];
    byMass = new double[blocks.size()][];
    for (int k = 0; k < blocks.size(); k++) {
      double[] expected = pilot.expected[k];
      weights[k] = Vectors.tabulate(expected.length, bin -> 1 / expected[bin]);
      double shift = pilot.own[k][Block.SHIFT];
      double gain = design.gains()[k];
      byMass[k] =
          Vectors.times(
              blocks.get(k).model.signal(pilot.mass * Math.exp(STEP), shift, eta), gain / STEP);
      // With a shift the pilot's own signal is too rough to take a small difference from.
      Vectors.addScaled(
          byMass[k],
          -1 / STEP,
          shift == 0
              ? pilot.signal[k]
              : Vectors.times(blocks.get(k).model.signal(pilot.mass, shift, eta), gain));
    }
  }

  /**
   * Precisions that let each of the halo's components take all the signal, the most that it can.
   */
  double[] ridge() {
    double bound = Math.max(1, pilot.problem.signalBound());
    return Arrays.stream(pilot.eventsOf(design.basis()))
        .map(events -> Math.pow(events / bound, 2))
        .toArray();
  }

  /** The change of the parameters that best imitates a unit change of ln m. */
  double[] imitationOfMass(UnaryOperator<double[]> solver) {
    return solver.apply(design.gather(weighted(byMass)));
  }

  /** By block and bin: the imitation's counts less those of the mass itself. */
  double[][] restOfMass(double[] imitation) {
    double[][] rest = design.spread(imitation);
    for (int k = 0; k < rest.length; k++) {
      Vectors.addScaled(rest[k], -1, byMass[k]);
    }
    return rest;
  }

  /** Values by block and bin, each over its expected count. */
  double[][] weighted(double[][] values) {
    double[][] result = new double[values.length][];
    Arrays.setAll(
        result, k -> Vectors.tabulate(values[k].length, bin -> values[k][bin] * weights[k][bin]));
    return result;
  }

  static double dot(double[][] a, double[][] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += Vectors.dot(a[k], b[k]);
    }
    return sum;
  }

  /** Σ w (n − μ), with μ taken back to the stated values of what is constrained. */
  double ofResiduals(double[][] w) {
    double sum = 0;
    for (int k = 0; k < w.length; k++) {
      Block block = pilot.problem.blocks().get(k);
      sum += Vectors.dot(w[k], block.counts) - Vectors.dot(w[k], pilot.expected[k]);
      for (int i = 0; i < block.fitted.length; i++) {
        int p = block.fitted[i];
        sum +=
            Double.isFinite(block.errors[p])
                ? Vectors.dot(w[k], design.own()[k][i]) * (pilot.own[k][p] - block.stated[p])
                : 0;
      }
    }
    return sum;
  }

  /**
   * By block: what one standard deviation of each count, and then of each of the block's
   * parameters, adds to Σ w n. The dot product of two such is the covariance of the two sums.
   */
  double[][] noise(double[][] w) {
    double[][] noise = new double[w.length][];
    for (int k = 0; k < w.length; k++) {
      Block block = pilot.problem.blocks().get(k);
      int bins = w[k].length;
      noise[k] = new double[bins + block.errors.length];
      for (int bin = 0; bin < bins; bin++) {
        noise[k][bin] = w[k][bin] * Math.sqrt(pilot.expected[k][bin]);
      }
      for (int i = 0; i < block.fitted.length; i++) {
        double error = block.errors[block.fitted[i]];
        noise[k][bins + block.fitted[i]] =
            Double.isFinite(error) ? error * Vectors.dot(w[k], design.own()[k][i]) : 0;
      }
    }
    return noise;
  }
}
