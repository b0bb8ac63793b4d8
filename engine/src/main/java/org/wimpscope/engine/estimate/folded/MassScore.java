package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

/**
 * The score of the mass at a trial value. It is orthogonal to the halo's parameters and to the
 * nuisance parameters, so it does not depend on the halo.
 *
 * @param z in standard deviations; it rises through 0 at the true mass
 * @param slope the expected dz/d ln m
 * @param noise as in {@link Linearised#noise}, of z
 * @param expected the conditional fit's counts by detector and bin
 * @param variances of the counts around those
 */
record MassScore(
    ConditionalFit conditional,
    double z,
    double slope,
    double[][] noise,
    double[][] expected,
    double[][] variances) {
  /**
   * The projection lets each of the halo's components take all the signal, the most that it can.
   * Its true variance is about this share of that, and enters z's. So z goes to 0 where the
   * detectors share no speeds.
   */
  static final double HALO_VARIANCE = 0.003;

  /** The counts' share of z's variance is near 1 or near 0; this parts the two. */
  private static final double LEAST_SHARE = 0.25;

  /** False if the counts have so little say in z that it stays near 0 at any mass. */
  boolean isInformative() {
    return Ragged.dot(noise, noise) >= LEAST_SHARE;
  }

  static MassScore of(ConditionalFit conditional) {
    Linearised around = new Linearised(conditional, conditional.fineBasis());
    double[] ridge = around.ridge();
    double[][] byMass = around.byMass();
    double[] projection =
        around.projection(around.information(conditional.model.precisions(ridge)), byMass);
    double[][] weights = around.weighted(around.rest(projection, byMass));
    double[][] noise = around.noise(weights);
    // The variance comes from the counts. The fit's barrier lifts a sparse tail, where weights are
    // large.
    double fitted = Ragged.dot(noise, noise);
    double[][] squares = Ragged.product(weights, weights);
    double variance =
        Math.max(
            fitted / 2,
            fitted
                + Ragged.dot(squares, conditional.problem.counts())
                - Ragged.dot(squares, around.jacobian.means()));
    for (int i = 0; i < ridge.length; i++) {
      variance += HALO_VARIANCE * ridge[i] * Math.pow(projection[around.firstAmplitude() + i], 2);
    }
    double unit = variance > 0 ? 1 / Math.sqrt(variance) : 0;
    Arrays.setAll(noise, k -> Vectors.times(noise[k], unit));
    return new MassScore(
        conditional,
        unit * around.ofResiduals(weights),
        -unit * Ragged.dot(weights, byMass),
        noise,
        around.expected,
        around.variances);
  }
}
