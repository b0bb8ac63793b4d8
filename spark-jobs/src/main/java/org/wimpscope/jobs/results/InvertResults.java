package org.wimpscope.jobs.results;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.predict.Inversion;

/** The results of `invert`. */
public record InvertResults(double wimpMass, Map<String, Inverted> detectors, List<String> warnings)
    implements CommandResults {
  /** One detector's spectrum, inverted from its threshold and from 0. */
  public record Inverted(
      @JsonUnwrapped Outcome<Inversion> aboveThreshold, Outcome<Inversion> withoutThreshold) {}
}
