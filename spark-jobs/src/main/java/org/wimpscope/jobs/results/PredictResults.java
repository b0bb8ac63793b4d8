package org.wimpscope.jobs.results;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.predict.HaloDescription;
import org.wimpscope.engine.predict.MassForecast;
import org.wimpscope.engine.predict.Prediction;
import org.wimpscope.engine.predict.ProfileDescription;

/**
 * The results of `predict`.
 *
 * @param forecast null unless the targets could give a mass
 */
public record PredictResults(
    double wimpMass,
    double crossSection,
    double density,
    Map<String, Prediction> detectors,
    HaloDescription halo,
    @Nullable ProfileDescription profile,
    @Nullable List<MassForecast> forecast,
    List<String> warnings)
    implements CommandResults {}
