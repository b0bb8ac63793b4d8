package org.wimpscope.engine.model;

import java.util.List;
import java.util.function.Function;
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
   * @param readout with all that, and with its share of the exposure
   */
  record Part(Readout bare, double threshold, double size, Lazy<Readout> readout) {}

  List<Readout> readouts() {
    return parts.stream().map(part -> part.readout.get()).toList();
  }

  /** The sum of something that each part records, by row and cell. */
  double[][] sum(Function<Readout, double[][]> recorded) {
    return readouts().stream().map(recorded).reduce((a, b) -> Ragged.mix(1, a, 1, b)).orElseThrow();
  }
}
