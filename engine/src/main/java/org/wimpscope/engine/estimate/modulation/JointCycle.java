package org.wimpscope.engine.estimate.modulation;

import java.util.List;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;

/**
 * One cycle fitted to some series.
 *
 * @param amplitude in counts/day/kg/keV, at the expected phase
 */
public record JointCycle(CycleFit fit, Outcome<Measurement> amplitude) {
  /**
   * Each group holds detectors that should see one amplitude per kg. Groups share only the
   * modulated fraction of their rate, so that their masses have no say in it.
   */
  public static Outcome<JointCycle> of(List<List<Series>> groups) {
    if (groups.size() == 1 && hasScales(groups.get(0))) {
      return CycleFit.joint(groups.get(0))
          .map(fit -> new JointCycle(fit, Outcome.of(fit.amplitude())));
    }
    String reason =
        groups.size() == 1
            ? "an amplitude per kg needs mass_kg or exposure_kg_days for each detector, and"
                + " energies"
            : "different targets or energy ranges have different amplitudes per kg; see"
                + " modulation.groups";
    boolean hasResiduals = groups.stream().flatMap(List::stream).anyMatch(Series::isResidual);
    return CycleFit.joint(
            groups.stream()
                .flatMap(hasResiduals ? JointCycle::perError : JointCycle::perFraction)
                .toList())
        .map(fit -> new JointCycle(fit, Outcome.unavailable(reason)));
  }

  /** Of one series, or the reason why none can be fitted. */
  public static Outcome<JointCycle> ofOne(Outcome<Series> series) {
    return series.flatMap(Series::fittable).flatMap(each -> of(List.of(List.of(each))));
  }

  private static boolean hasScales(List<Series> group) {
    return group.stream().allMatch(each -> each.scale() > 0);
  }

  /** Scaled so that an amplitude of 1 is the group's mean rate; without masses, each one's own. */
  private static Stream<Series> perFraction(List<Series> group) {
    if (!hasScales(group)) {
      return group.stream().map(each -> each.withScale(each.events() / each.bins().liveDays()));
    }
    double meanRate =
        group.stream().mapToDouble(each -> each.weight() * each.events()).sum()
            / group.stream()
                .mapToDouble(each -> each.weight() * each.scale() * each.bins().liveDays())
                .sum();
    return group.stream().map(each -> each.withScale(each.scale() * meanRate));
  }

  /**
   * Residuals have no mean rate. Scaled so that an amplitude of 1 is about the group's error, all
   * groups count alike.
   */
  private static Stream<Series> perError(List<Series> group) {
    if (!hasScales(group)) {
      return group.stream().flatMap(each -> perError(List.of(each.withScale(1))));
    }
    double information =
        group.stream()
            .mapToDouble(each -> Math.pow(each.scale() * each.bins().liveDays(), 2) / each.noise())
            .sum();
    return group.stream().map(each -> each.withScale(each.scale() / Math.sqrt(information)));
  }
}
