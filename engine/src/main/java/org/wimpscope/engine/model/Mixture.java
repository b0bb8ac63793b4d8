package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Ragged;

/** How a detector records over all its runs: a part for each of their configurations. */
record Mixture(List<Part> parts) {
  /**
   * One configuration, at some values of the nuisance parameters.
   *
   * @param bare without its runs' triggers, and for all the exposure
   * @param threshold the factor on the energies of those triggers' efficiencies
   * @param size a factor on its signal that the other configurations lack
   * @param kept by cell, the share of the bare signal that counts; null without runs
   * @param readout with all that, and with its share of the exposure
   */
  record Part(
      Readout bare,
      double threshold,
      double size,
      @Nullable Lazy<double[]> kept,
      Lazy<Readout> readout) {
    Part(Readout bare, double threshold, double size, @Nullable Lazy<double[]> kept) {
      this(
          bare,
          threshold,
          size,
          kept,
          new Lazy<>(() -> kept == null ? bare : new Readout(bare, kept.get())));
    }

    double[][] keptOf(double[][] spectra) {
      return kept == null
          ? spectra
          : Arrays.stream(spectra)
              .map(each -> MathArrays.ebeMultiply(each, kept.get()))
              .toArray(double[][]::new);
    }
  }

  List<Readout> readouts() {
    return parts.stream().map(part -> part.readout.get()).toList();
  }

  /**
   * The sum of something that each part records, by row and cell. The function is given the bare
   * readouts.
   */
  double[][] sum(Function<Readout, double[][]> recorded) {
    return parts.stream()
        .map(part -> part.keptOf(recorded.apply(part.bare)))
        .reduce((a, b) -> Ragged.mix(1, a, 1, b))
        .orElseThrow();
  }
}
