package org.wimpscope.engine.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.numbers.gamma.Erf;
import org.wimpscope.engine.detector.Resolution;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Lagrange;
import org.wimpscope.engine.math.Vectors;

/** The resolution: spreads thin slices of energy, within and around the range, over the cells. */
final class Blur {
  /** The resolution is followed out to this many σ. */
  private static final double REACH = 6;

  /** Slices added on each side of the range, for recoils that the resolution moves into it. */
  private static final int MARGIN = 256;

  /** A σ that grows in proportion to the energy could reach the range from any energy. */
  private static final double MAX_STRETCH = 5;

  /** Nodes lie at most this many σ apart, and a polynomial goes through so many: exact to 10⁻⁸. */
  private static final double NODE_STEP = 1.0 / 8;

  private static final int ORDER = 8;

  private final Mesh mesh;
  private final Resolution resolution;

  /** The number of slices below the first cell. */
  final int margin;

  /** Of the slices, in keV: the energies after quenching and before the resolution. */
  final double[] edges;

  /** The shares of one energy in the cells [from, to), at their places among all cells. */
  record Spread(int from, int to, double[] shares) {}

  /** The same without the empty places. */
  private record Row(int from, double[] shares) {}

  /**
   * The spread changes smoothly with the energy, so only some slices are spread.
   *
   * @param rows by node, over the cells
   * @param weights by slice, over the nodes
   */
  private record Nodes(List<Row> rows, List<Row> weights) {
    double[] gather(double[] bySlice) {
      double[] sums = new double[rows.size()];
      for (int slice = 0; slice < bySlice.length; slice++) {
        Row own = weights.get(slice);
        for (int i = 0; bySlice[slice] != 0 && i < own.shares.length; i++) {
          sums[own.from + i] += bySlice[slice] * own.shares[i];
        }
      }
      return sums;
    }
  }

  private final Droppable<Nodes> nodes = new Droppable<>(this::findNodes);

  Blur(Mesh mesh, Resolution resolution) {
    this.mesh = mesh;
    this.resolution = resolution;
    margin = resolution.isSharp() ? 0 : MARGIN;
    double low = mesh.edge(0);
    double high = mesh.edge(mesh.size());
    double bottom = bottom(low);
    double reach = REACH * sigma(high);
    for (int i = 0; i < 8; i++) {
      reach = Math.max(reach, Math.min(MAX_STRETCH * high, REACH * sigma(high + reach)));
    }
    edges = new double[mesh.size() + 2 * margin + 1];
    Arrays.setAll(edges, i -> mesh.edge(Math.max(0, Math.min(mesh.size(), i - margin))));
    for (int i = 0; i < margin; i++) {
      edges[i] = bottom + (mesh.edge(0) - bottom) * i / margin;
      edges[margin + mesh.size() + 1 + i] = high + reach * (i + 1) / margin;
    }
  }

  /** Another resolution on the same slices. */
  Blur(Blur stated, Resolution resolution) {
    mesh = stated.mesh;
    margin = stated.margin;
    edges = stated.edges;
    this.resolution = resolution;
  }

  private double bottom(double low) {
    return Math.max(
        0, low - REACH * Math.max(sigma(low), sigma(Math.max(0, low - REACH * sigma(low)))));
  }

  /** 3 σ below a threshold, but at least half of it: no Gaussian can be trusted further. */
  double lowestLifted(double threshold) {
    return (threshold + bottom(threshold)) / 2;
  }

  double sigma(double energy) {
    return resolution.sigma(energy);
  }

  /** Fills a part of an array of all cells. */
  Spread spread(double energy, double[] shares) {
    // A table may give 0, which this width stands in for.
    double sigma = Math.max(sigma(energy), 1e-12 * mesh.edge(mesh.size()));
    double unit = 1 / (sigma * Math.sqrt(2));
    int from = Math.max(0, mesh.edgesUpTo(energy - REACH * sigma) - 1);
    int to = Math.min(mesh.size(), mesh.edgesUpTo(energy + REACH * sigma));
    double below = Erf.value((mesh.edge(from) - energy) * unit);
    for (int cell = from; cell < to; cell++) {
      double next = Erf.value((mesh.edge(cell + 1) - energy) * unit);
      shares[cell] = Math.max(0, next - below) / 2;
      below = next;
    }
    return new Spread(from, to, shares);
  }

  /** The same for the slices [first, end) together, in pieces of at most some σ. */
  Spread spread(int first, int end, double piece, double[] shares) {
    double width = edges[end] - edges[first];
    if (margin == 0) {
      Arrays.setAll(shares, cell -> cell >= first && cell < end ? mesh.width(cell) / width : 0);
      return new Spread(first, end, shares);
    }
    int pieces =
        (int) Math.max(1, Math.min(end - first, Math.ceil(width / (piece * sigma(edges[first])))));
    double[] own = new double[mesh.size()];
    Arrays.fill(shares, 0);
    int from = mesh.size();
    int to = 0;
    for (int i = 0; i < pieces; i++) {
      Spread spread = spread(edges[first] + width * (i + 0.5) / pieces, own);
      Vectors.addScaled(shares, 1.0 / pieces, own, spread.from, spread.to);
      from = Math.min(from, spread.from);
      to = Math.max(to, spread.to);
    }
    return new Spread(from, to, shares);
  }

  /** From some spectra by slice to the same by cell. */
  double[][] apply(double[][] spectra) {
    if (margin == 0) {
      return spectra;
    }
    double[][] blurred = new double[spectra.length][mesh.size()];
    Nodes all = nodes.get();
    double[][] atNodes = Arrays.stream(spectra).map(all::gather).toArray(double[][]::new);
    double[] shares = new double[mesh.size()];
    for (int node = 0; node < all.rows.size(); node++) {
      Row row = all.rows.get(node);
      // The compiler vectorises the sum only if both arrays have the same index.
      System.arraycopy(row.shares, 0, shares, row.from, row.shares.length);
      for (int i = 0; i < spectra.length; i++) {
        if (atNodes[i][node] != 0) {
          Vectors.addScaled(
              blurred[i], atNodes[i][node], shares, row.from, row.from + row.shares.length);
        }
      }
    }
    // Where a spectrum ends, the polynomials' far tails may dip below 0.
    for (double[] cells : blurred) {
      for (int cell = 0; cell < cells.length; cell++) {
        cells[cell] = Math.max(0, cells[cell]);
      }
    }
    return blurred;
  }

  private Nodes findNodes() {
    double[] middles =
        Vectors.tabulate(edges.length - 1, slice -> (edges[slice] + edges[slice + 1]) / 2);
    DoubleStream.Builder chosen = DoubleStream.builder();
    for (int slice = 0, last = 0; slice < middles.length; slice++) {
      if (slice == 0
          || slice + 1 == middles.length
          || middles[slice + 1] - middles[last]
              > NODE_STEP * Math.min(sigma(middles[last]), sigma(middles[slice]))) {
        chosen.add(middles[slice]);
        last = slice;
      }
    }
    double[] energies = chosen.build().distinct().toArray();
    double[] shares = new double[mesh.size()];
    List<Row> rows = new ArrayList<>();
    for (double energy : energies) {
      Spread spread = spread(energy, shares);
      rows.add(new Row(spread.from, Arrays.copyOfRange(shares, spread.from, spread.to)));
    }
    return new Nodes(
        rows, Arrays.stream(middles).mapToObj(middle -> lagrange(energies, middle)).toList());
  }

  /** The weights of the nearest nodes in the polynomial through them. */
  private static Row lagrange(double[] nodes, double energy) {
    int found = Arrays.binarySearch(nodes, energy);
    if (found >= 0) {
      return new Row(found, new double[] {1});
    }
    int order = Math.min(ORDER, nodes.length);
    int from = Math.max(0, Math.min(nodes.length - order, -found - 1 - order / 2));
    return new Row(
        from,
        Vectors.tabulate(order, i -> Lagrange.weight(nodes, from, from + order, from + i, energy)));
  }
}
