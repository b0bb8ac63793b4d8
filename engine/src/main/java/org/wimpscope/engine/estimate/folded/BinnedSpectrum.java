package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.BinnedModel;
import org.wimpscope.engine.model.DetectorChannel;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.model.ShapeSystematics;

/** One detector in a folded fit: its counts in bins, and its part of the likelihood. */
final class BinnedSpectrum {
  final RecordedSpectrum spectrum;
  final BinnedModel model;
  final DetectorChannel channel;
  final double[] counts;

  /** The most events that may be signal. */
  final double signalBound;

  /** About how many events without background would tell as much as its signal. */
  final double effectiveEvents;

  /** The logarithm of a factor on its signal, for fits in which only the shape counts. */
  final Parameter logScale;

  private final double kgDays;

  /** Takes a share of the events and of the exposure, as one of so many detectors. */
  BinnedSpectrum(RecordedSpectrum spectrum, Fineness fineness, double share, int detectors) {
    this.spectrum = spectrum;
    model =
        spectrum
            .model()
            .binned(fineness, spectrum.aboveBackground())
            .assuming(spectrum.interaction());
    counts = Vectors.times(model.bins().sum(spectrum.cells()), share);
    boolean isControl = spectrum.detector().isControlRegion();
    kgDays = isControl ? 0 : share * requireNonNullElse(spectrum.signalKgDays(), 1.0);
    logScale = Parameter.free(spectrum.detector().name() + ".scale", 0, Double.NEGATIVE_INFINITY);
    channel =
        new DetectorChannel(
            spectrum.model(),
            model.bins(),
            requireNonNullElse(spectrum.kgDays(), 0.0),
            share,
            DetectorChannel.BACKGROUND_FLOOR / detectors);
    double events = Vectors.sum(counts);
    double signal = events;
    for (int c = 0; c < channel.backgrounds().size(); c++) {
      Sample background = channel.backgrounds().get(c);
      double variance = 0;
      for (Sample.Factor factor : background.factors()) {
        variance += Math.pow(factor.slope() * factor.parameter().error(), 2);
      }
      signal -= background.size() * channel.share(c) * Math.max(0, 1 - 2 * Math.sqrt(variance));
    }
    signalBound = isControl ? 0 : Math.max(signal, Math.min(events, 3 * Math.sqrt(events)));
    effectiveEvents = share * spectrum.effectiveEvents();
  }

  ShapeSystematics systematics() {
    return ShapeSystematics.of(spectrum.model());
  }

  /** The parameters that move or widen one of its lines. */
  Stream<Parameter> ofLines() {
    return IntStream.range(0, channel.backgrounds().size())
        .filter(spectrum.model().backgrounds()::isLine)
        .boxed()
        .flatMap(c -> channel.backgrounds().get(c).template().parameters().stream());
  }

  /** Without the channel's factors. */
  Sample signal(HaloTemplate template, boolean hasFreeScale) {
    return new Sample(
        kgDays,
        hasFreeScale ? List.of(new Sample.Factor(logScale, 0, 1, true)) : List.of(),
        template);
  }
}
