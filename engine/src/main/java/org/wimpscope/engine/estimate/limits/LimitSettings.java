package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Wimp;

/**
 * What limits, and the search for a signal, assume.
 *
 * @param masses in GeV; empty for a grid over those that the detectors can see
 * @param etaMasses those for which η̃ is bounded; empty to leave the choice open
 * @param density in GeV/cm³
 * @param twoSided null for CLs
 */
public record LimitSettings(
    List<Double> masses,
    List<Double> etaMasses,
    double confidence,
    Halo halo,
    double density,
    @Nullable TwoSided twoSided)
    implements Serializable {
  public static final double LOWEST_CONFIDENCE = 0.5;

  /** The simulated experiments behind a limit are too few for more. */
  public static final double HIGHEST_CONFIDENCE = 0.99;

  public static final LimitSettings DEFAULT =
      new LimitSettings(List.of(), List.of(), 0.9, Halo.standard(), Wimp.LOCAL_DENSITY);

  /**
   * Limits from two-sided intervals.
   *
   * @param powerConstraint no limit lies below this quantile of those without a signal; 0 for none
   * @param toys for each signal that is tested; 0 for the asymptotic threshold
   */
  public record TwoSided(double powerConstraint, int toys) implements Serializable {}

  /** By CLs. */
  public LimitSettings(
      List<Double> masses, List<Double> etaMasses, double confidence, Halo halo, double density) {
    this(masses, etaMasses, confidence, halo, density, null);
  }

  public LimitSettings {
    masses = masses.stream().distinct().sorted().toList();
    Checks.require(
        confidence >= LOWEST_CONFIDENCE && confidence <= HIGHEST_CONFIDENCE,
        "the confidence must lie between 0.5 and 0.99");
    Checks.positive(density, "the local density");
  }
}
