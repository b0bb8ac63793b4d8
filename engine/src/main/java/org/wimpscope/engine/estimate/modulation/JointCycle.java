package org.wimpscope.engine.estimate.modulation;

import java.util.List;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;

/**
 * One cycle fitted to some series.
 *
 * @param amplitude in counts/day/kg/keV, at the expected phase
 */
public record JointCycle(CycleFit fit, Outcome<Measurement> amplitude) {
  /** They share an amplitude per kg if each has a scale, and else a fraction of the rate. */
  public static Outcome<JointCycle> of(List<Series> series) {
    if (series.stream().allMatch(each -> each.scale() > 0)) {
      return CycleFit.joint(series).map(fit -> new JointCycle(fit, Outcome.of(fit.amplitude())));
    }
    return CycleFit.joint(
            series.stream()
                .map(each -> each.withScale(each.events() / each.bins().liveDays()))
                .toList())
        .map(
            fit ->
                new JointCycle(
                    fit,
                    Outcome.unavailable(
                        "an amplitude per kg needs mass_kg or exposure_kg_days for each"
                            + " detector")));
  }

  /** Of one series, or the reason why none can be fitted. */
  public static Outcome<JointCycle> ofOne(Outcome<Series> series) {
    return series.flatMap(Series::fittable).flatMap(each -> of(List.of(each)));
  }
}
