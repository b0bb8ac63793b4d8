package org.wimpscope.jobs.study;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;

/**
 * One detector of a study: its physics and where its data are.
 *
 * @param events its own files, folders and globs
 * @param binned its table of bins, which takes the place of events
 * @param expectedEvents its mean signal at each point of a grid; empty if not given
 */
public record DetectorSpec(
    Setup setup,
    Span timeRange,
    Layout layout,
    List<Cut> cuts,
    @Nullable Calibration calibration,
    List<Study.Source> events,
    @Nullable Binned binned,
    List<Double> expectedEvents) {

  public String name() {
    return setup.detector().name();
  }

  /** For a file whose numeric times count from another origin. */
  public DetectorSpec withTimeOrigin(long origin) {
    Layout moved =
        new Layout(
            layout.energy(),
            layout.time(),
            layout.detector(),
            layout.cuts(),
            layout.conventions().withTimeOrigin(origin));
    return new DetectorSpec(
        setup, timeRange, moved, cuts, calibration, events, binned, expectedEvents);
  }

  /** True if kg days are given for a live time that is not, and the time range may cut into it. */
  public boolean mayCutUnknownLiveTime() {
    Exposure exposure = setup.detector().exposure();
    return !timeRange.equals(Span.ALL)
        && exposure.kgDays() != null
        && exposure.liveTime() == null
        && binned == null;
  }
}
