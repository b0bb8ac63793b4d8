package org.wimpscope.engine.simulate;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Uncertainty;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Backgrounds;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.ScaleShifts;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Summary;

/**
 * Experiments of a detector whose constrained quantities are drawn anew for each: the exposure, the
 * energy scale and the size of each background. Thread-safe.
 */
public final class Variations {
  private final EventModel nominal;
  private final Backgrounds backgrounds;
  private final Uncertainty uncertainty;
  private final ScaleShifts shifts;
  private final CountGenerator spectra;

  /** The expected signal by shift of the energy scale and by cell. */
  private final double[][] signals;

  /** An experiment, and the model that it was drawn from. */
  public record Drawn(Summary summary, Supplier<EventModel> model) {}

  public Variations(EventModel nominal) {
    this.nominal = nominal;
    DetectorModel model = nominal.detectorModel();
    backgrounds = model.backgrounds();
    uncertainty = nominal.setup().detector().response().uncertainty();
    shifts = new ScaleShifts(uncertainty.energyScale());
    spectra = new CountGenerator(nominal);
    SpeedDistribution halo = TabulatedSpeeds.sample(nominal.seenSpeeds());
    signals =
        Arrays.stream(shifts.nodes())
            .mapToObj(
                shift ->
                    Vectors.times(
                        model.shiftedSignal(nominal.truth().wimp(), halo, shift),
                        nominal.signalKgDays()))
            .toArray(double[][]::new);
  }

  /** Draws counts, not events. The energies do not depend on whether times are wanted. */
  public Drawn experiment(UniformRandomProvider random, boolean withTimes) {
    ZigguratSampler.NormalizedGaussian normal = ZigguratSampler.NormalizedGaussian.of(random);
    DoubleUnaryOperator factor =
        relative -> relative == Background.FREE ? 1 : Math.max(0, 1 + relative * normal.sample());
    double exposure = factor.applyAsDouble(uncertainty.exposure());
    double shift =
        uncertainty.energyScale()
            * Math.max(-ScaleShifts.REACH, Math.min(ScaleShifts.REACH, normal.sample()));
    double[] background = new double[Cells.COUNT];
    for (int c = 0; c < backgrounds.components().size(); c++) {
      Background component = backgrounds.components().get(c);
      double size =
          factor.applyAsDouble(component.uncertainty()) * (component.isRate() ? exposure : 1);
      Vectors.addScaled(
          background,
          size * backgrounds.events(c, nominal.backgroundKgDays()),
          backgrounds.shape(c, shift));
    }
    double[] signal = Vectors.times(shifts.interpolate(signals, shift), exposure);
    double[] unshifted = signals[signals.length / 2];
    Lazy<EventModel> model =
        new Lazy<>(
            () ->
                new EventModel(
                    nominal,
                    Vectors.tabulate(
                        Cells.COUNT, i -> unshifted[i] > 0 ? signal[i] / unshifted[i] : 0),
                    background));
    double[] cells = Vectors.tabulate(Cells.COUNT, i -> signal[i] + background[i]);
    return new Drawn(
        (withTimes ? new CountGenerator(model.get(), spectra) : spectra)
            .experiment(cells, random, withTimes),
        model);
  }
}
