package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.summary.Setup;

/** A setup and the tables that the estimators derive from it, built when first needed. */
public final class Instrument {
  private final Setup setup;
  private final Lazy<DetectorModel> model;
  private final Lazy<Acceptance> acceptance;
  private final Lazy<TimeBins> days;

  public Instrument(Setup setup) {
    this.setup = setup;
    model = new Lazy<>(() -> new DetectorModel(setup));
    acceptance = new Lazy<>(() -> new Acceptance(model.get()));
    days =
        new Lazy<>(
            () ->
                TimeBins.days(
                    requireNonNull(setup.detector().exposure().liveTime()), setup.cycle()));
  }

  public Setup setup() {
    return setup;
  }

  public Acceptance acceptance() {
    return acceptance.get();
  }

  DetectorModel model() {
    return model.get();
  }

  /** The days of the detector's live time, which must be known. */
  TimeBins days() {
    return days.get();
  }
}
