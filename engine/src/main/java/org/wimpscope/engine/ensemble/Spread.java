package org.wimpscope.engine.ensemble;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;

/**
 * How one estimator's values and pulls are distributed, in figures that a few wild fits cannot
 * move. A pull is the estimate less the truth, over the reported error.
 *
 * @param band68 holds the central 68% of the estimates; null if there are none
 * @param pullBand68 the same of the pulls; an end beyond the histogram is infinite
 */
public record Spread(
    @JsonProperty("band_68") @Nullable Interval band68,
    @JsonProperty("pull_band_68") @Nullable Interval pullBand68,
    @JsonIgnore List<Bin> estimates,
    @JsonIgnore List<Bin> pulls)
    implements Serializable {
  /** The experiments with a value in a range. The first and the last bin have an open end. */
  public record Bin(double low, double high, long experiments) implements Serializable {}
}
