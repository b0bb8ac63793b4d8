package org.wimpscope.engine.physics;

import org.wimpscope.engine.math.Checks;

/**
 * A distribution cut off at a speed in the laboratory frame, as the thesis does, and normalised.
 */
final class CutSpeeds implements SpeedDistribution {
  private static final long serialVersionUID = 1;

  private final SpeedDistribution whole;
  private final double cutoff;
  private final double etaAtCutoff;
  private final double kept;

  CutSpeeds(SpeedDistribution whole, double cutoff) {
    this.whole = whole;
    this.cutoff = Math.min(cutoff, whole.maxSpeed());
    etaAtCutoff = whole.eta(this.cutoff);
    kept = whole.integral(0, 0, cutoff);
    Checks.require(kept > 0, "the cutoff leaves no WIMPs");
  }

  @Override
  public double density(double speed) {
    return speed <= cutoff ? whole.density(speed) / kept : 0;
  }

  @Override
  public double eta(double speed) {
    return speed < cutoff ? Math.max(0, whole.eta(speed) - etaAtCutoff) / kept : 0;
  }

  @Override
  public double integral(int order, double low, double high) {
    return whole.integral(order, low, Math.min(high, cutoff)) / kept;
  }

  @Override
  public double maxSpeed() {
    return cutoff;
  }
}
