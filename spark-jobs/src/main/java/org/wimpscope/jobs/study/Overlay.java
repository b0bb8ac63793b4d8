package org.wimpscope.jobs.study;

/**
 * A curve for the exclusion plot, in GeV and cm². Its rows keep their order, so it may be closed.
 */
public record Overlay(double[] masses, double[] crossSections) {

  /**
   * Joined by straight lines in both logarithms. NaN beyond its ends, and for a curve that turns
   * back.
   */
  public double at(double mass) {
    double direction = Math.signum(masses[masses.length - 1] - masses[0]);
    double found = Double.NaN;
    for (int i = 1; i < masses.length; i++) {
      double step = Math.log(masses[i] / masses[i - 1]);
      if (direction == 0 || step * direction < 0) {
        return Double.NaN;
      }
      double share = Math.log(mass / masses[i - 1]) / step;
      if (share >= -1e-9 && share <= 1 + 1e-9) {
        found = crossSections[i - 1] * Math.pow(crossSections[i] / crossSections[i - 1], share);
      }
    }
    return found;
  }
}
