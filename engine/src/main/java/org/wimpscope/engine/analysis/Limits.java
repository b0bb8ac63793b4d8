package org.wimpscope.engine.analysis;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Limit;

/**
 * What one detector excludes, or several together.
 *
 * @param detectors those behind the limits; null for a detector's own
 */
public record Limits(
    double confidence,
    @Nullable List<String> detectors,
    Outcome<List<AtMass>> crossSection,
    Outcome<List<Eta>> eta)
    implements Serializable {
  /** The limit in cm² on one nucleon, for a WIMP of some GeV. */
  public record AtMass(double mass, @JsonUnwrapped Limit limit) implements Serializable {}

  /**
   * The bounds on η̃ = c² ρ σ η / m in 1/day that hold for every halo, for a WIMP of some GeV.
   *
   * @param isMeasured true if there may be a signal, and the detectors' own η̃ is for this mass
   */
  public record Eta(double mass, boolean isMeasured, List<AtSpeed> points) {}

  /** The bound at a speed in km/s. */
  public record AtSpeed(double speed, @JsonUnwrapped Limit limit) {}
}
