package org.wimpscope.jobs.archive;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.study.Calibration;
import org.wimpscope.jobs.study.Cut;
import org.wimpscope.jobs.study.DetectorSpec;

/** All that decides which of a detector's rows are events, and how they are summed. */
public record Selection(
    Setup setup, Span timeRange, List<Cut> cuts, @Nullable Calibration calibration)
    implements Serializable {
  public static Selection of(DetectorSpec detector) {
    return new Selection(
        detector.setup(), detector.timeRange(), detector.cuts(), detector.calibration());
  }

  public String name() {
    return setup.detector().name();
  }
}
