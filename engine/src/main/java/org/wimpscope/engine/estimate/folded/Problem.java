package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Kinematics;
import org.wimpscope.engine.physics.Target;

/**
 * Some detectors' spectra, binned for one fit. They are sorted by name, so that no result depends
 * on their order in the study.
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
            .sorted(Comparator.comparing(each -> each.detector().name()))
            .map(each -> new BinnedSpectrum(each, fineness, share, spectra.size()))
            .toList();
    int largest =
        all.indexOf(Collections.max(all, Comparator.comparingDouble(each -> each.signalBound)));
    return new Problem(
        fineness,
        share,
        all,
        IntStream.range(0, all.size())
            .filter(
                k ->
                    !withRates && k != largest && !all.get(k).spectrum.detector().isControlRegion())
            .toArray());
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

  /** True if an uncertain shape is large enough that its slopes need a smoothed halo. */
  boolean needsSmoothing() {
    double largest =
        detectors.stream()
            .map(BinnedSpectrum::systematics)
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

  /** ∂ ln α / ∂ ln m, as a mean over the nuclei that is weighted roughly by their signals. */
  double alphaSlope(double mass) {
    double weights = 0;
    double sum = 0;
    for (BinnedSpectrum detector : detectors) {
      List<Target.Component> nuclei = detector.spectrum.detector().target().components();
      double[] strengths =
          nuclei.stream()
              .mapToDouble(
                  each ->
                      each.massFraction()
                          * detector.spectrum.interaction().enhancement(each.nuclide()))
              .toArray();
      for (int i = 0; i < strengths.length; i++) {
        double weight =
            strengths[i] > 0 ? detector.signalBound * strengths[i] / Vectors.sum(strengths) : 0;
        weights += weight;
        sum += weight * Kinematics.alphaSlope(mass, nuclei.get(i).nuclide().mass());
      }
    }
    return weights > 0 ? sum / weights : 0;
  }
}
