package org.wimpscope.engine.physics;

import java.io.Serializable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Digits;

/**
 * One kind of nucleus.
 *
 * @param massNumber A; fractional for a pseudo-isotope that stands for a natural element
 * @param mass the atomic mass in GeV
 */
public record Nuclide(String element, int protons, double massNumber, double mass)
    implements Serializable {
  public Nuclide {
    Checks.require(massNumber >= protons, "the mass number must be at least " + protons);
  }

  /** Such as Ge-76. */
  public String name() {
    return element + "-" + Digits.of(massNumber);
  }

  /** Momentum transfer in 1/fm at a recoil energy in keV: q = √(2 m_N Q). */
  public double momentum(double recoilKev) {
    return Math.sqrt(2 * mass * recoilKev * Constants.GEV_PER_KEV) / Constants.HBAR_C;
  }
}
