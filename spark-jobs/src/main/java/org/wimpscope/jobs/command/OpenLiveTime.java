package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.DetectorSpec;

/**
 * Ends a live time that was left open at the detector's own last event. A detector that has stopped
 * then gains no exposure, which would make its limit too strong.
 */
final class OpenLiveTime {
  /** Ending at an event overstates the rate by about one event. */
  private static final int FEW_EVENTS = 20;

  private OpenLiveTime() {}

  static Setup closed(Study study, DetectorSpec detector, Summary summary, List<String> warnings) {
    Long from = detector.openFrom();
    Setup setup = detector.setup();
    if (from == null) {
      return setup;
    }
    Exposure open = setup.detector().exposure();
    LiveTime live = requireNonNull(open.liveTime());
    long end =
        summary.eventSpan().isEmpty() ? from : Math.max(from, summary.eventSpan().last() + 1);
    if (summary.undated() > 0 || live.within(Times.MIN, end).periods().isEmpty()) {
      throw study.error(
          detector,
          "its live time is left open, and no event with a time says when it ends; give it an end");
    }
    if (summary.events() < FEW_EVENTS) {
      warnings.add(
          detector.name()
              + ": the open live time was ended at "
              + Times.instant(end - end % Times.SECOND)
              + ", but so few events say little of when it ran; give it an end");
    }
    return setup.withExposure(Runs.of(setup.detector()).withMeanMass(open.within(Times.MIN, end)));
  }
}
