package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;

/**
 * Some detectors' spectra, binned for one fit.
 *
 * @param share of the events and the exposures that it takes; below 1, errors are larger than need
 *     be
 * @param scaled the detectors whose signals have a free scale, in order
 */
record Problem(Fineness fineness, double share, List<BinnedSpectrum> detectors, int[] scaled) {
  /**
   * Below this relative uncertainty × √N, its constraint outweighs any zigzag of the halo; by
   * trial.
   */
  private static final double SMOOTHED_FROM = 5;

  /** With rates the exposures tie the detectors together; else each but the largest has a scale. */
  static Problem of(
      List<RecordedSpectrum> spectra, Fineness fineness, double share, boolean withRates) {
    List<BinnedSpectrum> all =
        spectra.stream()
            .map(each -> new BinnedSpectrum(each, fineness, share, spectra.size()))
            .toList();
    int largest =
        all.indexOf(Collections.max(all, Comparator.comparingDouble(each -> each.signalBound)));
    return new Problem(
        fineness,
        share,
        all,
        IntStream.range(0, all.size()).filter(k -> !withRates && k != largest).toArray());
  }

  /** As finely as the events need. Beyond what the finest splines serve, only a share is taken. */
  static Problem whole(List<RecordedSpectrum> spectra, boolean withRates) {
    return whole(spectra, withRates, 1);
  }

  /** The same, as finely as for some times as many events. */
  static Problem whole(List<RecordedSpectrum> spectra, boolean withRates, double factor) {
    double events = spectra.stream().mapToDouble(RecordedSpectrum::effectiveEvents).sum();
    Fineness fineness = Fineness.forEvents(factor * events);
    return of(spectra, fineness, Math.min(1, fineness.events() / events), withRates);
  }

  boolean isScaled(int detector) {
    return Arrays.binarySearch(scaled, detector) >= 0;
  }

  boolean hasUncertainShape() {
    return detectors.stream().anyMatch(each -> !each.distortions().parameters().isEmpty());
  }

  /** True if an uncertain shape is large enough that its slopes need a smoothed halo. */
  boolean needsSmoothing() {
    double largest =
        detectors.stream()
            .map(BinnedSpectrum::distortions)
            .flatMapToDouble(
                each -> IntStream.range(0, each.parameters().size()).mapToDouble(each::size))
            .max()
            .orElse(0);
    return largest * Math.sqrt(effectiveEvents()) > SMOOTHED_FROM;
  }

  double[][] counts() {
    return detectors.stream().map(each -> each.counts).toArray(double[][]::new);
  }

  double events() {
    return sum(each -> Vectors.sum(each.counts));
  }

  int bins() {
    return (int) sum(each -> each.counts.length);
  }

  double effectiveEvents() {
    return sum(each -> each.effectiveEvents);
  }

  double signalBound() {
    return sum(each -> each.signalBound);
  }

  private double sum(ToDoubleFunction<BinnedSpectrum> term) {
    double sum = 0;
    for (BinnedSpectrum each : detectors) {
      sum += term.applyAsDouble(each);
    }
    return sum;
  }
}
