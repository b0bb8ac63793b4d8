package org.wimpscope.engine.simulate;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorChannel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.summary.Summary;

/**
 * Experiments of a detector whose constrained quantities are drawn anew for each: the exposure, the
 * energy scale and the size of each background. Thread-safe.
 */
public final class Variations {
  private final EventModel nominal;
  private final CountGenerator spectra;
  private final Model model;

  /** The signal's events in each cell, as stated. */
  private final double[] stated;

  /** An experiment, and the model that it was drawn from. */
  public record Drawn(Summary summary, Supplier<EventModel> model) {}

  public Variations(EventModel nominal) {
    this.nominal = nominal;
    spectra = new CountGenerator(nominal);
    DetectorModel detector = nominal.detectorModel();
    DetectorChannel channel = DetectorChannel.inCells(detector, nominal.backgroundKgDays());
    SpeedDistribution halo = TabulatedSpeeds.sample(nominal.seenSpeeds());
    double[][] rates =
        Arrays.stream(
                Anchors.shifts(nominal.setup().detector().response().uncertainty().energyScale()))
            .mapToObj(shift -> detector.shiftedSignal(nominal.truth().wimp(), halo, shift))
            .toArray(double[][]::new);
    stated = Vectors.times(rates[rates.length / 2], nominal.signalKgDays());
    Parameter strength = Parameter.free("strength", 1, 0);
    Sample signal =
        new Sample(
            nominal.signalKgDays(),
            List.of(Sample.Factor.of(strength)),
            Interpolated.of(channel.shapeParameters(), rates));
    model = new Model(List.of(strength), List.of(channel.with(signal)), null);
  }

  /** Draws counts, not events. The energies do not depend on whether times are wanted. */
  public Drawn experiment(UniformRandomProvider random, boolean withTimes) {
    Jacobian drawn = model.at(model.vary(model.stated(), random));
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
