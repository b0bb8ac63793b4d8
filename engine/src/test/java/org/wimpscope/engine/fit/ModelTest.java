package org.wimpscope.engine.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.Scatter;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

class ModelTest {
  private static final double[] FALLING = {40, 20, 10, 5};
  private static final double[] FLAT = {30, 30, 30, 30};

  /** Two amplitudes that are their own coefficients. */
  private static final Basis PLAIN =
      new Basis() {
        @Override
        public int size() {
          return 2;
        }

        @Override
        public int coefficientCount() {
          return 2;
        }

        @Override
        public double[] coefficients(double[] amplitudes) {
          return amplitudes;
        }

        @Override
        public double[] byAmplitude(double[] byCoefficient) {
          return byCoefficient;
        }

        @Override
        public double[][] byAmplitude(double[][] lower) {
          return lower;
        }
      };

  private record Linear(double tilt) implements Template {
    @Override
    public List<Parameter> parameters() {
      return List.of();
    }

    @Override
    public void expect(Expectation into) {
      into.byCoefficient = new Banded(4, 2);
      for (int bin = 0; bin < 4; bin++) {
        into.byCoefficient.add(bin, 1, new double[] {4 - bin, 1 + tilt * bin * bin}, 0, 2);
      }
      System.arraycopy(into.byCoefficient.times(into.coefficients), 0, into.means, 0, 4);
    }
  }

  private static Sample sample(double[] bins, Sample.Factor... factors) {
    return new Sample(1, List.of(factors), Interpolated.fixed(bins));
  }

  private static Sample.Factor uncertain(String name, double size) {
    return Sample.Factor.uncertain(name, size, 0);
  }

  /** Three channels with amplitudes, a shared parameter, and some of their own. */
  private static Model mixed() {
    List<SampleChannel> channels = new ArrayList<>();
    for (int k = 0; k < 3; k++) {
      Sample.Factor exposure = uncertain("exposure" + k, 0.1);
      Anchors anchors = Anchors.around(0.05, -5);
      double[][] bent =
          DoubleStream.concat(DoubleStream.of(0), Arrays.stream(anchors.nodes()))
              .map(t -> 0.05 * t)
              .mapToObj(shift -> Vectors.tabulate(4, bin -> FLAT[bin] * Math.exp(shift * bin)))
              .toArray(double[][]::new);
      channels.add(
          new SampleChannel(
              4,
              List.of(
                  new Sample(2, List.of(exposure), new Linear(k)),
                  sample(FALLING, uncertain("flux", 0.1 + 0.1 * k), exposure),
                  new Sample(
                      1,
                      List.of(),
                      Interpolated.of(
                          List.of(Parameter.unitGaussian("tilt" + k, -5, 5)),
                          Morphing.apart(List.of(anchors)),
                          bent)))));
    }
    return new Model(List.of(), channels, PLAIN);
  }

  private static double[] flat(double[][] byChannel) {
    return Arrays.stream(byChannel).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Expected: differences of the means, and Commons Math's inverse of the dense Aᵀ W A. */
  @Test
  void eliminatingEachChannelSolvesTheDenseSystem() {
    Model model = mixed();
    assertEquals(
        List.of("flux"), model.shared().mapToObj(i -> model.parameters().get(i).name()).toList());
    double[] values = {0.3, -0.5, 1, 0.2, -2, 0.7, 0.4, 3, 5};
    Jacobian jacobian = model.at(values);
    RealMatrix slopes = MatrixUtils.createRealMatrix(12, values.length);
    for (int i = 0; i < values.length; i++) {
      double[] up = values.clone();
      double[] down = values.clone();
      up[i] += 1e-5;
      down[i] -= 1e-5;
      slopes.setColumn(
          i, flat(Ragged.mix(0.5e5, model.at(up).means(), -0.5e5, model.at(down).means())));
      assertArrayEquals(slopes.getColumn(i), flat(jacobian.column(i)), 1e-6);
    }
    double[][] weights = Ragged.map(jacobian.means(), mean -> 1 / mean);
    double[] precisions = model.precisions(0, 0.5);
    RealMatrix dense =
        slopes
            .transpose()
            .multiply(MatrixUtils.createRealDiagonalMatrix(flat(weights)))
            .multiply(slopes)
            .add(MatrixUtils.createRealDiagonalMatrix(precisions));
    double[] right = jacobian.gather(weights);
    assertArrayEquals(slopes.preMultiply(flat(weights)), right, 1e-6);
    assertArrayEquals(
        MatrixUtils.inverse(dense).operate(right),
        Information.of(jacobian, weights, precisions).solve(right),
        1e-6);
    for (int i = 0; i < model.parameters().size(); i++) {
      assertEquals(
          MatrixUtils.inverse(dense).getEntry(i, i),
          Information.of(jacobian, weights, precisions).variance(i),
          1e-7);
    }
    for (int held : new int[] {0, 3}) {
      precisions[held] = Double.POSITIVE_INFINITY;
      dense.setEntry(held, held, 1e20);
    }
    assertArrayEquals(
        MatrixUtils.inverse(dense).operate(right),
        Information.of(jacobian, weights, precisions).solve(right),
        1e-6);
  }

  /** Expected: the values that the Asimov data were made from, and a deviance of 0. */
  @ParameterizedTest
  @EnumSource(Fitter.Curvature.class)
  void asimovDataGiveTheirValuesBack(Fitter.Curvature curvature) {
    Model model = mixed();
    double[] truth = {0.3, -0.5, 1, 0.2, -2, 0.7, 0.4, 3, 5};
    Fit fit =
        new Fitter(model, curvature, 1e-12, false)
            .fit(
                model.asimov(truth, model.edges()),
                new double[] {0, 0, 0, 0, 0, 0, 0, 20, 1},
                Penalty.NONE);
    assertTrue(fit.hasConverged());
    assertArrayEquals(truth, fit.values(), 1e-4);
    assertEquals(0, fit.deviance(), 1e-9);
  }

  private static Model counter(double[] signal, Sample background) {
    return new Model(
        List.of(Profile.SIGNAL),
        List.of(
            new SampleChannel(
                signal.length,
                List.of(sample(signal, Sample.Factor.of(Profile.SIGNAL)), background))),
        null);
  }

  /** Expected: n − b, but never below 0; and without a signal 2 (b − n + n ln(n/b)). */
  @ParameterizedTest
  @CsvSource({"0,3", "2,3", "9,3", "1.0000003e12,1e12"})
  void aCountGivesItsClosedForm(double count, double background) {
    Model model = counter(new double[] {1}, sample(new double[] {background}));
    Data data = model.data(new double[][] {{count}});
    Profile profile = new Profile(model);
    Fit without = profile.withoutSignal(data);
    double surplus = count - background;
    assertEquals(
        2 * ((count > 0 ? count * Math.log1p(surplus / background) : 0) - surplus),
        without.deviance(),
        1e-7);
    assertEquals(
        Math.max(0, surplus),
        profile.best(data, profile.at(data, 50, data.globalObservables())).values()[0],
        0.011 * Math.sqrt(count + 1));
  }

  /** Expected: the fit in all the bins. */
  @Test
  void joiningEmptyBinsLeavesTheFitAsItIs() {
    Model model =
        counter(
            Vectors.tabulate(50, bin -> Math.exp(-bin / 5.0)),
            sample(Vectors.tabulate(50, bin -> 0.05), uncertain("b", 0.3)));
    Data data =
        model.data(
            new double[][] {
              Vectors.tabulate(50, bin -> bin == 0 || bin == 1 || bin == 4 || bin == 30 ? 2 : 0)
            });
    assertArrayEquals(new int[] {0, 1, 2, 4, 5, 30, 31, 50}, data.compacted(model).edges()[0]);
    Profile profile = new Profile(model);
    assertEquals(
        profile.upperStatistic(data, 3, model.stated()),
        profile.upperStatistic(data.compacted(model), 3, model.stated()),
        1e-9);
  }

  /**
   * Expected: a Poisson count of mean b (1 + 0.2 t) has the variance b + (0.2 b)²; two share the
   * second.
   */
  @ParameterizedTest
  @ValueSource(doubles = {1.5, 100})
  void toysScatterAsTheirConstraintsSay(double mean) {
    Model model =
        counter(new double[] {0.25, 0.75}, sample(new double[] {mean, mean}, uncertain("b", 0.2)));
    Toys toys = new Toys(model, model.edges());
    Scatter scatter = new Scatter();
    double shared = Math.pow(0.2 * mean, 2);
    double signal = 0;
    int count = 20_000;
    for (int i = 0; i < count; i++) {
      UniformRandomProvider random = Toys.stream(i);
      Data toy =
          toys.draw(
              model.vary(
                  model.stated(), each -> ZigguratSampler.NormalizedGaussian.of(random).sample()),
              random);
      double[] background = toy.counts()[0].clone();
      scatter.add(background, new double[][] {{mean + shared, shared}, {shared, mean + shared}});
      double none = Toys.addSignal(toy, toys.signalPerEvent(), mean, (i + 0.5) / count, random);
      signal += (1 - none) * (toy.counts()[0][1] - background[1]) / count;
    }
    scatter.assertAgrees("counts");
    assertEquals(mean, scatter.mean(0), 4 * Math.sqrt((mean + shared) / count));
    assertEquals(0.75 * mean, signal, 4 * Math.sqrt(mean / count));
  }

  /** Its slope has the wrong sign, so no step can gain what it promises. */
  @Test
  void aFitThatFindsNoBetterPointHasNotConverged() {
    Template misleading =
        new Template() {
          @Override
          public List<Parameter> parameters() {
            return List.of(Parameter.unitGaussian("t", -5, 5));
          }

          @Override
          public void expect(Expectation into) {
            into.means[0] = 100 + 10 * into.values[0];
            into.slopes[0][0] = -10;
          }
        };
    Model model =
        new Model(
            List.of(),
            List.of(new SampleChannel(1, List.of(new Sample(1, List.of(), misleading)))),
            null);
    Fitter fitter = new Fitter(model, Fitter.Curvature.OBSERVED, 1e-4, false);
    assertThat(
            fitter
                .fit(model.data(new double[][] {{130}}), model.stated(), Penalty.NONE)
                .hasConverged())
        .isFalse();
    assertThat(
            fitter
                .fit(model.data(new double[][] {{100}}), model.stated(), Penalty.NONE)
                .hasConverged())
        .isTrue();
  }
}
