package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Mesh;

/** A detector's events in bins wide enough to draw, with the background that the study states. */
final class ShownSpectrum {
  private static final int BINS = 32;

  private ShownSpectrum() {}

  static List<Results.SpectrumBin> of(Observation observation) {
    Detector detector = observation.detector();
    Mesh mesh = observation.instrument.mesh();
    double[] below = Vectors.cumulative(observation.cellCounts());
    Double kgDays = detector.exposure().total();
    List<Background> stated = detector.response().backgrounds();
    boolean isStated =
        !stated.isEmpty()
            && stated.stream()
                .noneMatch(each -> each.isFree() || (each.isRate() && kgDays == null));
    double[] background =
        observation.instrument.model().backgrounds().expected(requireNonNullElse(kgDays, 0.0));
    List<Results.SpectrumBin> bins = new ArrayList<>();
    DetectorModel model = observation.instrument.model();
    Observables grid = detector.response().observables();
    // The cells of one bin of the first observable stay together.
    int stride = grid == null ? 1 : grid.stride(0);
    int width = stride * Math.max(1, mesh.size() / stride / BINS);
    int end = model.cuts().stream().reduce((first, last) -> last).orElse(mesh.size());
    for (int cell = model.cutFrom(0), step; cell < end; cell += step) {
      step = Math.min(end, model.cutFrom(cell + width)) - cell;
      double low = observation.shown(mesh.edge(cell));
      double high = observation.shown(mesh.edge(cell + step));
      bins.add(
          new Results.SpectrumBin(
              low,
              high,
              Math.round(below[cell + step] - below[cell]),
              isStated ? Arrays.stream(background, cell, cell + step).sum() : null));
    }
    return bins;
  }
}
