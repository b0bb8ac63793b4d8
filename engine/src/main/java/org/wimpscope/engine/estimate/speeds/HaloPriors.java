package org.wimpscope.engine.estimate.speeds;

import java.io.Serializable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.physics.Maxwellian;

/**
 * What is believed of a Maxwellian halo before the data. Speeds in km/s.
 *
 * @param escapeSpeed infinite for a halo without one
 */
public record HaloPriors(Prior v0, Prior earthSpeed, double escapeSpeed) implements Serializable {
  /** A Gaussian within a range; flat if its width is infinite. */
  public record Prior(Interval range, double mean, double sigma) implements Serializable {
    public static Prior flat(double low, double high) {
      return new Prior(new Interval(low, high), (low + high) / 2, Double.POSITIVE_INFINITY);
    }

    double pull(double value) {
      return (value - mean) / sigma;
    }

    double clamp(double value) {
      return Math.max(range.low(), Math.min(range.high(), value));
    }
  }

  Maxwellian model(double dispersion, double earth) {
    return new Maxwellian(dispersion, earth, escapeSpeed, 0.5);
  }
}
