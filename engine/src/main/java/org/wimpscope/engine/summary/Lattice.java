package org.wimpscope.engine.summary;

import java.util.List;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/**
 * The values that energies were rounded to, in keV. Each stands for the energies half way to its
 * neighbours, so such events are a histogram.
 *
 * @param energies against an index that is whole at each value
 * @param indices its inverse
 */
public record Lattice(Curve energies, Curve indices) {
  /** A value this near to a cell's edge, relatively, may lie on either side: it may be a float. */
  static final double TIE = 2e-7;

  static Lattice through(double[] indices, double[] energies) {
    return new Lattice(new Curve(indices, energies), new Curve(energies, indices));
  }

  static Lattice even(double step, double offset) {
    return through(new double[] {0, 1e6}, new double[] {offset, offset + 1e6 * step});
  }

  /** Of so many significant digits in some base, from 10⁻⁶ keV up. */
  static Lattice digits(int base, int digits) {
    int lowest = (int) Math.floor(Math.log(1e-6) / Math.log(base));
    return through(
        Vectors.tabulate(2 * (1 - lowest), i -> i * (base - 1) * Math.pow(base, digits - 1)),
        Vectors.tabulate(2 * (1 - lowest), i -> Math.pow(base, lowest + i)));
  }

  /** The multiples of a detector's step; null if it has none. */
  public static @Nullable Lattice stated(Detector detector) {
    double step = detector.response().energyStep();
    return step > 0 ? even(step, 0) : null;
  }

  /** The {@link #edges} of that; without a step, those of its kind of data. */
  public static List<Double> statedEdges(Detector detector) {
    Lattice stated = stated(detector);
    return stated == null ? detector.response().kind().edges() : stated.edges(Cells.of(detector));
  }

  public double stepAt(double energy) {
    double index = firstFrom(energy);
    return energies.extended(index + 1) - energies.extended(index);
  }

  /** The index of the first value at or above an energy. */
  double firstFrom(double energy) {
    return Math.ceil(indices.extended(energy * (1 - TIE)) - 1e-9);
  }

  /** The least energy that is rounded to a value at or above some energy. */
  public double startFrom(double energy) {
    return energies.extended(firstFrom(energy) - 0.5);
  }

  /**
   * Those of the finest bins that some cells tell apart. A value that stands for energies on both
   * sides of an end of the range gets none: the file may have been cut there before it was rounded.
   */
  public List<Double> edges(Cells cells) {
    DoubleStream.Builder boundaries = DoubleStream.builder();
    double last = Double.NEGATIVE_INFINITY;
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      double first = firstFrom(cells.energy(cell));
      double next = firstFrom(cells.energy(cell + 1) * (1 + 2 * TIE));
      if (next > first && first >= last) {
        boundaries.add(first - 0.5);
      }
      last = next > first ? next : last;
    }
    double low = cells.energy(0);
    double high = cells.energy(Cells.COUNT);
    return boundaries
        .add(last - 0.5)
        .build()
        .map(energies::extended)
        .filter(edge -> edge > low - 1e-12 * high && edge < high * (1 + 1e-12))
        .mapToObj(edge -> Math.max(low, Math.min(high, edge)))
        .toList();
  }

  /** One that a cell's events have; the nearest if the cell holds none. */
  public double valueOf(Cells cells, int cell) {
    double first = firstFrom(cells.energy(cell));
    return energies.extended(
        first < firstFrom(cells.energy(cell + 1))
            ? first
            : Math.rint(indices.extended(cells.energy(cell + 0.5))));
  }

  /** The mean counts of some cells if their events are rounded. */
  public double[] rounded(Cells cells, double[] means) {
    double[] below = Vectors.cumulative(means);
    double[] ends =
        Vectors.tabulate(
            Cells.COUNT + 1,
            cell ->
                Vectors.interpolate(
                    below, cells.position(Math.max(0, startFrom(cells.energy(cell))))));
    return Vectors.tabulate(Cells.COUNT, cell -> ends[cell + 1] - ends[cell]);
  }

  /** How many others have an event's value, on average. */
  public double ties(Cells cells, double[] counts) {
    double pairs = 0;
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      double values = firstFrom(cells.energy(cell + 1)) - firstFrom(cells.energy(cell));
      pairs += counts[cell] * (counts[cell] - 1) / Math.max(1, values);
    }
    return pairs / Math.max(1, Vectors.sum(counts));
  }
}
