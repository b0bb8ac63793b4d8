package org.wimpscope.engine.simulate;

import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorChannel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Distortions;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Summary;

/** Experiments of a detector whose constrained quantities are drawn anew for each. Thread-safe. */
public final class Variations {
  private final EventModel nominal;
  private final CountGenerator spectra;
  private final Model model;

  /** The signal's events in each cell, as stated. */
  private final double[] stated;

  /** An experiment, and the model that it was drawn from. */
  public record Drawn(Summary summary, Supplier<EventModel> model) {}

  /**
   * The signal without the fits' interpolation, so that ensembles test that too. It has no slopes.
   */
  private record Exact(Distortions distortions, Wimp wimp, SpeedDistribution halo)
      implements Template {
    @Override
    public List<Parameter> parameters() {
      return distortions.parameters();
    }

    @Override
    public void expect(Expectation into) {
      System.arraycopy(distortions.signal(into.values, wimp, halo), 0, into.means, 0, into.size());
    }
  }

  public Variations(EventModel nominal) {
    this.nominal = nominal;
    spectra = new CountGenerator(nominal);
    DetectorModel detector = nominal.detectorModel();
    DetectorChannel channel = DetectorChannel.inCells(detector, nominal.backgroundKgDays());
    SpeedDistribution halo = TabulatedSpeeds.sample(nominal.seenSpeeds());
    Wimp wimp = nominal.truth().wimp();
    double[] rates = detector.signal(wimp, halo);
    stated = Vectors.times(rates, nominal.signalKgDays());
    Distortions distortions = Distortions.of(detector);
    Template shape =
        distortions.parameters().isEmpty() || nominal.signalKgDays() == 0
            ? Interpolated.fixed(rates)
            : new Exact(distortions, wimp, halo);
    Parameter strength = Parameter.free("strength", 1, 0);
    Sample signal = new Sample(nominal.signalKgDays(), List.of(Sample.Factor.of(strength)), shape);
    model = new Model(List.of(strength), List.of(channel.with(signal)), null);
  }

  /**
   * Draws counts, not events. The energies do not depend on whether times are wanted.
   *
   * @param normal a parameter's deviate by its name, the same for all detectors of the experiment
   */
  public Drawn experiment(
      UniformRandomProvider random, ToDoubleFunction<String> normal, boolean withTimes) {
    Jacobian drawn =
        model.at(model.vary(model.stated(), each -> normal.applyAsDouble(each.name())));
    double[] cells = drawn.means()[0];
    Lazy<EventModel> varied = new Lazy<>(() -> varied(drawn.column(0)[0], cells));
    return new Drawn(
        (withTimes ? new CountGenerator(varied.get(), spectra) : spectra)
            .experiment(cells, random, withTimes),
        varied);
  }

  private EventModel varied(double[] signal, double[] all) {
    return new EventModel(
        nominal,
        Vectors.tabulate(all.length, i -> stated[i] > 0 ? signal[i] / stated[i] : 0),
        Vectors.tabulate(all.length, i -> Math.max(0, all[i] - signal[i])));
  }
}
