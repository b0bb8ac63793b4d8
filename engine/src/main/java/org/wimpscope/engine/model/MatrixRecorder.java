package org.wimpscope.engine.model;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.IntToDoubleFunction;
import org.wimpscope.engine.detector.CellTable;
import org.wimpscope.engine.detector.GridResponse;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/**
 * Records by the matrices that a study gives. Between two rows a matrix goes straight: in ln E if
 * its energies are spaced more evenly there, and else in E. Beyond its rows nothing is recorded.
 */
final class MatrixRecorder implements Recorder {
  private static final int SLICES = 2048;

  /** Slices are even in the logarithm of the energy plus this share of the highest. */
  private static final double OFFSET = 1e-3;

  private final GridResponse.Recording response;
  private final double[] edges;

  /** By matrix and slice: its place among the rows; NaN beyond them. */
  private final double[][] places;

  /** By matrix: the values of its parameters. */
  private final double[][] values;

  MatrixRecorder(GridResponse.Recording response) {
    this.response = response;
    double offset = OFFSET * response.high();
    double ratio = (response.high() + offset) / (response.low() + offset);
    edges =
        Vectors.tabulate(
            SLICES + 1,
            i ->
                Math.max(
                    0, (response.low() + offset) * Math.pow(ratio, (double) i / SLICES) - offset));
    places =
        response.matrices().stream()
            .map(each -> places(each.energies(), edges))
            .toArray(double[][]::new);
    values =
        response.tables().stream()
            .map(each -> new double[each.variations().size()])
            .toArray(double[][]::new);
  }

  /** At other values of its matrices' parameters, which it takes in turn. */
  MatrixRecorder(MatrixRecorder stated, PrimitiveIterator.OfDouble others) {
    response = stated.response;
    edges = stated.edges;
    places = stated.places;
    values =
        Arrays.stream(stated.values)
            .map(each -> Vectors.tabulate(each.length, i -> others.nextDouble()))
            .toArray(double[][]::new);
  }

  private static double[] places(double[] energies, double[] edges) {
    double[] logs = Arrays.stream(energies).map(Math::log).toArray();
    boolean isGeometric = energies[0] > 0 && unevenness(logs) < unevenness(energies);
    Curve rows =
        new Curve(isGeometric ? logs : energies, Vectors.tabulate(energies.length, row -> row));
    return Vectors.tabulate(
        edges.length - 1,
        slice -> {
          double energy = (edges[slice] + edges[slice + 1]) / 2;
          return energy < energies[0] || energy > energies[energies.length - 1]
              ? Double.NaN
              : rows.at(isGeometric ? Math.log(energy) : energy);
        });
  }

  /** 1 for even steps, and more for others. */
  private static double unevenness(double[] points) {
    double[] steps = Vectors.tabulate(points.length - 1, i -> points[i + 1] - points[i]);
    return steps.length * Vectors.dot(steps, steps) / Math.pow(Vectors.sum(steps), 2);
  }

  @Override
  public double[] edges() {
    return edges;
  }

  @Override
  public int groupOf(String element) {
    int matrix = 0;
    while (!element.equals(
        requireNonNullElse(response.matrices().get(matrix).element(), element))) {
      matrix++;
    }
    return matrix;
  }

  /** From the slices [from, to) of a spectrum to the rows of a matrix. */
  private double[] byRow(int matrix, IntToDoubleFunction spectrum, int from, int to) {
    double[] weights = new double[response.matrices().get(matrix).energies().length];
    for (int slice = from; slice < to; slice++) {
      double place = places[matrix][slice];
      if (!Double.isNaN(place)) {
        int row = Math.min(weights.length - 2, (int) place);
        weights[row] += (row + 1 - place) * spectrum.applyAsDouble(slice);
        weights[row + 1] += (place - row) * spectrum.applyAsDouble(slice);
      }
    }
    return weights;
  }

  @Override
  public double[][] record(String element, double[][] bySlice) {
    int matrix = groupOf(element);
    CellTable chances = response.matrices().get(matrix).chances();
    return Arrays.stream(bySlice)
        .map(
            spectrum ->
                chances.combine(byRow(matrix, slice -> spectrum[slice], 0, SLICES), values[matrix]))
        .toArray(double[][]::new);
  }

  /** The width in √E that resolves the splines at any mass. */
  double step(double root, Fineness fineness) {
    return Bins.step(root, Math.sqrt(response.low()), Math.sqrt(response.high()), fineness);
  }

  @Override
  public int[] wideSlices(Bins bins, Fineness fineness) {
    return Bins.wideSlices(edges, root -> step(root, fineness) / fineness.slicesPerBin, i -> false);
  }

  @Override
  public double[][][] shares(List<String> elements, int[] slices, Bins bins) {
    double[][][] shares = new double[elements.size()][slices.length - 1][];
    for (int e = 0; e < shares.length; e++) {
      int matrix = groupOf(elements.get(e));
      CellTable chances = bins.sum(response.matrices().get(matrix).chances());
      for (int slice = 0; slice + 1 < slices.length; slice++) {
        double width = edges[slices[slice + 1]] - edges[slices[slice]];
        shares[e][slice] =
            chances.combine(
                byRow(
                    matrix,
                    i -> (edges[i + 1] - edges[i]) / width,
                    slices[slice],
                    slices[slice + 1]),
                values[matrix]);
      }
    }
    return shares;
  }

  /** The row before the first that records anything. */
  @Override
  public double lowestSeen(DetectorModel.CellRange cells) {
    double lowest = response.high();
    for (GridResponse.Matrix each : response.matrices()) {
      int row = 0;
      while (row + 1 < each.energies().length && Vectors.sum(each.chances().stated()[row]) == 0) {
        row++;
      }
      lowest = Math.min(lowest, each.energies()[Math.max(0, row - 1)]);
    }
    return Math.max(response.low(), lowest);
  }

  @Override
  public boolean recordsAs(Recorder stated) {
    return stated instanceof MatrixRecorder other && Arrays.deepEquals(values, other.values);
  }
}
