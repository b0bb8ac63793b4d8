package org.wimpscope.jobs.results;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.limits.NeutrinoFloor;
import org.wimpscope.engine.predict.FurtherForecast;
import org.wimpscope.engine.predict.HaloDescription;
import org.wimpscope.engine.predict.MassForecast;
import org.wimpscope.engine.predict.Prediction;
import org.wimpscope.engine.predict.ProfileDescription;
import org.wimpscope.engine.predict.RecordedBin;
import org.wimpscope.engine.predict.Sensitivity;
import org.wimpscope.engine.predict.TrueSpectra;
import org.wimpscope.jobs.study.CrossSectionKind;
import org.wimpscope.jobs.study.Overlay;

/**
 * The results of `predict`.
 *
 * @param forecast null unless the targets could give a mass
 * @param sensitivity null unless a detector has an exposure
 * @param neutrinoFloor null unless such a detector records neutrinos
 * @param signals by detector; they are long, and stand only in a table
 */
public record PredictResults(
    @Nullable Double wimpMass,
    @Nullable Double crossSection,
    @JsonProperty("cross_section_unit") CrossSectionKind crossSectionKind,
    double density,
    Map<String, Prediction> detectors,
    HaloDescription halo,
    @Nullable ProfileDescription profile,
    @Nullable List<MassForecast> forecast,
    @Nullable List<Sensitivity> sensitivity,
    @Nullable List<NeutrinoFloor> neutrinoFloor,
    @JsonUnwrapped FurtherForecast further,
    @JsonIgnore Map<String, Overlay> overlays,
    @JsonIgnore Map<String, Recorded> recorded,
    @JsonIgnore Map<String, Supplier<List<TrueSpectra.Row>>> signals,
    List<String> warnings)
    implements CommandResults {
  /** Without a truth there are no rates, and only the sensitivity is known. */
  public boolean hasTruth() {
    return wimpMass != null;
  }

  /**
   * A detector's expected events against its first observable, or against the energy if that is
   * null.
   */
  public record Recorded(@Nullable String observable, List<RecordedBin> bins) {}
}
