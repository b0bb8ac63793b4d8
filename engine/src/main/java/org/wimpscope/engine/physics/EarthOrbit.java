package org.wimpscope.engine.physics;

import java.time.Instant;
import org.wimpscope.engine.math.Vectors;

/**
 * The Earth's velocity in the Galaxy, in km/s, on a circular orbit. Axes: to the galactic centre,
 * along the disc's rotation, to the north galactic pole. The solar motion and the orbit's axes are
 * those that the wimprates package uses.
 */
public final class EarthOrbit {
  private static final double[] SOLAR_MOTION = {11.1, 12.2, 7.3};
  private static final double[] AT_EQUINOX = {0.9931, 0.1170, -0.01032};
  private static final double[] AT_SOLSTICE = {-0.0670, 0.4927, -0.8676};
  static final double ORBITAL_SPEED = 29.8;
  private static final Cycle SINCE_EQUINOX =
      new Cycle(365.25, Times.of(Instant.parse("2000-03-21T00:00:00Z")));

  private EarthOrbit() {}

  /** Over the year; four points suffice for so nearly pure a cosine. */
  static double meanSpeed(double circularSpeed) {
    return Vectors.sum(
            Vectors.tabulate(4, i -> speed(circularSpeed, SINCE_EQUINOX.timeAt(i / 4.0))))
        / 4;
  }

  /** The Earth's speed through the halo, given the disc's circular speed at the Sun. */
  public static double speed(double circularSpeed, long time) {
    double angle = SINCE_EQUINOX.angle(time);
    double[] velocity = new double[3];
    for (int i = 0; i < 3; i++) {
      velocity[i] =
          SOLAR_MOTION[i]
              + ORBITAL_SPEED
                  * (AT_EQUINOX[i] * Math.cos(angle) + AT_SOLSTICE[i] * Math.sin(angle));
    }
    velocity[1] += circularSpeed;
    return Math.sqrt(Vectors.dot(velocity, velocity));
  }
}
