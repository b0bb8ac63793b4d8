package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.math.Vectors;

/**
 * How the events in some ranges of energy would change with the detector's gain, turn-on and
 * resolution. The measured spectrum and the stated efficiency say that, without a background model.
 */
public final class MeasuredSpectrum {
  /** Of the narrower range beside an edge: the width of the two windows that measure it there. */
  private static final double WINDOW = 0.25;

  /** From one window to the next, the spectrum is taken to change by at most e to this power. */
  private static final double STEEPEST = 3;

  final Mesh mesh;
  final double[] edges;

  /** By cell: the events over the mean efficiency. */
  final double[] beforeEfficiency;

  private final double[] cells;
  private final double[] kept;

  /** By edge: the events per keV, and the slope of their logarithm before the efficiency. */
  private final double[] densities;

  private final double[] slopes;

  /** From the events in a model's cells, for ranges with some edges in keV. */
  public MeasuredSpectrum(DetectorModel model, double[] cells, double[] edges) {
    mesh = model.readout.mesh();
    this.cells = cells;
    this.edges = edges;
    kept = Vectors.tabulate(cells.length, model::efficiency);
    beforeEfficiency =
        Vectors.tabulate(cells.length, cell -> kept[cell] > 0 ? cells[cell] / kept[cell] : 0);
    densities = new double[edges.length];
    slopes = new double[edges.length];
    double[] keptKev = Vectors.tabulate(cells.length, cell -> kept[cell] * mesh.width(cell));
    IntStream.range(0, edges.length).forEach(edge -> measure(edge, keptKev));
  }

  /** By an exponential through two windows, which lie beside each other within the range. */
  private void measure(int edge, double[] keptKev) {
    int last = edges.length - 1;
    double width =
        WINDOW
            * Math.min(
                edge > 0 ? edges[edge] - edges[edge - 1] : Double.MAX_VALUE,
                edge < last ? edges[edge + 1] - edges[edge] : Double.MAX_VALUE);
    double middle = Math.max(edges[0] + width, Math.min(edges[last] - width, edges[edge]));
    double[] levels =
        DoubleStream.of(middle - width, middle)
            .map(
                from ->
                    (mesh.between(cells, from, from + width) + 0.5)
                        / mesh.between(keptKev, from, from + width))
            .filter(level -> level > 0 && Double.isFinite(level))
            .toArray();
    if (levels.length > 0) {
      double rise =
          Math.max(-STEEPEST, Math.min(STEEPEST, Math.log(levels[levels.length - 1] / levels[0])));
      slopes[edge] = rise / width;
      densities[edge] =
          kept[mesh.cellOf(edges[edge])]
              * levels[levels.length - 1]
              * Math.exp(slopes[edge] * (edges[edge] - middle))
              * (rise == 0 ? 1 : rise / Math.expm1(rise));
    }
  }

  /** In the ranges [from, to). */
  public double events(int from, int to) {
    return mesh.between(cells, edges[from], edges[to]);
  }

  /** Their change for each share by which all energies rise before the efficiency acts. */
  public double byGain(int from, int to) {
    return edges[from] * densities[from] - edges[to] * densities[to] - byStretch(from, to);
  }

  /** The same for the energies of the efficiency, as an uncertain threshold moves them. */
  public double byStretch(int from, int to) {
    return mesh.between(moved(kept, mesh::centre), edges[from], edges[to]);
  }

  /** The same for each keV by which the efficiency moves up. */
  public double byShift(int from, int to) {
    return mesh.between(moved(kept, cell -> 1), edges[from], edges[to]);
  }

  /** The mean keV at which the efficiency changes; 0 if it is level. */
  public double turnOn() {
    double[] changes = Arrays.stream(moved(kept, cell -> 1)).map(Math::abs).toArray();
    return Vectors.sum(changes) > 0
        ? Vectors.dot(changes, Vectors.tabulate(changes.length, mesh::centre))
            / Vectors.sum(changes)
        : 0;
  }

  /**
   * The change of the events in the ranges [from, to), for each share by which a resolution widens.
   */
  double byWidth(int from, int to, Resolution resolution) {
    IntToDoubleFunction flow =
        edge -> Math.pow(resolution.sigma(edges[edge]), 2) * slopes[edge] * densities[edge];
    return flow.applyAsDouble(to) - flow.applyAsDouble(from);
  }

  /** By cell: the change of the events if an efficiency moves up by some keV there. */
  double[] moved(double[] efficiency, IntToDoubleFunction kev) {
    return Vectors.tabulate(
        cells.length,
        cell ->
            cell == 0 || efficiency[cell] == efficiency[cell - 1]
                ? 0
                : beforeEfficiency[cell]
                    * (efficiency[cell - 1] - efficiency[cell])
                    / mesh.width(cell)
                    * kev.applyAsDouble(cell));
  }
}
