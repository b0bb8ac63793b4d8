package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.summary.Setup;

/** A setup and the tables that the estimators derive from it, built when first needed. */
public final class Instrument {
  private final Setup setup;
  private @Nullable Acceptance acceptance;
  private @Nullable TimeBins days;

  public Instrument(Setup setup) {
    this.setup = setup;
  }

  public Setup setup() {
    return setup;
  }

  public synchronized Acceptance acceptance() {
    if (acceptance == null) {
      acceptance = new Acceptance(setup);
    }
    return acceptance;
  }

  /** The days of the detector's live time, which must be known. */
  synchronized TimeBins days() {
    if (days == null) {
      days = TimeBins.days(requireNonNull(setup.detector().exposure().liveTime()), setup.cycle());
    }
    return days;
  }
}
