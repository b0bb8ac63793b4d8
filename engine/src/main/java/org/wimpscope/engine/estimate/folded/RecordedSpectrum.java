package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Nuisance;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.summary.Setup;

/**
 * One detector's counts in its cells, with its model.
 *
 * @param kgDays turns background rates into events; null if unknown
 * @param signalKgDays the same for the signal. It differs only in a simulation of a set number of
 *     events.
 */
public record RecordedSpectrum(
    DetectorModel model,
    double[] cells,
    @Nullable Double kgDays,
    @Nullable Double signalKgDays,
    Interaction interaction) {
  public static final String READY_SIGNALS =
      "a `signal` that is given as spectra or templates holds its own halo; only the built-in WIMP"
          + " is free of one";

  /** Under the interaction of the model's setup. */
  public RecordedSpectrum(
      DetectorModel model, double[] cells, @Nullable Double kgDays, @Nullable Double signalKgDays) {
    this(model, cells, kgDays, signalKgDays, model.setup().interaction());
  }

  /** Unavailable if the detector's description does not allow a fit of a free halo. */
  public static Outcome<RecordedSpectrum> of(
      DetectorModel model, double[] cells, @Nullable Double kgDays) {
    return model.setup().detector().response().signalMasses().isEmpty()
        ? described(model, cells, kgDays)
        : Outcome.unavailable(READY_SIGNALS);
  }

  /**
   * Why these detectors' kind of signal allows no fit of the mass or the couplings in a free halo.
   */
  public static Optional<String> whyNoMass(List<Setup> setups) {
    List<Setup> builtIn =
        setups.stream()
            .filter(
                each ->
                    each.detector().response().signalMasses().isEmpty()
                        && !each.detector().isControlRegion())
            .toList();
    return builtIn.isEmpty()
        ? setups.stream().findAny().map(any -> READY_SIGNALS)
        : Optional.ofNullable(builtIn.get(0).interaction().migdal())
            .map(
                any ->
                    "through Migdal's effect, a heavier WIMP in a slower halo gives the same"
                        + " spectra; set wimp_mass to measure η̃, or see the regions in the chosen"
                        + " halo");
  }

  /** The same whatever the signal. */
  public static Outcome<RecordedSpectrum> described(
      DetectorModel model, double[] cells, @Nullable Double kgDays) {
    if (model.setup().detector().response().needsExposure() && kgDays == null) {
      return Outcome.unavailable(RecoilSpectrum.NO_EXPOSURE);
    }
    return model.known().size() == 0
        ? Outcome.unavailable(RecoilSpectrum.NO_TABLES)
        : Outcome.of(new RecordedSpectrum(model, cells, kgDays, kgDays));
  }

  public RecordedSpectrum withSignalKgDays(@Nullable Double changed) {
    return new RecordedSpectrum(model, cells, kgDays, changed, interaction);
  }

  /** The same events, to be fitted under another interaction. */
  static List<RecordedSpectrum> assuming(List<RecordedSpectrum> spectra, Interaction other) {
    return spectra.stream()
        .map(
            each ->
                new RecordedSpectrum(each.model, each.cells, each.kgDays, each.signalKgDays, other))
        .toList();
  }

  /** The nuclides that feel the interaction. */
  Set<Nuclide> nuclides() {
    return detector().target().components().stream()
        .map(Target.Component::nuclide)
        .filter(each -> interaction.enhancement(each) > 0 && !detector().isControlRegion())
        .collect(Collectors.toSet());
  }

  /** How many different targets have events and feel the interaction. */
  static long targets(List<RecordedSpectrum> spectra) {
    return spectra.stream()
        .filter(each -> each.events() > 0)
        .map(RecordedSpectrum::nuclides)
        .filter(each -> !each.isEmpty())
        .distinct()
        .count();
  }

  public Detector detector() {
    return model.setup().detector();
  }

  /**
   * False if it has no events, unless it is a control region: that then says its background is
   * small.
   */
  public boolean bearsOnShapes() {
    return events() > 0 || detector().isControlRegion();
  }

  public double events() {
    return Vectors.sum(cells);
  }

  /** The events beyond the stated backgrounds; none if the size of a finite sample is free. */
  double aboveBackground() {
    return model.backgrounds().components().stream()
            .anyMatch(each -> each.hasFreeSize() && each.errors() != null)
        ? 0
        : events() - Vectors.sum(model.backgrounds().expected(requireNonNullElse(kgDays, 0.0)));
  }

  /**
   * About how many events without background the signal may be worth: s²/n, with s on the high
   * side.
   */
  double effectiveEvents() {
    double events = events();
    double signal = events;
    double variance = 0;
    List<Background> components = model.backgrounds().components();
    for (int c = 0; c < components.size(); c++) {
      if (!components.get(c).hasFreeSize()) {
        double stated = model.backgrounds().events(c, requireNonNullElse(kgDays, 0.0));
        signal -= stated;
        for (Nuisance each : components.get(c).ofSize()) {
          variance += Math.pow(stated * each.size(), 2);
        }
      }
    }
    return events > 0 && !detector().isControlRegion()
        ? Math.min(events, 1 + Math.pow(Math.max(0, signal) + Math.sqrt(variance), 2) / events)
        : 0;
  }
}
