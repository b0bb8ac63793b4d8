package org.wimpscope.engine.model;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleToIntFunction;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.fit.Morphing;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Setup;

/**
 * A detector's signal in some ranges of recorded energy, for each kg, day and keV and corrected for
 * the efficiency, as amplitudes are given. Of observables it is for each kg and day, as recorded.
 * Thread-safe.
 */
public final class RangeModel {
  private final DetectorModel model;

  /** By range: its first bin, and the end of its last. */
  private final int[][] bins;

  /** By range; 0 for one that the user's tables do not describe. */
  private final double[] perKev;

  private final Lazy<List<BinnedModel>> atAnchors;

  /** The ranges rise, and do not overlap. Each is a pair of energies in keV, or of positions. */
  public RangeModel(Setup setup, List<double[]> ranges) {
    Detector detector = setup.detector();
    boolean isGrid = detector.gridCells() > 0;
    DoubleUnaryOperator within = edge -> Math.max(detector.low(), Math.min(detector.high(), edge));
    List<Double> edges =
        ranges.stream().flatMapToDouble(Arrays::stream).map(within).distinct().boxed().toList();
    model = new DetectorModel(setup, isGrid ? List.of() : edges);
    DoubleToIntFunction cell =
        edge -> model.readout.mesh().edgesUpTo(within.applyAsDouble(edge)) - 1;
    int[] starts = edges.stream().mapToInt(cell::applyAsInt).distinct().toArray();
    bins = new int[ranges.size()][];
    perKev = new double[ranges.size()];
    for (int i = 0; i < bins.length; i++) {
      int[] cells = Arrays.stream(ranges.get(i)).mapToInt(cell).toArray();
      bins[i] = Arrays.stream(cells).map(each -> Arrays.binarySearch(starts, each)).toArray();
      Mesh mesh = model.readout.mesh();
      boolean isKnown =
          cells[0] < cells[1] && cells[0] >= model.known().from() && cells[1] <= model.known().to();
      double accepted =
          !isKnown ? 0 : isGrid ? 1 : model.acceptedKev(mesh.edge(cells[0]), mesh.edge(cells[1]));
      perKev[i] = accepted > 0 ? 1 / accepted : 0;
    }
    atAnchors = new Lazy<>(() -> atAnchors(new Bins.Layout(starts, null)));
  }

  private List<BinnedModel> atAnchors(Bins.Layout layout) {
    BinnedModel stated =
        new BinnedModel(model, Fineness.FINE, new Bins(model, Fineness.FINE, layout));
    return model.systematics.morphing().points().stream().map(stated::at).toList();
  }

  public DetectorModel model() {
    return model;
  }

  /** Equal for like detectors. */
  public List<Object> key() {
    return List.of(
        model.systematics.key(),
        model.setup().interaction(),
        Arrays.deepToString(bins),
        Arrays.toString(perKev),
        model.setup().detector().gridCells() > 0
            ? Arrays.toString(model.setup().bins().edges())
            : "");
  }

  /** Equal for detectors that are stated alike, whatever is uncertain in them. */
  public Object readout() {
    return model.readout.key;
  }

  public boolean describes(int range) {
    return perKev[range] > 0;
  }

  /** All that scale the signal. */
  public List<Sample.Factor> factors() {
    return Factors.onSignal(model.setup().detector());
  }

  /** For a WIMP of some GeV and any η̃: in the order of the {@link Morphing}, and by range. */
  public double[][] signals(double mass, DoubleUnaryOperator etaTilde) {
    return atAnchors.get().stream()
        .map(each -> each.signal(mass, 0, etaTilde))
        .map(
            signal ->
                Vectors.tabulate(
                    bins.length,
                    i -> perKev[i] * Arrays.stream(signal, bins[i][0], bins[i][1]).sum()))
        .toArray(double[][]::new);
  }
}
