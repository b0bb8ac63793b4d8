package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.MixedSpeeds;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;

/** A halo as a detector sees it during its live time. */
public final class SeenHalo {
  private SeenHalo() {}

  /** Its mean over a live time; over its cycle if that is null. */
  public static SpeedDistribution during(Halo halo, @Nullable LiveTime live) {
    return mixed(halo, phaseWeights(halo, live));
  }

  static SpeedDistribution mixed(Halo halo, double[] weights) {
    // Experiments that draw their own samples each make a search, and all see the same halo.
    return Shared.of(
        SpeedDistribution.class,
        List.of(halo, Arrays.stream(weights).boxed().toList()),
        () ->
            TabulatedSpeeds.sample(
                halo instanceof Halo.Steady
                    ? halo.average()
                    : new MixedSpeeds(halo.throughCycle(), weights)));
  }

  static double[] phaseWeights(Halo halo, @Nullable LiveTime live) {
    if (live == null || live.liveDays() == 0 || halo instanceof Halo.Steady) {
      return Vectors.tabulate(Halo.PHASES, phase -> 1.0 / Halo.PHASES);
    }
    return live.derive(List.of("phases", halo.cycle()), () -> phaseWeights(halo.cycle(), live));
  }

  private static double[] phaseWeights(Cycle cycle, LiveTime live) {
    double[] weights = new double[Halo.PHASES];
    for (LiveTime.Period day : live.byDay()) {
      double position = cycle.turns(day.middle()) * Halo.PHASES;
      double beyond = position - Math.floor(position);
      int phase = Math.floorMod((long) Math.floor(position), Halo.PHASES);
      weights[phase] += day.liveDays() * (1 - beyond);
      weights[(phase + 1) % Halo.PHASES] += day.liveDays() * beyond;
    }
    return Vectors.times(weights, 1 / Vectors.sum(weights));
  }
}
