package org.wimpscope.engine.predict;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Readout;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.simulate.Truth;
import org.wimpscope.engine.summary.Setup;

/**
 * The events that a detector should record between two energies in keV, or two values of its first
 * observable.
 */
public record RecordedBin(double low, double high, double signal, double background) {
  /** Empty without an exposure. They add up to the events that the prediction expects. */
  public static List<RecordedBin> of(Setup setup, Truth truth, Prediction prediction) {
    Double kgDays = setup.detector().exposure().total();
    if (kgDays == null) {
      return List.of();
    }
    DetectorModel model = new DetectorModel(setup);
    double[] signal =
        Vectors.cumulative(
            model.signal(truth.wimp(), TabulatedSpeeds.sample(truth.halo().average())));
    double[] background = Vectors.cumulative(model.backgrounds().expected(kgDays));
    double all = signal[signal.length - 1];
    double scale = all > 0 ? prediction.expectedEvents().get() / all : 0;
    Observables grid = setup.detector().response().observables();
    IntToDoubleFunction edge =
        cell -> grid == null ? Readout.of(model).mesh().edge(cell) : grid.firstAt(cell);
    int[] cuts = model.drawnCuts();
    return IntStream.range(1, cuts.length)
        .mapToObj(
            i ->
                new RecordedBin(
                    edge.applyAsDouble(cuts[i - 1]),
                    edge.applyAsDouble(cuts[i]),
                    scale * (signal[cuts[i]] - signal[cuts[i - 1]]),
                    background[cuts[i]] - background[cuts[i - 1]]))
        .toList();
  }
}
