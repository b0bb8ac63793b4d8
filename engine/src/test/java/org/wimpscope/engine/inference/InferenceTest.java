package org.wimpscope.engine.inference;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.wimpscope.engine.math.Vectors;

/** Expected: closed forms, or values read off by hand. */
class InferenceTest {
  private static final Scan.Tolerance EXACT = new Scan.Tolerance(1e-12, 0);

  private static void assertEnds(double low, double high, Scan.Piece piece) {
    assertArrayEquals(new double[] {low, high}, new double[] {piece.low(), piece.high()}, 1e-9);
  }

  /** |x² − 4| is below 1 where |x| lies between √3 and √5. */
  @Test
  void aStatisticWithTwoRootsGivesTwoPiecesInAnyOrderOfTheGrid() {
    for (double[] grid : new double[][] {{-5, -2, 0, 2, 5}, {2, 5, -5, 0, -2, 2}}) {
      Scan scan = new Scan(x -> Math.abs(x * x - 4), Arrays.stream(grid), EXACT);
      Calibration one = Calibration.critical(1);
      assertEnds(-Math.sqrt(5), -Math.sqrt(3), scan.pieces(one, 0).get(0));
      assertEnds(Math.sqrt(3), Math.sqrt(5), scan.pieces(one, 0).get(1));
      assertThat(scan.pieces(one, 2.9)).hasSize(2);
      assertEnds(-Math.sqrt(5), Math.sqrt(5), scan.pieces(one, 3.1).get(0));
      assertEnds(-Math.sqrt(5), Math.sqrt(5), scan.span(one, any -> true).orElseThrow());
      assertEnds(Math.sqrt(3), Math.sqrt(5), scan.span(one, x -> x > 0).orElseThrow());
      assertThat(scan.span(one, x -> x == 0)).isEmpty();
    }
  }

  @Test
  void aPieceIsOpenAtTheEndOfTheGridAndFollowsACriticalValueThatChanges() {
    Scan scan = new Scan(x -> x, DoubleStream.of(0, 10), EXACT);
    assertEnds(
        Double.NEGATIVE_INFINITY,
        4,
        scan.pieces((x, statistic) -> statistic - 2 - x / 2, 0).get(0));
  }

  /** The middle of the range is within the tolerance of both crossings. */
  @ParameterizedTest
  @ValueSource(doubles = {0.93, 1.05})
  void aRoughToleranceLeavesALinearCrossingExact(double level) {
    assertEquals(
        level, Scan.crossing(x -> x - level, 0, 1.96, new Scan.Tolerance(1e-6, 0.1)), 1e-12);
  }

  @Test
  void theFirstCrossingIsFoundInEitherDirectionOrNotAtAll() {
    assertEquals(1000, Scan.firstCrossing(x -> x * x - 1e6, 1, 1, 1e-9), 1e-5);
    assertEquals(-1000, Scan.firstCrossing(x -> x * x - 1e6, 1, -1, 1e-9), 1e-5);
    assertEquals(Double.POSITIVE_INFINITY, Scan.firstCrossing(x -> -1 - x, 0, 1, 1e-9));
  }

  @Test
  void minimaComeLowestFirstAndALowRidgeDoesNotPartThem() {
    double[] values = {2, 5, 3, 3.05, 2.9, 4, 1, 1};
    assertArrayEquals(new int[] {6, 0, 4, 2}, Minima.among(values, 0));
    assertArrayEquals(new int[] {6, 0, 4}, Minima.among(values, 0.1));
    assertEquals(Math.PI, Minima.near(Math::cos, new double[] {0, 3, 5}, 1, 1e-9), 1e-6);
    assertEquals(3 * Math.PI, Minima.downhill(Math::cos, 7, 1e-4, 0.5), 1e-6);
  }

  @Test
  void aTailTakesInItsTiesAndTheFitsThatFailed() {
    Distribution toys = new Distribution(DoubleStream.of(3, Double.NaN, 1, 2, 2 - 1e-6));
    assertEquals(0.8, toys.tail(2), 1e-12);
    assertEquals(0.2, toys.tail(100), 1e-12);
    assertEquals(3, toys.quantile(0.7));
    Distribution weighted = new Distribution(new double[] {5, 1, 3}, new double[] {0.1, 0.6, 0.3});
    assertEquals(0.4, weighted.tail(3), 1e-12);
    assertEquals(
        List.of(1.0, 3.0, 5.0), Stream.of(0.5, 0.7, 0.95).map(weighted::quantile).toList());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 100})
  void toysDoNotDependOnTheirBatches(int size) {
    Executor executor = batches -> batches.parallelStream().map(ToyBatch::run).toList();
    assertThat(executor.simulate(() -> toy -> new double[] {toy, -toy}, 7, size))
        .containsExactly(
            IntStream.range(0, 7).mapToObj(i -> new double[] {i, -i}).toArray(double[][]::new));
  }

  /** The covariances are the vectors' products, within four Monte Carlo errors. */
  @Test
  void gaussianToysHaveTheCovarianceOfTheirVectors() {
    List<double[]> vectors =
        List.of(new double[] {1, 0, 0}, new double[] {0.6, 0.8, 0}, new double[] {-0.6, -0.8, 0});
    List<double[]> toys = GaussianToys.along(vectors, 20_000);
    for (int a = 0; a < 3; a++) {
      for (int b = 0; b <= a; b++) {
        double sum = 0;
        for (double[] toy : toys) {
          sum += toy[a] * toy[b];
        }
        assertEquals(Vectors.dot(vectors.get(a), vectors.get(b)), sum / toys.size(), 0.04);
      }
    }
  }

  /** Falling spectra of 60 slopes in ten bins are far from independent. Each has length 1. */
  @Test
  void gaussianToysKeepTheirVarianceAlongVectorsThatAreNearlyAlike() {
    List<double[]> vectors =
        IntStream.range(0, 60)
            .mapToObj(j -> Vectors.tabulate(10, bin -> Math.exp(-bin * 10 * Math.pow(0.9, j))))
            .map(each -> Vectors.times(each, 1 / Math.sqrt(Vectors.dot(each, each))))
            .toList();
    List<double[]> toys = GaussianToys.along(vectors, 20_000);
    for (int j : new int[] {0, 20, 40, 59}) {
      assertEquals(
          1, toys.stream().mapToDouble(toy -> toy[j] * toy[j]).average().orElseThrow(), 0.04);
    }
  }
}
