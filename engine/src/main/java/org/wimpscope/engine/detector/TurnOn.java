package org.wimpscope.engine.detector;

import java.io.Serializable;
import org.apache.commons.numbers.gamma.Erfc;
import org.wimpscope.engine.math.Checks;

/** An efficiency of plateau × Φ((E − middle) / width), with energies in keV. */
public record TurnOn(double middle, double width, double plateau) implements Serializable {
  /** Beyond so many widths, Φ is 0 or 1 to 10⁻¹⁵. */
  private static final double REACH = 8;

  public TurnOn {
    Checks.positive(width, "a turn-on's width");
  }

  public double at(double energy) {
    double z = (energy - middle) / width;
    return z > REACH ? plateau : z < -REACH ? 0 : plateau * Erfc.value(-z / Math.sqrt(2)) / 2;
  }

  /** With its energies multiplied by a factor. */
  public TurnOn stretched(double factor) {
    return new TurnOn(factor * middle, factor * width, plateau);
  }
}
