package org.wimpscope.engine.physics;

import java.io.Serializable;
import org.wimpscope.engine.math.Quadrature;

/** WIMP speeds in the laboratory, in km/s. */
public interface SpeedDistribution extends Serializable {
  /** f1(v) in s/km, with unit integral. */
  double density(double speed);

  /** η(v) = ∫ f1(u)/u du from v up, in s/km. */
  double eta(double speed);

  /** The speed above which f1 is 0 or negligible. */
  double maxSpeed();

  /** ∫ vⁿ f1 dv between two speeds. */
  default double integral(int order, double low, double high) {
    return Quadrature.integrate(
        v -> Math.pow(v, order) * density(v), low, Math.min(high, maxSpeed()), 128);
  }

  /** ⟨vⁿ⟩ of the WIMPs between two speeds. */
  default double moment(int order, double low, double high) {
    return integral(order, low, high) / integral(0, low, high);
  }
}
