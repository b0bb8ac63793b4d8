package org.wimpscope.jobs.study;

import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.study.data.DetectorSpec;

/**
 * A detector as it runs in a simulation or a prediction.
 *
 * @param stated with the live time that its exposure and its backgrounds' events refer to
 */
record SimulatedDetector(DetectorSpec spec, Detector stated, Selection selection) {
  /** The fallback is the live time if neither the detector nor the truth has one. */
  static SimulatedDetector of(Study study, DetectorSpec spec, @Nullable LiveTime fallback) {
    LiveTime period = study.hasTruth() ? study.truth().period() : null;
    LiveTime live = spec.stated().exposure().liveTime();
    Selection selection = spec.selection();
    if (spec.openFrom() != null && period == null) {
      throw study.error(spec, "its live time is left open, so truth.period must say when it ends");
    }
    Exposure exposure = spec.stated().exposure();
    if (live == null && period == null && fallback != null) {
      // The study does not know of this period, so its backgrounds' events are not for all of it.
      exposure = exposure.withLiveTime(fallback).within(selection.start(), selection.end());
      live = exposure.liveTime();
    } else if (live == null) {
      live = period;
    } else if (period != null) {
      LiveTime.Period run = period.periods().get(0);
      if ((selection.cutsTime() || spec.stated().response().runs() != null)
          && spec.openFrom() == null) {
        selection = selection.during(run.start(), run.end());
      } else {
        live = live.within(run.start(), run.end());
      }
    }
    if (live == null && spec.mayCutUnknownLiveTime()) {
      throw study.error(
          spec,
          "time_range takes an unknown share of exposure_kg_days; give live_time or"
              + " truth.period");
    }
    if (live != null && live.within(selection.start(), selection.end()).periods().isEmpty()) {
      throw study.error(spec, "is never live within truth.period");
    }
    return new SimulatedDetector(
        spec, spec.stated().withExposure(exposure.withLiveTime(live)), selection);
  }

  Setup setup() {
    return spec.setup().withDetector(selection.of(stated));
  }

  /** How it really records, if the truth states that; else null. */
  @Nullable Response actual() {
    Response actual = spec.actual();
    return actual == null ? null : selection.of(stated.withResponse(actual)).response();
  }
}
