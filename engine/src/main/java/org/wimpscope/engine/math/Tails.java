package org.wimpscope.engine.math;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.RegularizedGamma;

/** Tail probabilities of test statistics. */
public final class Tails {
  /** Half-width of a central 95% interval, in standard deviations. */
  public static final double SIGMAS_95 = 1.959963984540054;

  private Tails() {}

  /** Chance of a chi2 at least this large. */
  public static double chiSquared(double chi2, int degreesOfFreedom) {
    return chi2 > 0 ? RegularizedGamma.Q.value(degreesOfFreedom / 2.0, chi2 / 2) : 1;
  }

  /** Chance of a normal deviate beyond this many standard deviations, on either side. */
  public static double twoSided(double sigmas) {
    return Erfc.value(Math.abs(sigmas) / Math.sqrt(2));
  }

  /** The logarithm of the chance of a normal deviate above x, also where that underflows. */
  public static double logAbove(double x) {
    double u = x / Math.sqrt(2);
    return u < 1 ? Math.log(Erfc.value(u) / 2) : Math.log(Erfcx.value(u) / 2) - u * u;
  }

  /** The inverse of {@link #logAbove}, for a chance below 1. */
  public static double sigmasOfLog(double logChance) {
    return Roots.between(x -> logAbove(x) - logChance, -10, 1 + Math.sqrt(-2 * logChance), 1e-9);
  }
}
