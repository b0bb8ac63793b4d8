package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Roots;

/**
 * The halo's density and the rotation curve that it alone would give, in the plane of the disc
 * (Shan Eq. 1.57 to 1.90). Radii in kpc, densities in GeV/cm³, speeds in km/s.
 */
public sealed interface DensityProfile extends Serializable {
  /** One solar mass per kpc³ in GeV/cm³ (1.98841e30 kg; 1 kpc = 3.0856775815e21 cm). */
  double SOLAR_MASS_PER_KPC3 = 1.98841e30 * Constants.GEV_PER_KG / Math.pow(3.0856775815e21, 3);

  /** 4πG in (km/s)² per kpc² and GeV/cm³, from G = 4.30092e-6 kpc (km/s)² per solar mass. */
  double FOUR_PI_G = 4 * Math.PI * 4.30092e-6 / SOLAR_MASS_PER_KPC3;

  double density(double radius);

  double rotationSpeed(double radius);

  /** The core or scale radius. */
  double scaleRadius();

  /** The profile of a family whose core radius gives a rotation speed at a radius. */
  static DensityProfile withSpeedAt(
      DoubleFunction<DensityProfile> ofCore, double radius, double speed) {
    DoubleUnaryOperator excess = core -> ofCore.apply(core).rotationSpeed(radius) - speed;
    Checks.require(
        excess.applyAsDouble(1e-6 * radius) * excess.applyAsDouble(1e3 * radius) < 0,
        "no core radius gives that halo speed at the Sun; it must be below the speed at large"
            + " radii");
    return ofCore.apply(Roots.between(excess, 1e-6 * radius, 1e3 * radius, 1e-13 * radius));
  }

  /** ρ ∝ 1/(r_c² + r²). */
  record Isothermal(double outerSpeed, double scaleRadius) implements DensityProfile {
    @Override
    public double density(double r) {
      return outerSpeed * outerSpeed / FOUR_PI_G / (scaleRadius * scaleRadius + r * r);
    }

    @Override
    public double rotationSpeed(double r) {
      return outerSpeed * Math.sqrt(1 - scaleRadius / r * Math.atan(r / scaleRadius));
    }
  }

  /** ρ ∝ 1/(r_c + r)². */
  record AlternativeIsothermal(double outerSpeed, double scaleRadius) implements DensityProfile {
    @Override
    public double density(double r) {
      return Math.pow(outerSpeed / (scaleRadius + r), 2) / FOUR_PI_G;
    }

    @Override
    public double rotationSpeed(double r) {
      return outerSpeed
          * Math.sqrt(
              1
                  + scaleRadius / (scaleRadius + r)
                  - 2 * scaleRadius / r * Math.log1p(r / scaleRadius));
    }
  }

  /**
   * Evans' power-law halo (Shan Eq. 1.69, 1.71).
   *
   * @param beta 0 for a flat rotation curve
   * @param flattening the axis ratio q of the equipotentials, 1 for a sphere
   */
  record Evans(double outerSpeed, double scaleRadius, double beta, double flattening)
      implements DensityProfile {
    @Override
    public double density(double r) {
      double q2 = flattening * flattening;
      double core2 = scaleRadius * scaleRadius;
      return outerSpeed
          * outerSpeed
          / FOUR_PI_G
          * Math.pow(scaleRadius, beta)
          / q2
          * ((2 * q2 + 1) * core2 + (1 - beta * q2) * r * r)
          / Math.pow(core2 + r * r, beta / 2 + 2);
    }

    @Override
    public double rotationSpeed(double r) {
      return outerSpeed
          * r
          * Math.sqrt(
              Math.pow(scaleRadius, beta)
                  / Math.pow(scaleRadius * scaleRadius + r * r, beta / 2 + 1));
    }
  }

  /** ρ = ρ_s / (x^inner (1 + x)^outer), x = r/r_s. NFW's own has the exponents 1 and 2. */
  record Nfw(double scaleDensity, double scaleRadius, double inner, double outer)
      implements DensityProfile {
    public Nfw {
      Checks.require(
          inner >= 0 && inner <= 2.5 && outer >= 0,
          "the inner exponent must lie between 0 and 2.5, the outer above 0");
    }

    /**
     * From the virial mass in solar masses and the concentration, with the virial radius of Shan
     * Eq. 1.90.
     */
    public static Nfw ofVirialMass(double virialMass, double concentration) {
      double radius = 120 / concentration * Math.cbrt(virialMass / 1e11);
      double shape = Math.log1p(concentration) - concentration / (1 + concentration);
      return new Nfw(
          virialMass * SOLAR_MASS_PER_KPC3 / (4 * Math.PI * Math.pow(radius, 3) * shape),
          radius,
          1,
          2);
    }

    @Override
    public double density(double r) {
      double x = r / scaleRadius;
      return scaleDensity / (Math.pow(x, inner) * Math.pow(1 + x, outer));
    }

    @Override
    public double rotationSpeed(double r) {
      // Radii r t⁸ smooth the cusp at the centre.
      double enclosed =
          Quadrature.integrate(t -> 8 * Math.pow(t, 23) * density(r * Math.pow(t, 8)), 0, 1, 32);
      return r * Math.sqrt(FOUR_PI_G * enclosed);
    }
  }

  /** ρ = ρ_b / ((1 + x)(1 + x²)), x = r/r_b. */
  record Burkert(double scaleDensity, double scaleRadius) implements DensityProfile {
    @Override
    public double density(double r) {
      double x = r / scaleRadius;
      return scaleDensity / ((1 + x) * (1 + x * x));
    }

    @Override
    public double rotationSpeed(double r) {
      double x = r / scaleRadius;
      double enclosed = Math.log1p(x) / 2 + Math.log1p(x * x) / 4 - Math.atan(x) / 2;
      return scaleRadius * Math.sqrt(FOUR_PI_G * scaleDensity * enclosed / x);
    }
  }
}
