package org.wimpscope.engine.detector;

import java.io.Serializable;
import org.wimpscope.engine.math.Curve;

/** The Gaussian σ of the recorded energy, against the energy after quenching. Both in keV. */
public sealed interface Resolution extends Serializable {
  static Resolution constant(double sigma) {
    return new Formula(sigma, 0, 0);
  }

  double sigma(double energy);

  /** True if σ is 0 at every energy. */
  default boolean isSharp() {
    return equals(constant(0));
  }

  /** σ² = constant² + sqrt² E + linear² E². */
  record Formula(double constant, double sqrt, double linear) implements Resolution {
    @Override
    public double sigma(double energy) {
      return Math.sqrt(constant * constant + energy * (sqrt * sqrt + linear * linear * energy));
    }
  }

  /** Held level beyond the table's ends. */
  record Tabulated(Curve table) implements Resolution {
    @Override
    public double sigma(double energy) {
      return table.at(energy);
    }
  }
}
