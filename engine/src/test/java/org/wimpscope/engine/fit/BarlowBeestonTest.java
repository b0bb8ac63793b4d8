package org.wimpscope.engine.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wimpscope.engine.math.Vectors;

/**
 * Expected: the same likelihood with each factor as a parameter of the fit, and Li and Ma's
 * formula.
 */
class BarlowBeestonTest {
  private static final Parameter SIZE = Parameter.free("size", 1, 0);
  private static final double[] SIGNAL = {0.6, 0.3, 0.1, 0};
  private static final double[] COUNTS = {31, 9, 0, 14};

  /** By sample and bin; the second sample has an empty bin. */
  private static final double[][] EVENTS = {{40, 12, 7, 3}, {2, 5, 1, FiniteSample.NO_EVENTS}};

  private static final double[] WEIGHTS = {0.25, 3};

  private static Sample signal(double... shares) {
    return new Sample(1, List.of(Sample.Factor.of(Profile.SIGNAL)), Interpolated.fixed(shares));
  }

  private static Sample finite(double weight, List<Sample.Factor> factors, double... events) {
    double[] sums = Vectors.times(events, weight);
    return new Sample(
        1, factors, Interpolated.fixed(sums), new FiniteSample(sums, Vectors.times(sums, weight)));
  }

  private static List<Sample.Factor> factors(int sample) {
    return sample == 0 ? List.of(Sample.Factor.of(SIZE)) : List.of();
  }

  private static Model profiled(int samples) {
    List<Sample> all = new ArrayList<>(List.of(signal(SIGNAL)));
    IntStream.range(0, samples).forEach(s -> all.add(finite(WEIGHTS[s], factors(s), EVENTS[s])));
    return new Model(List.of(Profile.SIGNAL), List.of(new SampleChannel(4, all)), null);
  }

  /** Each sample is a channel of its own, and each of its bins has a free mean. */
  private static double explicit(int samples, double events) {
    List<Sample> main = new ArrayList<>(List.of(signal(SIGNAL)));
    List<SampleChannel> channels = new ArrayList<>();
    for (int s = 0; s < samples; s++) {
      List<Sample> own = new ArrayList<>();
      for (int bin = 0; bin < 4; bin++) {
        double[] only = new double[4];
        only[bin] = 1;
        own.add(
            new Sample(
                1,
                List.of(Sample.Factor.of(Parameter.free(s + "." + bin, 1 + EVENTS[s][bin], 1e-12))),
                Interpolated.fixed(only)));
        main.add(
            new Sample(WEIGHTS[s], own.get(bin).factors(), Interpolated.fixed(only))
                .times(factors(s)));
      }
      channels.add(new SampleChannel(4, own));
    }
    channels.add(new SampleChannel(4, main));
    Model model = new Model(List.of(Profile.SIGNAL), channels, null);
    double[][] counts = Arrays.copyOf(EVENTS, samples + 1);
    counts[samples] = COUNTS;
    return new Profile(model).at(model.data(counts), events, model.stated()).deviance();
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "1, 20", "1, 90", "2, 0", "2, 20", "2, 90"})
  void theProfileIsThatOfExplicitFactors(int samples, double events) {
    Model model = profiled(samples);
    assertEquals(
        explicit(samples, events),
        new Profile(model)
            .at(model.data(new double[][] {COUNTS}), events, model.stated())
            .deviance(),
        0.003);
  }

  @ParameterizedTest
  @CsvSource({"13, 10, 0.5", "20, 1, 4", "1.01e9, 1e8, 10", "5, 1e-9, 2"})
  void oneBinIsAnOnOffMeasurement(double on, double off, double weight) {
    Model model =
        new Model(
            List.of(Profile.SIGNAL),
            List.of(new SampleChannel(1, List.of(signal(1), finite(weight, List.of(), off)))),
            null);
    Data data = model.data(new double[][] {{on}});
    double expected =
        2 * on * Math.log((1 + weight) / weight * on / (on + off))
            + 2 * off * Math.log((1 + weight) * off / (on + off));
    assertEquals(expected, new Profile(model).withoutSignal(data).deviance(), 1e-6 * expected);
    Jacobian fitted = model.at(model.stated(), data);
    assertEquals(weight * off, fitted.meansAsMeasured()[0][0], 1e-9 * on);
    assertEquals(weight * (on + off), fitted.variances()[0][0], 1e-9 * on);
    assertEquals(expected, fitted.scatter(0).deviance(0, 1, on, weight * off), 1e-6 * expected);
  }

  /** The difference of two Poisson counts: 40 + 4² × 10 for the variance. */
  @Test
  void toysDrawTheSampleAnew() {
    Model model =
        new Model(
            List.of(Profile.SIGNAL),
            List.of(new SampleChannel(1, List.of(signal(1), finite(4, List.of(), 10)))),
            null);
    Toys toys = new Toys(model, model.edges());
    double variance =
        IntStream.range(0, 4000)
            .mapToObj(i -> toys.draw(model.stated(), Toys.stream(i)))
            .mapToDouble(toy -> Math.pow(toy.counts()[0][0] - 4 * toy.auxiliary()[0][0][0], 2))
            .average()
            .orElseThrow();
    assertThat(variance).isBetween(185.0, 215.0);
  }
}
