package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.AuxiliarySamples;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.inference.ToyBatch;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.model.CellModel;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.summary.Setup;

/**
 * A fit of the mass and the halo, as the truth of toys. Each toy is fitted like the data, and gives
 * the level of z at which its interval would just hold that mass.
 *
 * @param values of the parameters, by name
 */
public record FittedTruth(double mass, List<Source> sources, Map<String, Double> values)
    implements ToyBatch.Experiment {
  /** One detector, and its fitted signal. */
  record Source(Setup setup, List<Double> edges, @Nullable Double kgDays, CellModel.Signal signal)
      implements Serializable {}

  static FittedTruth of(ConditionalFit fit) {
    List<Source> sources = new ArrayList<>();
    for (BinnedSpectrum each : fit.problem.detectors()) {
      DetectorModel model = each.spectrum.model();
      sources.add(
          new Source(
              model.setup(), model.edges(), each.spectrum.kgDays(), fit.signalOf(sources.size())));
    }
    Map<String, Double> values = new TreeMap<>();
    fit.model.parameters().forEach(each -> values.put(each.name(), fit.valueOf(each)));
    return new FittedTruth(fit.mass, sources, values);
  }

  @Override
  public IntFunction<double[]> toys() {
    List<Function<Draw, RecordedSpectrum>> detectors =
        sources.stream().map(this::simulator).toList();
    return toy -> {
      // The mass enters the seed, so that the experiments of an ensemble do not share their noise.
      Draw draw = new Draw(Toys.stream(Double.doubleToLongBits(mass) + toy), new HashMap<>());
      Outcome<FoldedMass> fit =
          FoldedMass.ofShapes(detectors.stream().map(each -> each.apply(draw)).toList());
      return new double[] {fit.optional().map(each -> each.levelHolding(mass)).orElse(Double.NaN)};
    };
  }

  /** One toy's random numbers. Detectors that share a parameter share its deviate. */
  private record Draw(UniformRandomProvider random, Map<String, Double> deviates) {
    double normal(String name) {
      return deviates.computeIfAbsent(
          name, key -> ZigguratSampler.NormalizedGaussian.of(random).sample());
    }
  }

  private Function<Draw, RecordedSpectrum> simulator(Source source) {
    DetectorModel model = new DetectorModel(source.setup, source.edges);
    CellModel truth = new CellModel(model, requireNonNullElse(source.kgDays, 0.0), source.signal);
    return draw -> {
      double[] counts =
          truth.varied(each -> values.getOrDefault(each.name(), each.stated()), draw::normal).all();
      Arrays.setAll(counts, cell -> (double) Poisson.draw(counts[cell], draw.random));
      Detector stated = source.setup.detector();
      return new RecordedSpectrum(
          stated.response().hasStatisticalErrors()
              ? new DetectorModel(
                  source.setup.withDetector(AuxiliarySamples.drawn(stated, draw.random)),
                  source.edges)
              : model,
          counts,
          source.kgDays,
          source.kgDays);
    };
  }
}
