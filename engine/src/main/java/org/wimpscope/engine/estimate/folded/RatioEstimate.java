package org.wimpscope.engine.estimate.folded;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.physics.Interaction;

/**
 * A ratio of couplings from the targets' relative rates. An open end of a piece is infinite.
 *
 * @param value that of the best of the solutions
 * @param solutions all that fit at 95%, in rising order
 * @param advice which further target would settle it; null if there is one closed piece
 */
public record RatioEstimate(
    double value,
    List<Solution> solutions,
    @JsonProperty("pieces_68") List<Interval> pieces68,
    @JsonProperty("pieces_95") List<Interval> pieces95,
    @Nullable String advice) {
  /** A ratio that fits, with the mass in GeV that goes with it. */
  public record Solution(double value, double mass, @JsonIgnore Interaction interaction) {}

  public Solution best() {
    return solutions.stream().filter(each -> each.value == value).findFirst().orElseThrow();
  }
}
