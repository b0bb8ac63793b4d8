package org.wimpscope.engine.simulate;

import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Summary;

/** Experiments of a detector whose constrained quantities are drawn anew for each. Thread-safe. */
public final class Variations {
  private final EventModel nominal;
  private final CountGenerator spectra;
  private final CellModel model;

  /** The signal's events in each cell, as stated. */
  private final double[] stated;

  /** An experiment, and the model that it was drawn from. */
  public record Drawn(Summary summary, Supplier<EventModel> model) {}

  public Variations(EventModel nominal) {
    this.nominal = nominal;
    spectra = new CountGenerator(nominal);
    DetectorModel detector = nominal.detectorModel();
    SpeedDistribution halo = TabulatedSpeeds.sample(nominal.seenSpeeds());
    Wimp wimp = nominal.truth().wimp();
    stated = Vectors.times(detector.signal(wimp, halo), nominal.signalKgDays());
    model =
        new CellModel(
            detector,
            nominal.backgroundKgDays(),
            new CellModel.Signal(wimp, halo, nominal.signalKgDays()));
  }

  /**
   * Draws counts, not events. The energies do not depend on whether times are wanted.
   *
   * @param normal a parameter's deviate by its name, the same for all detectors of the experiment
   */
  public Drawn experiment(
      UniformRandomProvider random, ToDoubleFunction<String> normal, boolean withTimes) {
    CellModel.Events drawn = model.varied(Parameter::stated, normal);
    double[] cells = drawn.all();
    Lazy<EventModel> varied = new Lazy<>(() -> varied(drawn));
    return new Drawn(
        (withTimes ? new CountGenerator(varied.get(), spectra) : spectra)
            .experiment(cells, random, withTimes),
        varied);
  }

  private EventModel varied(CellModel.Events drawn) {
    double[] signal = drawn.signal();
    return new EventModel(
        nominal,
        Vectors.tabulate(signal.length, i -> stated[i] > 0 ? signal[i] / stated[i] : 0),
        nominal.decays.sum(drawn.background(), signal.length));
  }
}
