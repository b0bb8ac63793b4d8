package org.wimpscope.engine.model;

import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;

/** The known cells of a detector, joined into bins that resolve a signal of any mass. */
public final class Bins {
  /** A bin spans one knot's spacing at this speed in km/s, and less at lower ones. */
  private static final double TYPICAL_TOP_SPEED = 700;

  /** From a threshold of 0, bins stop narrowing at this share of the range in √E. */
  private static final double FINEST_SHARE = 1.0 / 40;

  private final Fineness fineness;
  private final Mesh mesh;

  /** The first cell of each bin, and the end of the last. */
  final int[] starts;

  /** By component of the background: its template in these bins, and its stated share in them. */
  record Component(Template template, double share) {}

  final Lazy<List<Component>> backgrounds;

  public Bins(DetectorModel model, Fineness fineness) {
    this(model, fineness, null);
  }

  /** The bins are chosen unless their first cells are given. */
  Bins(DetectorModel model, Fineness fineness, int @Nullable [] given) {
    this.fineness = fineness;
    mesh = model.readout.mesh();
    starts = given != null ? given : choose(model);
    backgrounds =
        new Lazy<>(
            () ->
                IntStream.range(0, model.backgrounds().components().size())
                    .mapToObj(
                        c ->
                            new Component(
                                BackgroundTemplate.of(model, c, this),
                                Vectors.sum(sum(model.backgrounds().shape(c, 0)))))
                    .toList());
  }

  /** The width in √E that resolves the splines at any mass. */
  double step(double root) {
    return fineness.spacing()
        / TYPICAL_TOP_SPEED
        * Math.max(root, Math.max(mesh.cells.rootLow() / 2, FINEST_SHARE * mesh.cells.rootHigh()));
  }

  /** A narrow range still gets enough bins to show a shape; half a σ is as fine as blur allows. */
  private int[] choose(DetectorModel model) {
    DetectorModel.CellRange known = model.known();
    double cellWidth = (mesh.cells.rootHigh() - mesh.cells.rootLow()) / mesh.size();
    IntStream.Builder edges = IntStream.builder();
    for (int cell = known.from(); cell < known.to(); ) {
      edges.add(cell);
      double energy = mesh.edge(cell);
      double width =
          Math.max(
              step(Math.sqrt(energy)),
              Math.sqrt(energy + model.readout.blur().sigma(energy) / 2) - Math.sqrt(energy));
      double count = Math.min(width / cellWidth, known.size() / 16.0);
      for (Background each : model.backgrounds().components()) {
        if (each.shape() instanceof Background.Line line) {
          double sigma = model.readout.blur().sigma(line.energy());
          count =
              Math.min(
                  count, Math.max(sigma, Math.abs(line.energy() - energy) / 3) / mesh.width(cell));
        }
      }
      cell = model.cutFrom(cell + (int) Math.max(1, Math.round(count)));
    }
    return edges.add(known.to()).build().toArray();
  }

  public int size() {
    return starts.length - 1;
  }

  /** The recorded energy in keV at which a bin starts. */
  public double edge(int bin) {
    return mesh.edge(starts[bin]);
  }

  /** From values by cell to their sums by bin. */
  public double[] sum(double[] byCell) {
    double[] sums = new double[size()];
    for (int bin = 0; bin < sums.length; bin++) {
      for (int cell = starts[bin]; cell < starts[bin + 1]; cell++) {
        sums[bin] += byCell[cell];
      }
    }
    return sums;
  }
}
