package org.wimpscope.engine.predict;

import org.apache.commons.numbers.gamma.Erf;
import org.apache.commons.numbers.gamma.ErfDifference;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Kinematics;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;

/**
 * The thesis's closed forms for a Maxwellian without a cut, at rest or shifted (Shan Eq. 3.22 to
 * Shan Eq. 3.39). Speeds in km/s.
 *
 * @param earthSpeed 0 for the Maxwellian at rest
 */
public record ClosedForms(double v0, double earthSpeed) {
  private static final double ROOT_PI = Math.sqrt(Math.PI);

  /** ⟨v⟩. */
  public double meanSpeed() {
    if (earthSpeed == 0) {
      return 2 * v0 / ROOT_PI;
    }
    double x = earthSpeed / v0;
    return v0 / ROOT_PI * Math.exp(-x * x) + (v0 / (2 * x) + earthSpeed) * Erf.value(x);
  }

  /** ⟨v²⟩. */
  public double meanSquareSpeed() {
    return 1.5 * v0 * v0 + earthSpeed * earthSpeed;
  }

  /** Counts/day/kg above a recoil energy in keV, with F = 1 or the exponential form factor. */
  public double rateAbove(
      double threshold, Wimp wimp, Target target, boolean exponentialFormFactor) {
    double sum = 0;
    for (Target.Component component : target.components()) {
      double alpha = Kinematics.alpha(wimp.mass(), component.nuclide().mass());
      double beta2 =
          exponentialFormFactor
              ? 1
                  / (1
                      + v0
                          * v0
                          / (alpha * alpha * FormFactor.Model.coherenceEnergy(component.nuclide())))
              : 1;
      // 𝒜/α² is the thesis's ρ σ0 / (m m_N).
      sum +=
          wimp.rateScale(component)
              / (alpha * alpha)
              * effectiveSpeed(alpha * Math.sqrt(threshold) / v0, beta2);
    }
    return sum;
  }

  /** What takes the place of ⟨v⟩ in the rate; y is the threshold's speed over v0. */
  private double effectiveSpeed(double y, double beta2) {
    if (earthSpeed == 0) {
      return meanSpeed() * beta2 * Math.exp(-y * y / beta2);
    }
    double x = earthSpeed / v0;
    double plus = y + x;
    double minus = y - x;
    double erfs = ErfDifference.value(minus, plus);
    if (beta2 == 1) {
      return v0
          / (2 * x)
          * ((0.5 - plus * minus) * erfs
              + (plus * Math.exp(-minus * minus) - minus * Math.exp(-plus * plus)) / ROOT_PI);
    }
    double beta = Math.sqrt(beta2);
    return v0
        / (2 * x)
        * beta2
        / (1 - beta2)
        * (Math.exp(-(1 - beta2) * y * y / beta2) * erfs
            - beta
                * Math.exp(-(1 - beta2) * x * x)
                * ErfDifference.value((y - beta2 * x) / beta, (y + beta2 * x) / beta));
  }
}
