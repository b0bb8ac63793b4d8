package org.wimpscope.engine.analysis;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.SpectrumFit;
import org.wimpscope.engine.estimate.limits.Limit;

/**
 * A nuisance parameter as fitted, in standard deviations of its constraint.
 *
 * @param impactOnLimit the share by which the lowest limit moves if it is one fitted error higher;
 *     null unless that limit is from the likelihood
 * @param impactOnMass the GeV by which the mass is too high if its true value is 1; null unless the
 *     folded fit gives one that means something
 */
public record NuisanceResult(
    double value, double error, @Nullable Double impactOnLimit, @Nullable Double impactOnMass) {
  /**
   * By name; null if there are none. The fit is that of a free halo, and the other the best
   * model's.
   */
  static @Nullable Map<String, NuisanceResult> of(
      Estimates estimates, Outcome<SpectrumFit> free, Outcome<SpectrumFit> best, Limits limits) {
    boolean admitsSignal = estimates.signal().verdict().state().admitsSignal();
    Map<String, Measurement> pulls = new LinkedHashMap<>();
    best.ifKnown(fit -> pulls.putAll(fit.pulls()));
    free.optional().filter(fit -> admitsSignal).ifPresent(fit -> pulls.putAll(fit.pulls()));
    if (pulls.isEmpty()) {
      return null;
    }
    Map<String, Double> onLimit =
        limits
            .crossSection()
            .optional()
            .map(
                curve ->
                    Collections.min(
                        curve, Comparator.comparingDouble(each -> each.limit().value())))
            .filter(
                lowest ->
                    List.of(Limit.PROFILE_LIKELIHOOD, Limit.TWO_SIDED)
                        .contains(lowest.limit().method()))
            .map(lowest -> estimates.signal().impacts(lowest.mass(), lowest.limit().value()))
            .orElse(Map.of());
    Map<String, Double> onMass = admitsSignal ? estimates.mass().impacts() : Map.of();
    Map<String, NuisanceResult> results = new LinkedHashMap<>();
    pulls.forEach(
        (name, pull) ->
            results.put(
                name,
                new NuisanceResult(
                    pull.value(), pull.error(), onLimit.get(name), onMass.get(name))));
    return results;
  }
}
