package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Workers;

/** Detectors that share events: each is analysed alone, and nothing is combined. */
public final class SeparateAnalyses {
  private static final String SHARED = "the detectors share events, so nothing is combined";

  private SeparateAnalyses() {}

  public static Results of(List<Observation> observations, Options options, Workers workers) {
    Map<String, Results.DetectorResult> detectors = new LinkedHashMap<>();
    Set<String> warnings = new LinkedHashSet<>();
    Set<String> caveats = new LinkedHashSet<>();
    for (Observation each : observations) {
      Results alone = Analysis.of(List.of(each), options, workers);
      detectors.putAll(alone.detectors());
      warnings.addAll(alone.warnings());
      caveats.addAll(requireNonNull(alone.published().caveats()));
    }
    String reason = SHARED + "; each one's own results stand under `detectors`";
    return new Results(
        Verdict.assumed(SHARED),
        new Limits(
            options.limits().confidence(),
            List.of(),
            Outcome.unavailable(reason),
            Outcome.unavailable(reason)),
        null,
        Analysis.interactionWords(observations),
        options.further().couplings() ? Outcome.unavailable(SHARED) : null,
        Outcome.unavailable(SHARED),
        Outcome.unavailable(reason),
        detectors,
        Map.of(),
        new Results.PublishedMasses(List.of(), List.copyOf(caveats)),
        Map.of(),
        List.copyOf(warnings));
  }
}
