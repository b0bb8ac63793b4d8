package org.wimpscope.engine.physics;

import java.util.Arrays;
import org.apache.commons.numbers.gamma.Erf;
import org.apache.commons.numbers.gamma.ErfDifference;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Quadrature;

/**
 * Velocities exp(−u²/v0²) in the Galaxy, seen from a moving Earth (Shan Eq. 3.20, 3.29). Closed
 * forms throughout.
 */
public final class Maxwellian implements SpeedDistribution {
  private static final long serialVersionUID = 1;
  private static final double ROOT_PI = Math.sqrt(Math.PI);

  /** Beyond this many v0 the density is below 1e-35 of its peak. */
  private static final double REACH = 9;

  final double v0;
  final double earth;
  final double escape;
  final double rotation;
  private final double floor;
  private final double scale;

  /**
   * A halo in full.
   *
   * @param earth the Earth's speed through the halo; may be 0
   * @param escape the cut in the galactic frame; may be infinite
   * @param rotation the share a_rot of WIMPs that rotate with the disc, 0.5 for no bulk rotation
   */
  public Maxwellian(double v0, double earth, double escape, double rotation) {
    Checks.positive(v0, "v0");
    Checks.require(earth >= 0 && escape > earth, "the escape speed must exceed the Earth's speed");
    Checks.require(rotation >= 0 && rotation <= 1, "rotation must lie between 0 and 1");
    Checks.require(rotation == 0.5 || earth < 5 * v0, "rotation needs an Earth speed below 5 v0");
    this.v0 = v0;
    // The formulas divide by the Earth's speed; at this one they equal their limit to 1e-10.
    this.earth = Math.max(earth, 1e-5 * v0);
    this.escape = Math.min(escape, REACH * v0);
    this.rotation = rotation;
    double z = this.escape / v0;
    floor = Math.exp(-z * z);
    scale = 1 / (ROOT_PI * this.earth * v0 * (Erf.value(z) - 2 * z * floor / ROOT_PI));
  }

  /** No escape speed and no bulk rotation. */
  public static Maxwellian shifted(double v0, double earth) {
    return new Maxwellian(v0, earth, Double.POSITIVE_INFINITY, 0.5);
  }

  /**
   * The same halo with the orbit's change of the Earth's speed at a time, unless that stands still.
   */
  Maxwellian inOrbit(long time) {
    double change = EarthOrbit.speed(v0, time) - EarthOrbit.meanSpeed(v0);
    boolean hasRoom =
        earth > EarthOrbit.ORBITAL_SPEED
            && earth + EarthOrbit.ORBITAL_SPEED < Math.min(escape, 5 * v0);
    return hasRoom ? new Maxwellian(v0, earth + change, escape, rotation) : this;
  }

  @Override
  public double density(double speed) {
    double slowest = gauss(speed - earth);
    double fastest = gauss(speed + earth);
    double sum = slowest - fastest;
    if (rotation != 0.5) {
      // The thesis's weights a and 1 − a integrate to one half; these are twice as large.
      double border = speed > earth ? gauss(Math.sqrt(speed * speed - earth * earth)) : slowest;
      sum = 2 * (1 - rotation) * (slowest - border) + 2 * rotation * (border - fastest);
    }
    return scale * speed * sum;
  }

  @Override
  public double eta(double speed) {
    double sum = gaussIntegral(speed - earth, speed + earth);
    if (rotation != 0.5) {
      double beyond = Math.max(speed, earth);
      double counterRotating = gaussIntegral(beyond - earth, escape) - borderIntegral(beyond);
      sum = 2 * rotation * (sum - counterRotating) + 2 * (1 - rotation) * counterRotating;
    }
    return Math.max(0, scale * sum);
  }

  @Override
  public double maxSpeed() {
    return escape + earth;
  }

  /**
   * In pieces, since f1 has kinks at the Earth's speed and where the escape speed starts to cut.
   */
  @Override
  public double integral(int order, double low, double high) {
    double[] kinks = {
      Math.max(0, earth - escape),
      earth,
      Math.abs(escape - earth),
      Math.sqrt(escape * escape + earth * earth),
      maxSpeed()
    };
    Arrays.sort(kinks);
    double sum = 0;
    for (int i = 1; i < kinks.length; i++) {
      sum +=
          Quadrature.integrate(
              v -> Math.pow(v, order) * density(v),
              Math.max(low, kinks[i - 1]),
              Math.min(high, kinks[i]),
              24);
    }
    return sum;
  }

  /** exp(−u²/v0²), lowered so that it reaches 0 at the escape speed. */
  private double gauss(double u) {
    return Math.abs(u) < escape ? Math.exp(-u * u / (v0 * v0)) - floor : 0;
  }

  private double gaussIntegral(double from, double to) {
    double a = Math.max(from, -escape);
    double b = Math.min(to, escape);
    return b > a ? ROOT_PI / 2 * v0 * ErfDifference.value(a / v0, b / v0) - floor * (b - a) : 0;
  }

  /** ∫ gauss(√(x² − earth²)) dx from a speed up: the border between the senses of rotation. */
  private double borderIntegral(double from) {
    double end = Math.hypot(escape, earth);
    if (from >= end) {
      return 0;
    }
    double boost = Math.exp(earth * earth / (v0 * v0));
    return ROOT_PI / 2 * v0 * boost * ErfDifference.value(from / v0, end / v0)
        - floor * (end - from);
  }
}
