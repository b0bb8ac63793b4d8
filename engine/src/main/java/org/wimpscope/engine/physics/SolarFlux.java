package org.wimpscope.engine.physics;

import java.time.Instant;

/**
 * The Sun's flux at the Earth over that at one astronomical unit. To second order in the orbit's
 * eccentricity e it is 1 + e²/2 + 2e cos M + 5e²/2 cos 2M, where M is the mean anomaly.
 */
public final class SolarFlux {
  private static final double ECCENTRICITY = 0.0167;

  /** Of the yearly change: 3.3%. */
  public static final double AMPLITUDE = 2 * ECCENTRICITY;

  /** The anomalistic year, from a mean perihelion. */
  private static final Cycle ORBIT =
      new Cycle(365.2596, Times.of(Instant.parse("2000-01-04T00:00:00Z")));

  private SolarFlux() {}

  /** Its mean over some days around a time, which is in days since 1970. */
  public static double around(double day, double days) {
    double anomaly = ORBIT.omega() * (day - Times.days(ORBIT.peak()));
    double half = ORBIT.omega() * days / 2;
    double square = ECCENTRICITY * ECCENTRICITY;
    return 1
        + square / 2
        + AMPLITUDE * Math.cos(anomaly) * sinc(half)
        + 2.5 * square * Math.cos(2 * anomaly) * sinc(2 * half);
  }

  /** Its mean between two times. */
  public static double between(long start, long end) {
    return around((Times.days(start) + Times.days(end)) / 2, Times.days(end - start));
  }

  private static double sinc(double x) {
    return x == 0 ? 1 : Math.sin(x) / x;
  }
}
