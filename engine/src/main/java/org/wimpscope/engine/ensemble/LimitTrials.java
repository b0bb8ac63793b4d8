package org.wimpscope.engine.ensemble;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.SignalEstimates;
import org.wimpscope.engine.estimate.limits.CombinedLimits;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Wimp;

/**
 * The limits of one experiment at the true mass. All that does not depend on its events is kept.
 */
final class LimitTrials {
  static final String COMBINED = Trial.LIMIT + "cross_section";
  static final String OF_DETECTOR = Trial.LIMIT + "cross_section.";
  static final String TWO_SIDED = Trial.LIMIT + "two_sided";
  static final String AT_SPEED = Trial.LIMIT + "eta.";

  /** η̃ is held against its bound at multiples of this many km/s. */
  private static final int SPEED_STEP = 200;

  private final CombinedLimits crossSection;
  private final @Nullable CombinedLimits eta;
  private final Wimp wimp;
  private final SpeedDistribution speeds;

  /** What the events amount to, at the density that the limits assume. */
  private final double trueCrossSection;

  private final double strength;
  private final boolean isTwoSided;

  /** The strength is the signal's, relative to that of the truth's own cross section. */
  LimitTrials(
      SignalSearch search,
      Wimp wimp,
      SpeedDistribution speeds,
      double strength,
      double trueCrossSection) {
    this.wimp = wimp;
    this.speeds = speeds;
    this.strength = strength;
    isTwoSided = search.settings().twoSided() != null;
    this.trueCrossSection = trueCrossSection;
    crossSection = search.bounds(List.of(Hypothesis.inHalo(wimp.mass())), true);
    List<Hypothesis> steps =
        search.steps(wimp.mass()).stream()
            .filter(step -> step.speed() % SPEED_STEP == 0 && speeds.eta(step.speed()) > 0)
            .<Hypothesis>map(step -> step)
            .toList();
    eta = steps.isEmpty() ? null : search.bounds(steps, false);
  }

  void addTo(List<Trial> trials, SignalEstimates signal) {
    CombinedLimits.Found found = signal.limits(crossSection).get(0);
    trials.add(Trial.ofLimit(COMBINED, trueCrossSection, found.combined()));
    if (isTwoSided) {
      trials.add(Trial.ofTwoSided(TWO_SIDED, trueCrossSection, found.combined()));
    }
    found
        .detectors()
        .forEach(
            (name, own) -> trials.add(Trial.ofLimit(OF_DETECTOR + name, trueCrossSection, own)));
    for (CombinedLimits.Found step :
        eta == null ? List.<CombinedLimits.Found>of() : signal.limits(eta)) {
      double speed = ((Hypothesis.Step) step.hypothesis()).speed();
      trials.add(
          Trial.ofLimit(
              AT_SPEED + Digits.of(speed),
              strength * wimp.etaTildeScale() * speeds.eta(speed),
              step.combined()));
    }
  }
}
