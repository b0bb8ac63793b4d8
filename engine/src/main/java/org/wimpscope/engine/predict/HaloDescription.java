package org.wimpscope.engine.predict;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.physics.EarthOrbit;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;

/**
 * A halo's speeds, averaged over the year, in km/s.
 *
 * @param closedFormMoments at the Earth's mean speed, where the thesis has them
 * @param earthSpeed of the standard halo, at the time that was asked for
 */
public record HaloDescription(
    Map<String, Double> moments,
    @Nullable Map<String, Double> closedFormMoments,
    @Nullable Double earthSpeed,
    List<Point> velocity) {
  private static final int POINTS = 120;

  /** The curve is drawn up to the speed that all but this share of η lies below. */
  private static final double NEGLIGIBLE = 1e-6;

  /** f1 and η in s/km. */
  public record Point(double speed, double value, double eta) {}

  public static HaloDescription of(Halo halo) {
    SpeedDistribution speeds = halo.average();
    ClosedForms forms = closedForms(halo);
    double end =
        Roots.between(v -> speeds.eta(v) - NEGLIGIBLE * speeds.eta(0), 0, speeds.maxSpeed(), 1e-3);
    return new HaloDescription(
        Results.byOrder(
            Speeds.ORDERS.stream()
                .map(order -> speeds.moment(order, 0, Double.POSITIVE_INFINITY))
                .toList()),
        forms == null
            ? null
            : new TreeMap<>(Map.of("1", forms.meanSpeed(), "2", forms.meanSquareSpeed())),
        halo instanceof Halo.Frozen frozen && frozen.moving() instanceof Halo.Standard standard
            ? EarthOrbit.speed(standard.v0(), frozen.time())
            : null,
        IntStream.rangeClosed(0, POINTS)
            .mapToDouble(i -> end * i / POINTS)
            .mapToObj(v -> new Point(v, speeds.density(v), speeds.eta(v)))
            .toList());
  }

  static @Nullable ClosedForms closedForms(Halo halo) {
    return halo instanceof Halo.Shifted shifted
            && Double.isInfinite(shifted.cutoff())
            && shifted.rotation() == 0.5
        ? new ClosedForms(shifted.v0(), shifted.earthSpeed())
        : null;
  }
}
