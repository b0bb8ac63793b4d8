package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.math.Checks;

/**
 * The particle and its abundance.
 *
 * @param mass in GeV
 * @param crossSection on one nucleon, in cm²
 * @param density at the Sun, in GeV/cm³
 * @param nucleonMass in GeV; programs differ between the proton's mass and 1 u
 */
public record Wimp(
    double mass, double crossSection, double density, Interaction interaction, double nucleonMass)
    implements Serializable {
  /** The customary local density in GeV/cm³ (Shan Eq. 1.55). */
  public static final double LOCAL_DENSITY = 0.3;

  /** In km/s, for a halo that has no end of its own. */
  public static final double FASTEST = 5000;

  private static final double CM_PER_KM = 1e5;
  private static final double SECONDS_PER_DAY = 86_400;

  public Wimp {
    Checks.positive(mass, "the WIMP mass");
    Checks.positive(crossSection, "the cross section");
    Checks.positive(density, "the local density");
  }

  /** A spin-independent WIMP at the customary density. */
  public static Wimp scalar(double mass, double crossSection) {
    return new Wimp(mass, crossSection, LOCAL_DENSITY, Interaction.SCALAR, Constants.PROTON_MASS);
  }

  public Wimp withMass(double newMass) {
    return new Wimp(newMass, crossSection, density, interaction, nucleonMass);
  }

  /** 𝒜 of Shan Eq. 3.13, such that 𝒜 F² η is the component's rate in counts/day/kg/keV. */
  public double rateScale(Target.Component component) {
    double reduced = Kinematics.reducedMass(mass, nucleonMass);
    double natural =
        density
            * crossSection
            * interaction.enhancement(component.nuclide())
            / (2 * mass * reduced * reduced);
    return component.massFraction()
        * natural
        * Constants.LIGHT_SPEED
        * Constants.LIGHT_SPEED
        * CM_PER_KM
        * SECONDS_PER_DAY
        * Constants.GEV_PER_KG
        * Constants.GEV_PER_KEV;
  }

  /** Turns η in s/km into η̃ = c² ρ σ η / m in 1/day, which the field draws. */
  public double etaTildeScale() {
    return Constants.LIGHT_SPEED
        * Constants.LIGHT_SPEED
        * CM_PER_KM
        * SECONDS_PER_DAY
        * density
        * crossSection
        / mass;
  }

  /**
   * dR/dQ in counts/day/kg/keV against the recoil energy in keV (Shan Eq. 3.12); for Migdal's
   * effect, against the electronic energy.
   */
  public DoubleUnaryOperator spectrum(
      Target target, FormFactor formFactor, SpeedDistribution speeds) {
    List<DoubleUnaryOperator> parts = new ArrayList<>();
    for (Target.Component component : target.components()) {
      double scale = rateScale(component);
      Nuclide nuclide = component.nuclide();
      DoubleUnaryOperator response = interaction.response(nuclide, formFactor);
      Migdal migdal = interaction.migdal();
      parts.add(
          migdal != null
              ? w ->
                  scale
                      * migdal.probability(nuclide.element(), w)
                      * Migdal.terms(
                              mass, nuclide, response, w, Math.min(FASTEST, speeds.maxSpeed()))
                          .of(speeds)
              : q ->
                  scale
                      * response.applyAsDouble(q)
                      * speeds.eta(interaction.minimumSpeed(mass, nuclide, q)));
    }
    return q -> parts.stream().mapToDouble(part -> part.applyAsDouble(q)).sum();
  }
}
