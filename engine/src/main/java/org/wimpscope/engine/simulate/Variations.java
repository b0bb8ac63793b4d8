package org.wimpscope.engine.simulate;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.ShapeSystematics;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Summary;

/** Experiments of a detector whose constrained quantities are drawn anew for each. Thread-safe. */
public final class Variations {
  /** So many phases give a mean, a first harmonic and the cosine of the second. */
  private static final int SEASONS = 4;

  private final EventModel nominal;
  private final CountGenerator spectra;
  private final CellModel model;

  /** The signal's events in each cell, as stated. */
  private final double[] stated;

  /** The signal for 1 kg day in each season; none if no uncertain shape moves its modulation. */
  private final Lazy<List<Season>> seasons = new Lazy<>(this::seasons);

  private record Season(CellModel model, double[] stated) {}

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
    Lazy<EventModel> varied =
        new Lazy<>(() -> varied(drawn, withTimes ? seasons.get() : List.of(), normal));
    return new Drawn(
        (withTimes ? new CountGenerator(varied.get(), spectra) : spectra)
            .experiment(cells, random, withTimes),
        varied);
  }

  private List<Season> seasons() {
    if (nominal.truth().injected() != null
        || ShapeSystematics.of(nominal.detectorModel()).parameters().isEmpty()) {
      return List.of();
    }
    return IntStream.range(0, SEASONS)
        .mapToObj(
            season ->
                TabulatedSpeeds.sample(
                    nominal.truth().halo().throughCycle().get(season * Halo.PHASES / SEASONS)))
        .map(
            halo ->
                new CellModel(
                    nominal.detectorModel(),
                    nominal.backgroundKgDays(),
                    new CellModel.Signal(nominal.truth().wimp(), halo, 1)))
        .map(each -> new Season(each, each.at(Parameter::stated).signal()))
        .toList();
  }

  /**
   * Each cell's signal changes by a factor. A recorded energy then also stands for another speed,
   * which is modulated otherwise; what that leaves over is worked out in some seasons.
   */
  private EventModel varied(
      CellModel.Events drawn, List<Season> through, ToDoubleFunction<String> normal) {
    double[] signal = drawn.signal();
    double[] factors =
        Vectors.tabulate(signal.length, i -> stated[i] > 0 ? signal[i] / stated[i] : 0);
    List<double[]> left =
        through.stream()
            .map(
                each ->
                    MathArrays.ebeSubtract(
                        each.model.varied(Parameter::stated, normal).signal(),
                        MathArrays.ebeMultiply(each.stated, factors)))
            .toList();
    return new EventModel(
        nominal,
        phase -> {
          double[] rates = MathArrays.ebeMultiply(nominal.rates[phase], factors);
          for (int season = 0; season < left.size(); season++) {
            double angle = 2 * Math.PI * ((double) phase / Halo.PHASES - (double) season / SEASONS);
            Vectors.addScaled(
                rates, (1 + 2 * Math.cos(angle) + Math.cos(2 * angle)) / SEASONS, left.get(season));
          }
          return Arrays.stream(rates).map(rate -> Math.max(0, rate)).toArray();
        },
        nominal.decays.sum(drawn.background(), signal.length));
  }
}
