package org.wimpscope.engine.physics;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Vectors;

/** A model of the WIMPs' speeds in the laboratory through the year. Speeds in km/s. */
public sealed interface Halo extends Serializable {
  /** Equal steps through the cycle at which a halo is sampled. */
  int PHASES = 64;

  SpeedDistribution at(long time);

  /** The cycle with which {@link #at} repeats. */
  Cycle cycle();

  /** The distributions at {@link #PHASES} equal steps from the cycle's peak. */
  default List<SpeedDistribution> throughCycle() {
    return IntStream.range(0, PHASES)
        .mapToObj(phase -> at(cycle().timeAt((double) phase / PHASES)))
        .toList();
  }

  /** The average over a whole cycle. */
  default SpeedDistribution average() {
    return new MixedSpeeds(throughCycle(), Vectors.tabulate(PHASES, phase -> 1.0 / PHASES));
  }

  /**
   * The Fourier coefficient of cos ω(t − peak) in values at the {@link #PHASES}, over their mean.
   */
  default double modulatedShare(Cycle analysed, double[] values) {
    // Rounding would give a steady rate a share of about 1e-16.
    if (Arrays.stream(values).allMatch(value -> value == values[0])) {
      return 0;
    }
    double[] cosines =
        Vectors.tabulate(
            PHASES, phase -> Math.cos(analysed.angle(cycle().timeAt((double) phase / PHASES))));
    return 2 * Vectors.dot(values, cosines) / Vectors.sum(values);
  }

  /** The standard halo model: v0 = 238 km/s, escape speed 544 km/s. */
  static Halo standard() {
    return new Standard(238, 544, 0.5);
  }

  /** The thesis's shifted Maxwellian: v0 = 220 km/s, Earth speed 231 km/s, cut at 700 km/s. */
  static Halo thesis() {
    return new Shifted(220, 231, 0.07 * 220, 700, 0.5, Cycle.ANNUAL);
  }

  /** The same speeds all year. */
  record Steady(SpeedDistribution speeds) implements Halo {
    @Override
    public SpeedDistribution at(long time) {
      return speeds;
    }

    @Override
    public SpeedDistribution average() {
      return speeds;
    }

    @Override
    public Cycle cycle() {
      return Cycle.ANNUAL;
    }
  }

  /**
   * A Maxwellian seen from an Earth of speed earthSpeed + orbitSpeed × cos ωt (Shan Eq. 3.30).
   *
   * @param cutoff in the laboratory frame; may be infinite
   * @param rotation see {@link Maxwellian}
   */
  record Shifted(
      double v0, double earthSpeed, double orbitSpeed, double cutoff, double rotation, Cycle cycle)
      implements Halo {
    public Shifted {
      Checks.require(
          orbitSpeed >= 0 && orbitSpeed <= earthSpeed,
          "the orbit's speed must lie between 0 and the Earth's mean speed");
    }

    @Override
    public SpeedDistribution at(long time) {
      double earth = earthSpeed + orbitSpeed * Math.cos(cycle.angle(time));
      SpeedDistribution whole = new Maxwellian(v0, earth, Double.POSITIVE_INFINITY, rotation);
      return Double.isFinite(cutoff) ? new CutSpeeds(whole, cutoff) : whole;
    }
  }

  /** Another halo as it is at one time, all year. */
  record Frozen(Halo moving, long time) implements Halo {
    @Override
    public SpeedDistribution at(long any) {
      return moving.at(time);
    }

    @Override
    public Cycle cycle() {
      return moving.cycle();
    }
  }

  /** A Maxwellian cut in the galactic frame, seen from the {@link EarthOrbit}. */
  record Standard(double v0, double escapeSpeed, double rotation) implements Halo {
    @Override
    public SpeedDistribution at(long time) {
      return new Maxwellian(v0, EarthOrbit.speed(v0, time), escapeSpeed, rotation);
    }

    @Override
    public Cycle cycle() {
      return Cycle.ANNUAL;
    }
  }

  /**
   * A halo in which a share of the WIMPs belongs to a stream.
   *
   * @param speed of the stream in the laboratory, the same all year
   * @param dispersion the standard deviation of each component of its velocity
   */
  record WithStream(Halo rest, double fraction, double speed, double dispersion) implements Halo {
    public WithStream {
      Checks.require(fraction > 0 && fraction <= 1, "a stream's fraction must lie in (0, 1]");
      Checks.require(dispersion >= 1, "a stream's dispersion must be at least 1 km/s");
    }

    @Override
    public SpeedDistribution at(long time) {
      return new MixedSpeeds(
          List.of(rest.at(time), Maxwellian.shifted(Math.sqrt(2) * dispersion, speed)),
          new double[] {1 - fraction, fraction});
    }

    @Override
    public Cycle cycle() {
      return rest.cycle();
    }
  }
}
