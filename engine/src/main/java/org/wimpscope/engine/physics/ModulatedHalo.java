package org.wimpscope.engine.physics;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;

/**
 * The coefficient of cos ω(t − peak) in a halo's η, as weight × (η of one season − η of the other).
 * Neither part is ever negative, so both can pass through a detector's model.
 *
 * @param sineShare the coefficient of the sine over that of the cosine, which is alike at all
 *     speeds
 */
public record ModulatedHalo(
    SpeedDistribution nearPeak, SpeedDistribution nearTrough, double weight, double sineShare) {
  /** The periods that count as a year may differ from it by this share. */
  private static final double SAME_PERIOD = 0.005;

  public static boolean isYearly(Cycle cycle) {
    return Math.abs(cycle.periodDays() / Cycle.ANNUAL.periodDays() - 1) < SAME_PERIOD;
  }

  /** For a yearly cycle. Empty if the halo is the same all year. */
  public static Optional<ModulatedHalo> of(Halo halo, Cycle analysed) {
    Cycle own = halo.cycle();
    List<SpeedDistribution> phases =
        IntStream.range(0, Halo.PHASES)
            .mapToObj(phase -> inOrbit(halo, own.timeAt((double) phase / Halo.PHASES)))
            .toList();
    if (phases.stream().mapToDouble(each -> each.eta(0)).distinct().count() == 1) {
      return Optional.empty();
    }
    double[] cosines =
        Vectors.tabulate(
            Halo.PHASES,
            phase -> Math.cos(analysed.angle(own.peak()) + 2 * Math.PI * phase / Halo.PHASES));
    double[] etas = phases.stream().mapToDouble(each -> each.eta(0)).toArray();
    double[] sines =
        Vectors.tabulate(
            Halo.PHASES,
            phase -> Math.sin(analysed.angle(own.peak()) + 2 * Math.PI * phase / Halo.PHASES));
    double half = Arrays.stream(cosines).filter(cos -> cos > 0).sum();
    IntFunction<SpeedDistribution> season =
        sign ->
            TabulatedSpeeds.sample(
                new MixedSpeeds(
                    phases,
                    Arrays.stream(cosines).map(cos -> Math.max(0, sign * cos) / half).toArray()));
    return Optional.of(
        new ModulatedHalo(
            season.apply(1),
            season.apply(-1),
            2 * half / Halo.PHASES,
            Vectors.dot(etas, sines) / Vectors.dot(etas, cosines)));
  }

  /** A stated speed of the Earth is taken for its mean over the year. */
  private static SpeedDistribution inOrbit(Halo halo, long time) {
    if (halo instanceof Halo.WithStream mixed) {
      Halo rest = new Halo.Steady(inOrbit(mixed.rest(), time));
      return new Halo.WithStream(rest, mixed.fraction(), mixed.speed(), mixed.dispersion())
          .at(time);
    }
    return halo instanceof Halo.Steady && halo.average() instanceof Maxwellian speeds
        ? speeds.inOrbit(time)
        : halo.at(time);
  }

  /** In km/s. */
  public double maxSpeed() {
    return Math.max(nearPeak.maxSpeed(), nearTrough.maxSpeed());
  }
}
