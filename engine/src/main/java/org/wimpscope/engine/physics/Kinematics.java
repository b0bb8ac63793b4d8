package org.wimpscope.engine.physics;

/** Elastic scattering of a WIMP on a nucleus (Shan Eq. 3.6 to 3.11). Masses in GeV. */
public final class Kinematics {
  private Kinematics() {}

  public static double reducedMass(double a, double b) {
    return a * b / (a + b);
  }

  /** α in km/s per √keV: a WIMP needs the speed v = α √Q to cause the recoil Q. */
  public static double alpha(double wimpMass, double nucleusMass) {
    return Constants.LIGHT_SPEED
        * Math.sqrt(Constants.GEV_PER_KEV * nucleusMass / 2)
        / reducedMass(wimpMass, nucleusMass);
  }

  /** ∂ ln α / ∂ ln m. */
  public static double alphaSlope(double wimpMass, double nucleusMass) {
    return -nucleusMass / (wimpMass + nucleusMass);
  }
}
