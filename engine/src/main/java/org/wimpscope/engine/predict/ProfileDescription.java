package org.wimpscope.engine.predict;

import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.physics.DensityProfile;

/**
 * A density profile at the Sun and against radius. Radii in kpc, densities in GeV/cm³, speeds in
 * km/s.
 */
public record ProfileDescription(
    double scaleRadius,
    double sunRadius,
    double localDensity,
    double haloSpeed,
    List<Point> curve) {
  private static final int POINTS = 100;

  /** The curve reaches this many times the Sun's radius. */
  private static final double REACH = 5;

  /** The density, and the rotation speed from the halo alone. */
  public record Point(double radius, double density, double rotationSpeed) {}

  public static ProfileDescription of(DensityProfile profile, double sunRadius) {
    return new ProfileDescription(
        profile.scaleRadius(),
        sunRadius,
        profile.density(sunRadius),
        profile.rotationSpeed(sunRadius),
        IntStream.rangeClosed(1, POINTS)
            .mapToDouble(i -> REACH * sunRadius * i / POINTS)
            .mapToObj(r -> new Point(r, profile.density(r), profile.rotationSpeed(r)))
            .toList());
  }
}
