package org.wimpscope.engine.estimate.limits;

import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/**
 * A signal of unknown strength, from a WIMP of some GeV.
 *
 * @param stepEnd null for the chosen halo, where the strength is the cross section in cm². Else a
 *     speed in km/s up to which η̃ is level and beyond which it is 0; the strength is then that η̃
 *     in 1/day.
 */
public record Hypothesis(double mass, @Nullable Double stepEnd) {
  public static Hypothesis inHalo(double mass) {
    return new Hypothesis(mass, null);
  }

  /** Of unit strength. */
  Wimp wimp(double density, Interaction interaction) {
    return new Wimp(mass, 1, density, interaction, Constants.PROTON_MASS);
  }

  SpeedDistribution speeds(SpeedDistribution halo, double density) {
    return stepEnd == null
        ? halo
        : new Step(stepEnd, 1 / wimp(density, Interaction.SCALAR).etaTildeScale());
  }

  /** WIMPs of one speed. */
  private record Step(double maxSpeed, double height) implements SpeedDistribution {
    @Override
    public double density(double speed) {
      return 0;
    }

    @Override
    public double eta(double speed) {
      return speed < maxSpeed ? height : 0;
    }
  }
}
