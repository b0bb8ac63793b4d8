package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

/**
 * The score of the mass at a trial value, with all that a halo or a nuisance could imitate
 * projected out.
 *
 * @param z in standard deviations; it rises through 0 at the true mass
 * @param slope the expected dz/d ln m
 * @param noise as in {@link Linearised#noise}, of z
 */
record MassScore(Pilot pilot, double z, double slope, double[][] noise) {
  /**
   * The projection lets each of the halo's components take all the signal, the most that it can.
   * Its true variance is about this share of that, and enters z's. So z goes to 0 where the
   * detectors share no speeds.
   */
  static final double HALO_VARIANCE = 0.003;

  /** The counts' share of z's variance is near 1 or near 0; this parts the two. */
  private static final double BLIND = 0.25;

  /** True if the counts have so little say in z that it stays near 0 at any mass. */
  boolean isBlind() {
    return Ragged.dot(noise, noise) < BLIND;
  }

  static MassScore of(Pilot pilot) {
    Linearised around = new Linearised(pilot, pilot.fineBasis());
    double[] ridge = around.ridge();
    double[] imitation =
        around.imitation(around.information(pilot.model.precisions(ridge)), around.byMass);
    double[][] weights = around.weighted(around.rest(imitation, around.byMass));
    double[][] noise = around.noise(weights);
    double variance = Ragged.dot(noise, noise);
    for (int i = 0; i < ridge.length; i++) {
      variance += HALO_VARIANCE * ridge[i] * Math.pow(imitation[around.firstAmplitude() + i], 2);
    }
    double unit = variance > 0 ? 1 / Math.sqrt(variance) : 0;
    Arrays.setAll(noise, k -> Vectors.times(noise[k], unit));
    return new MassScore(
        pilot,
        unit * around.ofResiduals(weights),
        -unit * Ragged.dot(weights, around.byMass),
        noise);
  }
}
