package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Mesh;

/** A detector's events in bins wide enough to draw, with the background that the study states. */
final class ShownSpectrum {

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
                .noneMatch(each -> each.hasFreeSize() || (each.isRate() && kgDays == null));
    double[] background =
        observation.instrument.model().backgrounds().expected(requireNonNullElse(kgDays, 0.0));
    List<Results.SpectrumBin> bins = new ArrayList<>();
    int[] cuts = observation.instrument.model().drawnCuts();
    for (int i = 1; i < cuts.length; i++) {
      int cell = cuts[i - 1];
      int step = cuts[i] - cell;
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
