package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.detector.Efficiency;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;

/** Blurs an energy by the resolution, and keeps it with the efficiency at what is recorded. */
final class EnergyRecorder implements Recorder {
  /** A slice is blurred in pieces of at most this many σ. */
  private static final double PIECE = 1.0 / 12;

  private final Mesh mesh;
  private final List<String> elements;
  private final Response response;

  /** By element and cell. Elements whose efficiencies are the same share one entry. */
  private final double[][] efficiencies;

  private final Lazy<Blur> blur;

  EnergyRecorder(Mesh mesh, List<String> elements, Response response) {
    this.mesh = mesh;
    this.elements = elements;
    this.response = response;
    efficiencies = tabulate(response.recordedEfficiency(), elements, mesh);
    blur = new Lazy<>(() -> new Blur(mesh, response.blur()));
  }

  /** Another response in the same cells and slices. It shares what has not changed. */
  EnergyRecorder(EnergyRecorder stated, Response changed) {
    mesh = stated.mesh;
    elements = stated.elements;
    response = changed;
    efficiencies =
        changed.recordedEfficiency().equals(stated.response.recordedEfficiency())
            ? stated.efficiencies
            : tabulate(changed.recordedEfficiency(), elements, mesh);
    blur =
        changed.blur().equals(stated.response.blur())
            ? stated.blur
            : new Lazy<>(() -> new Blur(stated.blur(), changed.blur()));
  }

  /** The same, of which a share by cell is kept. */
  EnergyRecorder(EnergyRecorder bare, double[] kept) {
    mesh = bare.mesh;
    elements = bare.elements;
    response = bare.response;
    blur = bare.blur;
    efficiencies =
        Arrays.stream(bare.efficiencies)
            .map(each -> MathArrays.ebeMultiply(each, kept))
            .toArray(double[][]::new);
  }

  private static double[][] tabulate(Efficiency efficiency, List<String> elements, Mesh mesh) {
    boolean isCommon = efficiency.factors().stream().allMatch(factor -> factor.element() == null);
    return elements.stream()
        .limit(isCommon ? 1 : elements.size())
        .map(element -> Vectors.tabulate(mesh.size(), i -> efficiency.at(element, mesh.centre(i))))
        .toArray(double[][]::new);
  }

  Blur blur() {
    return blur.get();
  }

  double[] efficiencies(String element) {
    return efficiencies[groupOf(element)];
  }

  @Override
  public double[] edges() {
    return blur().edges;
  }

  @Override
  public int groupOf(String element) {
    return Math.min(efficiencies.length - 1, elements.indexOf(element));
  }

  @Override
  public double[][] record(String element, double[][] bySlice) {
    double[] kept = efficiencies(element);
    double[][] recorded = blur().apply(bySlice);
    for (double[] cells : recorded) {
      for (int cell = 0; cell < cells.length; cell++) {
        cells[cell] *= kept[cell];
      }
    }
    return recorded;
  }

  /** Every bin's edge is one of theirs. */
  @Override
  public int[] wideSlices(Bins bins, Fineness fineness) {
    return Bins.wideSlices(
        edges(),
        root -> bins.step(root) / fineness.slicesPerBin,
        i -> Arrays.binarySearch(bins.starts, i - blur().margin) >= 0);
  }

  @Override
  public double[][][] shares(List<String> wanted, int[] slices, Bins bins) {
    double[][][] shares = new double[wanted.size()][slices.length - 1][];
    double[] buffer = new double[mesh.size()];
    for (int slice = 0; slice + 1 < slices.length; slice++) {
      Blur.Spread spread = blur().spread(slices[slice], slices[slice + 1], PIECE, buffer);
      for (int e = 0; e < shares.length; e++) {
        double[] kept = efficiencies(wanted.get(e));
        shares[e][slice] =
            Vectors.tabulate(
                bins.size(),
                bin ->
                    Vectors.dot(
                        spread.shares(),
                        kept,
                        Math.max(spread.from(), bins.starts[bin]),
                        Math.min(spread.to(), bins.starts[bin + 1])));
      }
    }
    return shares;
  }

  @Override
  public double lowestSeen(DetectorModel.CellRange cells) {
    return blur()
        .lowestLifted(
            mesh.edge(
                IntStream.range(cells.from(), cells.to())
                    .filter(cell -> Arrays.stream(efficiencies).anyMatch(each -> each[cell] > 0))
                    .findFirst()
                    .orElse(0)));
  }

  @Override
  public boolean recordsAs(Recorder stated) {
    return stated instanceof EnergyRecorder other
        && blur.equals(other.blur)
        && Arrays.equals(efficiencies, other.efficiencies);
  }
}
