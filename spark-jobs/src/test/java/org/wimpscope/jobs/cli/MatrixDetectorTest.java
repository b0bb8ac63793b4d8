package org.wimpscope.jobs.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.rng.UniformRandomProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.simulate.RandomStreams;
import org.wimpscope.jobs.Cli;
import org.wimpscope.jobs.Templates;

/** A Gaussian detector, written as a matrix. Expected: the results of its usual form. */
class MatrixDetectorTest {
  private static final int BINS = 45;
  private static final String EDGES = "{from: 5, to: 95, bins: 45}";
  private static final double RATE = 1e-4;
  private static final double KG_DAYS = 1e5;

  @TempDir Path folder;

  private static double[] chances(double energy) {
    NormalDistribution blur = new NormalDistribution(null, energy, 0.5 * Math.sqrt(energy));
    return Vectors.tabulate(BINS, bin -> 0.8 * blur.probability(5 + 2 * bin, 7 + 2 * bin));
  }

  private JsonNode analyze(String keys, String more) {
    String detectors =
        Stream.of("Ge", "Si")
            .map(
                target ->
                    "- {name: "
                        + target
                        + ", target: "
                        + target
                        + ", exposure_kg_days: "
                        + KG_DAYS
                        + ", "
                        + keys.replace("NAME", target)
                        + "}\n")
            .collect(Collectors.joining());
    return Cli.results(
        "analyze",
        Cli.write(
            folder.resolve("study.yaml"),
            "detectors:\n" + detectors + "limits: {masses: [30], eta_masses: [30]}\n" + more),
        folder.resolve("out"));
  }

  /** Poisson counts of some events from a WIMP of 30 GeV, over a flat background. */
  private void writeHistograms(double events) {
    UniformRandomProvider random = RandomStreams.of(11, (long) events);
    double scale = 0;
    for (String target : List.of("Ge", "Si")) {
      DoubleUnaryOperator spectrum =
          Wimp.scalar(30, 1)
              .spectrum(Target.parse(target), FormFactor.Model.HELM, Halo.standard().average());
      double[] signal = new double[BINS];
      for (double energy = 0.55; energy < 130; energy += 0.1) {
        Vectors.addScaled(signal, spectrum.applyAsDouble(energy), chances(energy));
      }
      scale = target.equals("Ge") ? events / Vectors.sum(signal) : scale;
      StringBuilder text = new StringBuilder("low,high,count\n");
      for (int bin = 0; bin < BINS; bin++) {
        double mean = scale * signal[bin] + 2 * RATE * KG_DAYS;
        text.append((5 + 2 * bin) + "," + (7 + 2 * bin) + "," + Poisson.draw(mean, random) + "\n");
      }
      Cli.write(folder.resolve(target + ".csv"), text.toString());
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 5e3, 1e6})
  void itGivesTheResultsOfItsUsualForm(double events) {
    writeHistograms(events);
    Templates.response(
        folder.resolve("r.csv"),
        Vectors.tabulate(600, i -> 0.5 * Math.pow(300, i / 599.0)),
        MatrixDetectorTest::chances);
    Templates.column(folder.resolve("b.csv"), Vectors.tabulate(BINS, bin -> 2 * RATE * KG_DAYS));
    JsonNode usual =
        analyze(
            "histogram: NAME.csv, energy_range: [5, 95], resolution: {sqrt: 0.5}, efficiency: 0.8,"
                + " background: [{rate: 1e-4, uncertainty: 0.1}]",
            "");
    JsonNode matrix =
        analyze(
            "histogram: NAME.csv, observables: {e: "
                + EDGES
                + "}, response: r.csv, background: [{template: b.csv, uncertainty: 0.1}]",
            "");
    BiConsumer<String, Double> agree =
        (key, error) ->
            assertEquals(
                usual.at(key).asDouble(Double.NaN), matrix.at(key).asDouble(0), error / 10, key);
    double limit = usual.at("/limits/cross_section/0/value").asDouble();
    agree.accept(
        "/limits/cross_section/0/value", events == 0 ? limit / 2 : limit / Math.sqrt(events));
    if (events == 0) {
      agree.accept("/verdict/significance", 1.0);
    } else {
      agree.accept(
          "/mass/value",
          (usual.at("/mass/interval_68/1").asDouble() - usual.at("/mass/interval_68/0").asDouble())
              / 2);
      agree.accept(
          "/mass/with_rates/value",
          (usual.at("/mass/with_rates/interval_68/1").asDouble()
                  - usual.at("/mass/with_rates/interval_68/0").asDouble())
              / 2);
      agree.accept(
          "/targets/Ge/moments/1/value", usual.at("/targets/Ge/moments/1/error").asDouble());
    }
  }
}
