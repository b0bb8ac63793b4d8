package org.wimpscope.engine.ensemble;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;

/**
 * How the upper limits fared at the true mass.
 *
 * @param combined the limit on the cross section from all detectors
 * @param detectors the same from each, by name
 * @param eta the bound on η̃ from all detectors, by the speed in km/s
 * @param twoSided the combined interval before its power constraint; null for CLs
 */
public record LimitFigures(
    @JsonUnwrapped OfLimit combined,
    Map<String, OfLimit> detectors,
    Map<String, OfLimit> eta,
    @Nullable OfLimit twoSided)
    implements Serializable {
  /** For CLs. */
  public LimitFigures(OfLimit combined, Map<String, OfLimit> detectors, Map<String, OfLimit> eta) {
    this(combined, detectors, eta, null);
  }

  /**
   * One limit.
   *
   * @param coverage the share of all experiments in which it lies above the truth
   * @param band68 the central 68% of the limits
   */
  public record OfLimit(
      double truth,
      double coverage,
      double coverageError,
      @Nullable Double median,
      @JsonProperty("band_68") @Nullable Interval band68,
      @JsonProperty("band_95") @Nullable Interval band95,
      double unavailable)
      implements Serializable {}
}
