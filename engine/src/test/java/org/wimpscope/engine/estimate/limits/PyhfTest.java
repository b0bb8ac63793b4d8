package org.wimpscope.engine.estimate.limits;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.wimpscope.engine.fit.Anchors;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Interpolated;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Morphing;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Sample;
import org.wimpscope.engine.fit.SampleChannel;
import org.wimpscope.engine.math.Vectors;

/** Expected: what pyhf 0.7.6 finds for the same models; see src/test/resources/pyhf. */
class PyhfTest {
  private record Case(Model model, Data data, Map<String, Double> expected) {}

  private static List<String> lines(String file) throws IOException {
    try (InputStream in = PyhfTest.class.getResourceAsStream("/pyhf/" + file)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8).lines().toList();
    }
  }

  static Stream<String> names() throws IOException {
    return lines("models.txt").stream()
        .filter(line -> line.startsWith("model "))
        .map(line -> line.substring(6));
  }

  private static Case read(String name) throws IOException {
    List<double[]> counts = new ArrayList<>();
    List<List<Sample>> samples = new ArrayList<>();
    List<String> all = lines("models.txt");
    for (int i = all.indexOf("model " + name) + 1;
        i < all.size() && !all.get(i).startsWith("model");
        i++) {
      String[] parts = (all.get(i) + " | ").split(" \\| ", -1);
      double[] bins =
          Arrays.stream(parts[0].split(" ")).skip(1).mapToDouble(Double::parseDouble).toArray();
      if (parts[0].startsWith("channel")) {
        counts.add(bins);
        samples.add(new ArrayList<>());
      } else {
        samples.get(samples.size() - 1).add(sample(bins, parts[0].startsWith("signal"), parts[1]));
      }
    }
    Model model =
        new Model(
            List.of(Profile.SIGNAL),
            IntStream.range(0, counts.size())
                .mapToObj(k -> new SampleChannel(counts.get(k).length, samples.get(k)))
                .toList(),
            null);
    Map<String, Double> expected =
        lines("expected.txt").stream()
            .map(line -> line.split(" "))
            .filter(words -> words[0].equals(name))
            .collect(Collectors.toMap(words -> words[1], words -> Double.valueOf(words[2])));
    return new Case(model, model.data(counts.toArray(double[][]::new)), expected);
  }

  private static Sample sample(double[] bins, boolean isSignal, String uncertain) {
    List<Sample.Factor> factors =
        new ArrayList<>(isSignal ? List.of(Sample.Factor.of(Profile.SIGNAL)) : List.of());
    Interpolated template = Interpolated.fixed(bins);
    for (String word : uncertain.isEmpty() ? new String[0] : uncertain.split(" ")) {
      String[] sides = word.split("[=~]");
      if (word.contains("~")) {
        double[][] tilted =
            DoubleStream.of(0, -5, 5)
                .map(t -> t * Double.parseDouble(sides[1]))
                .mapToObj(
                    tilt ->
                        Vectors.tabulate(
                            bins.length,
                            i -> bins[i] * (1 + tilt * (i / (bins.length - 1.0) - 0.5))))
                .toArray(double[][]::new);
        template =
            Interpolated.of(
                List.of(Parameter.unitGaussian(sides[0], -5, 5)),
                Morphing.apart(List.of(Anchors.straight(List.of(-5.0, 5.0)))),
                tilted);
      } else {
        factors.add(
            sides[1].equals("free")
                ? Sample.Factor.of(Parameter.free(sides[0], 1, 0))
                : Sample.Factor.uncertain(sides[0], Double.parseDouble(sides[1]), 0));
      }
    }
    return new Sample(1, factors, template);
  }

  @ParameterizedTest
  @MethodSource("names")
  void theBestFitAndItsSignificanceAgree(String name) throws IOException {
    Case given = read(name);
    Profile profile = new Profile(given.model);
    Fit background = profile.withoutSignal(given.data);
    Fit best = profile.best(given.data, background);
    double significance = given.expected.get("significance");
    assertEquals(
        significance,
        Math.sqrt(background.deviance() - best.deviance()),
        0.002 * Math.max(1, significance));
    for (Parameter each : given.model.parameters()) {
      // The signal's error is about half its expected limit.
      double error =
          each.equals(Profile.SIGNAL)
              ? given.expected.get("limit+0") / 2
              : each.isConstrained() ? 1 : 0.1;
      assertEquals(
          given.expected.get(each.name()),
          given.model.valueOf(each, best.values()),
          0.02 * error,
          each.name());
    }
  }

  @ParameterizedTest
  @MethodSource("names")
  void theObservedAndExpectedLimitsAgree(String name) throws IOException {
    Case given = read(name);
    Asymptotics limits = new Asymptotics(given.model, given.data, 0.9);
    assertEquals(1, limits.observed() / given.expected.get("limit"), 0.003);
    for (int sigmas = -2; sigmas <= 2; sigmas++) {
      assertEquals(
          1,
          limits.expected(sigmas) / given.expected.get("limit" + (sigmas < 0 ? "" : "+") + sigmas),
          0.003,
          sigmas + " σ");
    }
  }
}
