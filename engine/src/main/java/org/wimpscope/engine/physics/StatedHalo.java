package org.wimpscope.engine.physics;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Digits;

/**
 * A halo as a study file states it.
 *
 * @param name in a few words
 * @param words with its values
 */
public record StatedHalo(@JsonValue Description keys, String name, String words) {
  private record Stream(double fraction, double speed, double dispersion) {}

  public static StatedHalo of(Halo halo) {
    if (halo instanceof Halo.Frozen frozen) {
      StatedHalo moving = of(frozen.moving());
      String date = Times.instant(frozen.time()).toString();
      return new StatedHalo(
          moving.keys.with("date", date),
          moving.name,
          moving.words + ", as on " + date.substring(0, date.indexOf('T')));
    }
    List<Stream> streams = new ArrayList<>();
    Halo rest = halo;
    double share = 1;
    for (; rest instanceof Halo.WithStream mixed; rest = mixed.rest()) {
      streams.add(0, new Stream(share * mixed.fraction(), mixed.speed(), mixed.dispersion()));
      share *= 1 - mixed.fraction();
    }
    StatedHalo smooth = smooth(rest);
    return streams.isEmpty()
        ? smooth
        : new StatedHalo(
            smooth.keys.with("streams", streams),
            smooth.name + " with streams",
            smooth.words
                + streams.stream()
                    .map(
                        each ->
                            ", with "
                                + Digits.of(100 * each.fraction, 3)
                                + "% of the WIMPs in a stream of "
                                + speed(each.speed))
                    .collect(Collectors.joining()));
  }

  private static StatedHalo smooth(Halo halo) {
    if (halo instanceof Halo.Standard own) {
      return standard(own.v0(), own.escapeSpeed(), own.rotation(), null);
    }
    if (halo instanceof Halo.Shifted own) {
      return new StatedHalo(
          new Description()
              .with("model", own.earthSpeed() > 0 ? "shifted-maxwellian" : "maxwellian")
              .with("v0", own.v0())
              .with("earth_speed", own.earthSpeed())
              .with("orbit_speed", own.orbitSpeed())
              .with("cutoff", own.cutoff())
              .with("rotation", own.rotation()),
          "Maxwellian halo",
          "a Maxwellian halo (v₀ = "
              + speed(own.v0())
              + ", the Earth at "
              + speed(own.earthSpeed())
              + (Double.isFinite(own.cutoff())
                  ? ", cut at " + speed(own.cutoff()) + " in the laboratory"
                  : "")
              + rotating(own.rotation())
              + ")");
    }
    SpeedDistribution speeds = halo.average();
    if (speeds instanceof Maxwellian own) {
      return standard(own.v0, own.escape, own.rotation, own.earth);
    }
    double mean = speeds.integral(1, 0, speeds.maxSpeed());
    return new StatedHalo(
        new Description()
            .with("model", "table")
            .with("mean_speed", mean)
            .with("highest_speed", speeds.maxSpeed()),
        "tabulated halo",
        "a tabulated halo (a mean speed of " + speed(mean) + " in the laboratory)");
  }

  /** Without a steady speed, the Earth is on its orbit. */
  private static StatedHalo standard(
      double v0, double escape, double rotation, @Nullable Double earth) {
    double mean = earth == null ? EarthOrbit.meanSpeed(v0) : earth;
    return new StatedHalo(
        new Description()
            .with("model", "standard")
            .with("v0", v0)
            .with("escape_speed", escape)
            .with("rotation", rotation)
            .with(earth == null ? "mean_earth_speed" : "earth_speed", mean),
        "standard halo",
        "the standard halo model (v₀ = "
            + speed(v0)
            + ", an escape speed of "
            + speed(escape)
            + (earth == null ? ", the Earth on its orbit at a mean of " : ", the Earth at ")
            + speed(mean)
            + rotating(rotation)
            + ")");
  }

  private static String rotating(double share) {
    return share == 0.5
        ? ""
        : ", " + Digits.of(100 * share, 3) + "% of the WIMPs rotating with the disc";
  }

  private static String speed(double kmPerSecond) {
    return Digits.of(kmPerSecond, 4) + " km/s";
  }
}
