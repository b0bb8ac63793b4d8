package org.wimpscope.engine.estimate.limits;

import org.wimpscope.engine.physics.Constants;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/** A signal of unknown strength, from a WIMP of some GeV. */
public sealed interface Hypothesis {
  double mass();

  /** At unit strength, given the chosen halo and its density. */
  SpeedDistribution speeds(SpeedDistribution halo, double density);

  /** Of unit strength. */
  default Wimp wimp(double density, Interaction interaction) {
    return new Wimp(mass(), 1, density, interaction, Constants.PROTON_MASS);
  }

  /** In the chosen halo. The strength is the cross section in cm². */
  record InHalo(double mass) implements Hypothesis {
    @Override
    public SpeedDistribution speeds(SpeedDistribution halo, double density) {
      return halo;
    }
  }

  /** η̃ is level up to a speed in km/s, and 0 beyond. The strength is that η̃ in 1/day. */
  record Step(double mass, double speed) implements Hypothesis {
    @Override
    public SpeedDistribution speeds(SpeedDistribution halo, double density) {
      return new OneSpeed(speed, 1 / wimp(density, Interaction.SCALAR).etaTildeScale());
    }

    private record OneSpeed(double maxSpeed, double height) implements SpeedDistribution {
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

  static Hypothesis inHalo(double mass) {
    return new InHalo(mass);
  }
}
