package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.FoldedMass;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.engine.summary.Setup;

/**
 * Intervals of the mass whose levels of z come from experiments that are simulated at the best fit.
 * Each of those gives the level at which its own interval would just hold that mass.
 *
 * @param simulatedAt that mass, in GeV
 * @param level68 in place of 1
 * @param level95 in place of 1.96
 */
public record CalibratedMass(
    @JsonProperty("interval_68") @Nullable Interval interval68,
    @JsonProperty("interval_95") @Nullable Interval interval95,
    double simulatedAt,
    int experiments,
    @JsonProperty("level_68") double level68,
    @JsonProperty("level_95") double level95) {
  /** With fewer, even the highest of their levels would not cover 95%. */
  public static final int FEWEST = 19;

  private static final int BLOCK = 10;

  /** A level that would have to be higher counts as this. */
  private static final double HIGHEST = 4;

  /** The estimate itself is known only to about this much in z. */
  private static final double LOWEST = 0.2;

  static Outcome<CalibratedMass> of(FoldedMass fit, int experiments, Workers workers) {
    return fit.best()
        .map(
            best -> {
              List<Source> sources = new ArrayList<>();
              for (RecordedSpectrum each : best.spectra()) {
                sources.add(
                    new Source(
                        each.model().setup(),
                        each.model().edges(),
                        each.kgDays(),
                        best.signals().get(sources.size())));
              }
              List<Block> blocks =
                  IntStream.iterate(0, first -> first < experiments, first -> first + BLOCK)
                      .mapToObj(
                          first ->
                              new Block(
                                  sources,
                                  best.values(),
                                  best.mass(),
                                  first,
                                  Math.min(experiments, first + BLOCK)))
                      .toList();
              double[] levels =
                  workers.run(blocks).stream().flatMapToDouble(Arrays::stream).sorted().toArray();
              double level95 = level(levels, 0.95);
              double level68 = level(levels, 1 - Tails.twoSided(1));
              Interval wider = fit.interval(level95);
              return new CalibratedMass(
                  fit.interval(level68), wider, best.mass(), experiments, level68, level95);
            });
  }

  /** One more experiment falls below the k-th of n with the chance k/(n + 1). */
  private static double level(double[] rising, double share) {
    return Math.max(
        LOWEST,
        Vectors.interpolate(rising, Math.min(rising.length, share * (rising.length + 1)) - 1));
  }

  private record Source(
      Setup setup, List<Double> edges, @Nullable Double kgDays, CellModel.Signal signal)
      implements Serializable {}

  private record Block(
      List<Source> sources, Map<String, Double> values, double mass, int first, int end)
      implements Workers.Simulation {
    @Override
    public boolean isLong() {
      return true;
    }

    @Override
    public double[] run() {
      List<DetectorModel> models =
          sources.stream().map(each -> new DetectorModel(each.setup, each.edges)).toList();
      List<CellModel> truths =
          IntStream.range(0, models.size())
              .mapToObj(
                  k ->
                      new CellModel(
                          models.get(k),
                          requireNonNullElse(sources.get(k).kgDays, 0.0),
                          sources.get(k).signal))
              .toList();
      return IntStream.range(first, end).mapToDouble(toy -> level(models, truths, toy)).toArray();
    }

    private double level(List<DetectorModel> models, List<CellModel> truths, int toy) {
      // The mass enters the seed, so that the experiments of an ensemble do not share their noise.
      long seed = Double.doubleToLongBits(mass);
      List<RecordedSpectrum> spectra = new ArrayList<>();
      for (int k = 0; k < models.size(); k++) {
        double[] means =
            truths
                .get(k)
                .varied(
                    each -> values.getOrDefault(each.name(), each.stated()),
                    RandomStreams.normals(seed, 0, toy))
                .all();
        UniformRandomProvider random = RandomStreams.of(seed, 0, toy, k);
        Double kgDays = sources.get(k).kgDays;
        spectra.add(
            new RecordedSpectrum(
                models.get(k),
                Vectors.tabulate(means.length, cell -> (double) Poisson.draw(means[cell], random)),
                kgDays,
                kgDays));
      }
      return FoldedMass.ofShapes(spectra)
          .optional()
          .map(fit -> fit.levelHolding(mass, HIGHEST))
          .orElse(HIGHEST);
    }
  }
}
