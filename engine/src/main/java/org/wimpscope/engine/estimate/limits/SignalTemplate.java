package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.ScaleShifts;

/**
 * What one detector would record of a {@link Hypothesis} at unit strength.
 *
 * @param cells the events by shift of the energy scale and by cell
 */
record SignalTemplate(SearchedDetector detector, double[][] cells) {
  Uncertainty uncertainty() {
    return detector.detector().response().uncertainty();
  }

  double[] at(double shift) {
    return shift == 0
        ? cells[cells.length / 2]
        : new ScaleShifts(uncertainty().energyScale()).interpolate(cells, shift);
  }

  boolean hasSignal() {
    return Vectors.sum(at(0)) > 0;
  }

  /** As a {@link Channel} holds it. */
  double[][] binned() {
    return Arrays.stream(cells)
        .map(each -> Channel.withSum(detector.bin(each)))
        .toArray(double[][]::new);
  }
}
