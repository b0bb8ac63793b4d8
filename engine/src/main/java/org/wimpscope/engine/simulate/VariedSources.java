package org.wimpscope.engine.simulate;

import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.ShapeSystematics;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.TabulatedSpeeds;
import org.wimpscope.engine.physics.Wimp;

/** One response's {@link Sources}, with its constrained quantities drawn anew. Thread-safe. */
final class VariedSources {
  /** So many phases give a mean, a first harmonic and the cosine of the second. */
  private static final int SEASONS = 4;

  private final EventModel nominal;
  private final Sources sources;
  private final CellModel model;

  /** The signal's events in each cell, as stated. */
  private final double[] stated;

  /** The signal for 1 kg day in each season; none if no uncertain shape moves its modulation. */
  private final Lazy<List<Season>> seasons = new Lazy<>(this::seasons);

  private record Season(CellModel model, double[] stated) {}

  VariedSources(EventModel nominal, Sources sources) {
    this.nominal = nominal;
    this.sources = sources;
    SpeedDistribution halo = TabulatedSpeeds.sample(nominal.seenSpeeds());
    Wimp wimp = nominal.truth().wimp();
    stated = Vectors.times(sources.model().signal(wimp, halo), nominal.signalKgDays());
    model =
        new CellModel(
            sources.model(),
            nominal.backgroundKgDays(),
            new CellModel.Signal(wimp, halo, nominal.signalKgDays()));
  }

  /** The events if this response held throughout, from a normal deviate for each name. */
  CellModel.Events events(ToDoubleFunction<String> normal) {
    return model.varied(Parameter::stated, normal);
  }

  private List<Season> seasons() {
    if (nominal.truth().injected() != null
        || nominal.signalKgDays() == 0
        || ShapeSystematics.of(sources.model()).parameters().isEmpty()) {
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
                    sources.model(),
                    nominal.backgroundKgDays(),
                    new CellModel.Signal(nominal.truth().wimp(), halo, 1)))
        .map(each -> new Season(each, each.at(Parameter::stated).signal()))
        .toList();
  }

  /**
   * Each cell's signal changes by a factor. A recorded energy then also stands for another speed,
   * which is modulated otherwise; what that leaves over is worked out in some seasons, if wanted.
   */
  Sources of(CellModel.Events drawn, ToDoubleFunction<String> normal, boolean withSeasons) {
    double[] signal = drawn.signal();
    double[] factors =
        Vectors.tabulate(signal.length, i -> stated[i] > 0 ? signal[i] / stated[i] : 0);
    List<double[]> left =
        (withSeasons ? seasons.get() : List.<Season>of())
            .stream()
                .map(
                    each ->
                        MathArrays.ebeSubtract(
                            each.model.varied(Parameter::stated, normal).signal(),
                            MathArrays.ebeMultiply(each.stated, factors)))
                .toList();
    double[][] background = nominal.decays.sum(drawn.background(), signal.length);
    double[][] rates = new double[Halo.PHASES + background.length][];
    for (int phase = 0; phase < Halo.PHASES; phase++) {
      double[] own = MathArrays.ebeMultiply(sources.rates()[phase], factors);
      for (int season = 0; season < left.size(); season++) {
        double angle = 2 * Math.PI * ((double) phase / Halo.PHASES - (double) season / SEASONS);
        Vectors.addScaled(
            own, (1 + 2 * Math.cos(angle) + Math.cos(2 * angle)) / SEASONS, left.get(season));
      }
      rates[phase] = Vectors.tabulate(own.length, cell -> Math.max(0, own[cell]));
    }
    for (int group = 0; group < background.length; group++) {
      rates[Halo.PHASES + group] = Vectors.times(background[group], 1 / nominal.backgroundKgDays());
    }
    return sources.varied(rates, ShapeSystematics.of(sources.model()).threshold(normal));
  }
}
