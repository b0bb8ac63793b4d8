package org.wimpscope.jobs.study.data;

import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Selection;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.study.tables.Layout;

/**
 * One detector of a study: its physics and where its data are.
 *
 * @param stated as the study gives it; its exposure and its backgrounds' events refer to all of it
 * @param setup with the part of that detector that is selected
 * @param events its own files, folders and globs
 * @param binned its table of bins, which takes the place of events
 * @param expectedEvents its mean signal at each point of a grid; empty if not given
 * @param actual its response in a simulation, before the selection, if the truth states another
 * @param allowsEmpty true if the study says that its selection may well hold no events
 * @param openFrom the start of its last live period, if that has no end; else null
 */
public record DetectorSpec(
    Detector stated,
    Selection selection,
    Setup setup,
    Layout layout,
    List<Cut> cuts,
    @Nullable Calibration calibration,
    List<EventSource> events,
    @Nullable Binned binned,
    List<Double> expectedEvents,
    @Nullable Response actual,
    boolean allowsEmpty,
    @Nullable Long openFrom) {

  public String name() {
    return setup.detector().name();
  }

  public Span timeRange() {
    return new Span(selection.start(), selection.end() - 1);
  }

  public DetectorSpec withLayout(Layout other) {
    return new DetectorSpec(
        stated,
        selection,
        setup,
        other,
        cuts,
        calibration,
        events,
        binned,
        expectedEvents,
        actual,
        allowsEmpty,
        openFrom);
  }

  /** With its response changed, as stated and as selected. */
  public DetectorSpec withResponses(UnaryOperator<Response> change) {
    Detector selected = setup.detector();
    return new DetectorSpec(
        stated.withResponse(change.apply(stated.response())),
        selection,
        setup.withDetector(selected.withResponse(change.apply(selected.response()))),
        layout,
        cuts,
        calibration,
        events,
        binned,
        expectedEvents,
        actual,
        allowsEmpty,
        openFrom);
  }

  /** True if kg days are given for a live time that is not, and the time range may cut into it. */
  public boolean mayCutUnknownLiveTime() {
    Exposure exposure = setup.detector().exposure();
    return selection.cutsTime()
        && exposure.kgDays() != null
        && exposure.liveTime() == null
        && binned == null;
  }
}
