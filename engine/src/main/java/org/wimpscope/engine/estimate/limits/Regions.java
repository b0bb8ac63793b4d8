package org.wimpscope.engine.estimate.limits;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;

/**
 * The masses in GeV and cross sections in cm² that fit an excess, in the chosen halo.
 *
 * @param isOpen true if the 95% region reaches the heaviest mass that is tried
 * @param goodnessOfFit of the best point; a halo that does not fit makes the regions meaningless
 */
public record Regions(
    double mass,
    double crossSection,
    @JsonProperty("region_68") List<Slice> region68,
    @JsonProperty("region_95") List<Slice> region95,
    boolean isOpen,
    Outcome<ChiSquared> goodnessOfFit) {
  /** The cross sections of a region at one mass. */
  public record Slice(double mass, double low, double high) {}
}
