package org.wimpscope.jobs.archive;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.WindowPlan;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.WindowCuts;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.Cut;

/** All that decides which of a detector's rows are events, and how they are summed. */
public record RowSelection(
    Setup setup,
    Span timeRange,
    List<Cut> cuts,
    @Nullable Calibration calibration,
    @Nullable WindowCuts windows)
    implements Serializable {
  /** By the detector's name. */
  public static Map<String, RowSelection> all(Study study) {
    WindowPlan plan = study.windows();
    long[] times = plan == null ? new long[0] : plan.cutTimes();
    Map<String, RowSelection> selections = new HashMap<>();
    for (DetectorSpec each : study.detectors()) {
      WindowCuts cuts =
          plan == null ? null : new WindowCuts(times, plan.cutRanges(each.setup().detector()));
      selections.put(
          each.name(),
          new RowSelection(each.setup(), each.timeRange(), each.cuts(), each.calibration(), cuts));
    }
    return selections;
  }

  /** The same of some samples of backgrounds. */
  public static Map<String, RowSelection> ofSamples(List<DetectorSpec> samples) {
    return samples.stream()
        .collect(
            Collectors.toMap(
                DetectorSpec::name,
                each ->
                    new RowSelection(
                        each.setup(), each.timeRange(), each.cuts(), each.calibration(), null)));
  }

  boolean hasTimeWindows() {
    return windows != null && windows.times().length > 1;
  }

  /** The ends in keV of its own range, and of its windows'. */
  DoubleStream energyEdges() {
    return windows == null
        ? DoubleStream.of(setup.detector().low(), setup.detector().high())
        : windows.ranges().stream().flatMap(List::stream).mapToDouble(edge -> edge).distinct();
  }

  public String name() {
    return setup.detector().name();
  }
}
