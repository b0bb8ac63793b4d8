package org.wimpscope.jobs.results;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Limits;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.analysis.WindowResults;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.stability.Stability;
import org.wimpscope.jobs.study.CrossSectionKind;
import org.wimpscope.jobs.study.Overlay;
import org.wimpscope.jobs.study.Study;

/**
 * The results of `analyze`.
 *
 * @param overlays the curves that the study names for the exclusion plot
 * @param archive null for a simulated experiment
 * @param windows null unless they are asked for
 * @param stability null for a simulated experiment
 * @param history null until it is known, and without an output folder
 */
public record AnalyzeResults(
    @JsonUnwrapped Results analysis,
    @JsonProperty("cross_section_unit") CrossSectionKind crossSectionKind,
    @JsonIgnore Map<String, Overlay> overlays,
    @Nullable Archive archive,
    @JsonUnwrapped @Nullable WindowResults windows,
    @Nullable Outcome<Stability> stability,
    @JsonIgnore @Nullable History history)
    implements CommandResults {
  /** Of a simulated experiment. */
  public AnalyzeResults(Results analysis, Study study) {
    this(analysis, study.crossSectionKind(), study.overlays(), null, null, null, null);
  }

  public AnalyzeResults with(History known) {
    return new AnalyzeResults(
        analysis, crossSectionKind, overlays, archive, windows, stability, known);
  }

  /** The study's limit over another curve, at a mass in GeV. */
  public record OverlayRatio(double mass, double ratio) {}

  /** By overlay, at those masses of the limit that it reaches. */
  @JsonProperty
  @JsonInclude(JsonInclude.Include.NON_EMPTY)
  public Map<String, List<OverlayRatio>> overlayRatios() {
    List<Limits.AtMass> curve =
        requireNonNull(analysis.limits()).crossSection().optional().orElse(List.of());
    Map<String, List<OverlayRatio>> ratios = new LinkedHashMap<>();
    overlays.forEach(
        (name, overlay) ->
            ratios.put(
                name,
                curve.stream()
                    .map(
                        each ->
                            new OverlayRatio(
                                each.mass(), each.limit().value() / overlay.at(each.mass())))
                    .filter(each -> each.ratio() > 0)
                    .toList()));
    return ratios;
  }

  /**
   * The rows that belong to none of the study's detectors, and the first bad ones.
   *
   * @param ofAmplitudes the detectors whose bins of energy hold amplitudes, and not events
   * @param ofNetRates those whose bins hold net rates
   */
  public record Archive(
      long unlistedRows,
      long unassignedBadRows,
      Map<String, Long> unlistedDetectors,
      List<String> badRows,
      @JsonIgnore Set<String> ofAmplitudes,
      @JsonIgnore Set<String> ofNetRates) {}

  @Override
  public List<String> warnings() {
    return analysis.warnings();
  }
}
