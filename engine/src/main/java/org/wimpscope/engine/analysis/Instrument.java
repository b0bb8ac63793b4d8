package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.AuxiliarySamples;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.limits.AmplitudeSearch;
import org.wimpscope.engine.estimate.modulation.RunWeights;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Epochs;
import org.wimpscope.engine.model.Mesh;
import org.wimpscope.engine.model.RangeModel;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.summary.Lattice;
import org.wimpscope.engine.summary.Setup;

/** A setup and the tables that the estimators derive from it, built when first needed. */
public final class Instrument {
  private final Setup setup;
  private final @Nullable Double signalKgDays;
  private final Lazy<DetectorModel> model;
  private final Lazy<Acceptance> acceptance;
  private final Lazy<TimeBins> timeBins;

  /** See {@link Epochs}. */
  final Lazy<List<Long>> changes = new Lazy<>(() -> Epochs.changes(model()));

  /** Of its {@link #timeBins}; it must have runs. */
  final Lazy<RunWeights> runWeights = new Lazy<>(this::runWeights);

  private AmplitudeSearch.@Nullable Source amplitudeSource;

  public Instrument(Setup setup) {
    this(setup, null);
  }

  /** For a simulation of a set number of events, whose signal amounts to other kg days. */
  public Instrument(Setup setup, @Nullable Double signalKgDays) {
    this(setup, signalKgDays, Lattice.statedEdges(setup.detector()));
  }

  /** With the edges in keV of the data's own bins, if that is all that is known of the energies. */
  Instrument(Setup setup, @Nullable Double signalKgDays, List<Double> edges) {
    this.setup = setup;
    this.signalKgDays = signalKgDays;
    model = new Lazy<>(() -> new DetectorModel(setup, edges));
    acceptance = new Lazy<>(() -> new Acceptance(model.get()));
    timeBins =
        new Lazy<>(
            () -> {
              LiveTime live = requireNonNull(setup.detector().exposure().liveTime());
              return setup.cycle().isShort()
                  ? TimeBins.phases(live, setup.cycle())
                  : TimeBins.days(live, setup.cycle());
            });
  }

  public Setup setup() {
    return setup;
  }

  /** With the finite samples behind its backgrounds drawn anew; itself if there are none. */
  public Instrument withSamplesDrawn(UniformRandomProvider random) {
    return setup.detector().response().hasStatisticalErrors()
        ? new Instrument(
            setup.withDetector(AuxiliarySamples.drawn(setup.detector(), random)), signalKgDays)
        : this;
  }

  public Acceptance acceptance() {
    return acceptance.get();
  }

  /** The exposure by which the rates of detectors are compared; null if it is unknown. */
  @Nullable Double signalKgDays() {
    Double stated = setup.detector().exposure().total();
    if (setup.detector().isControlRegion()) {
      return 0.0;
    }
    return stated == null || signalKgDays == null ? stated : signalKgDays;
  }

  Mesh mesh() {
    return Readout.of(model()).mesh();
  }

  /** Its signal in the ranges of its amplitudes, which are the same whenever it is asked. */
  synchronized AmplitudeSearch.Source amplitudeSource(Supplier<List<double[]>> ranges) {
    if (amplitudeSource == null) {
      Double stated = setup.detector().exposure().total();
      amplitudeSource =
          new AmplitudeSearch.Source(
              new RangeModel(setup, ranges.get()),
              stated == null || signalKgDays == null ? 1 : signalKgDays / stated);
    }
    return amplitudeSource;
  }

  DetectorModel model() {
    return model.get();
  }

  private RunWeights runWeights() {
    return new RunWeights(
        timeBins(),
        requireNonNull(setup.detector().exposure().liveTime()),
        Runs.of(setup.detector()),
        changes.get());
  }

  /** The days or phases of the detector's live time, which must be known. */
  TimeBins timeBins() {
    return timeBins.get();
  }
}
