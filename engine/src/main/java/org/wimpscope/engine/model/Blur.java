package org.wimpscope.engine.model;

import org.apache.commons.numbers.gamma.Erf;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;

/** The resolution: spreads thin slices of energy, within and around the range, over the cells. */
final class Blur {
  /** The resolution is followed out to this many σ. */
  private static final double REACH = 6;

  /** Slices added on each side of the range, for recoils that the resolution moves into it. */
  private static final int MARGIN = 256;

  private final Cells cells;
  private final double sigma;

  /** Of the slices, in keV: the energies after quenching and before the resolution. */
  final double[] edges;

  Blur(Detector detector) {
    cells = Cells.of(detector);
    sigma = detector.response().resolution();
    int margin = sigma > 0 ? MARGIN : 0;
    double bottom = Math.max(0, detector.low() - REACH * sigma);
    edges =
        Vectors.tabulate(
            Cells.COUNT + 2 * margin + 1,
            i -> {
              int inside = i - margin;
              if (inside < 0) {
                return bottom + (cells.energy(0) - bottom) * i / margin;
              }
              return inside <= Cells.COUNT
                  ? cells.energy(inside)
                  : detector.high() + REACH * sigma * (inside - Cells.COUNT) / margin;
            });
  }

  /** From some spectra by slice to the same by cell. */
  double[][] apply(double[][] spectra) {
    if (sigma == 0) {
      return spectra;
    }
    double[][] blurred = new double[spectra.length][Cells.COUNT];
    double[] shares = new double[Cells.COUNT];
    double unit = 1 / (sigma * Math.sqrt(2));
    for (int slice = 0; slice + 1 < edges.length; slice++) {
      double energy = (edges[slice] + edges[slice + 1]) / 2;
      int from = (int) cells.position(Math.max(0, energy - REACH * sigma));
      int to = (int) Math.ceil(cells.position(energy + REACH * sigma));
      double below = Erf.value((cells.energy(from) - energy) * unit);
      for (int cell = from; cell < to; cell++) {
        double next = Erf.value((cells.energy(cell + 1) - energy) * unit);
        shares[cell] = Math.max(0, next - below) / 2;
        below = next;
      }
      for (int i = 0; i < spectra.length; i++) {
        double rate = spectra[i][slice];
        double[] into = blurred[i];
        for (int cell = from; cell < to; cell++) {
          into[cell] += rate * shares[cell];
        }
      }
    }
    return blurred;
  }
}
