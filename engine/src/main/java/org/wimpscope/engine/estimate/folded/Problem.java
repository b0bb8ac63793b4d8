package org.wimpscope.engine.estimate.folded;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;

/**
 * Some detectors' spectra, binned for one fit.
 *
 * @param share of the events and the exposures that it takes; below 1, errors are larger than need
 *     be
 */
record Problem(Fineness fineness, double share, List<Block> blocks) {
  /** With rates the exposures tie the detectors together; else each but the largest has a scale. */
  static Problem of(
      List<RecordedSpectrum> spectra, Fineness fineness, double share, boolean withRates) {
    List<Block> tied =
        spectra.stream().map(each -> new Block(each, fineness, share, false)).toList();
    Block largest = Collections.max(tied, Comparator.comparingDouble(block -> block.signalBound));
    return new Problem(
        fineness,
        share,
        tied.stream()
            .map(
                block ->
                    withRates || block.equals(largest)
                        ? block
                        : new Block(block.spectrum, fineness, share, true))
            .toList());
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

  double events() {
    return blocks.stream().mapToDouble(block -> Vectors.sum(block.counts)).sum();
  }

  int bins() {
    return blocks.stream().mapToInt(block -> block.counts.length).sum();
  }

  double effectiveEvents() {
    return blocks.stream().mapToDouble(block -> block.effectiveEvents).sum();
  }

  double signalBound() {
    return blocks.stream().mapToDouble(block -> block.signalBound).sum();
  }
}
