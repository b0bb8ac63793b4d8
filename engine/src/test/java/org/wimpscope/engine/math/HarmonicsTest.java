package org.wimpscope.engine.math;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HarmonicsTest {
  /** Expected: a plain loop. */
  @ParameterizedTest
  @ValueSource(ints = {1, 37, 1024, 1025})
  void agreesWithTheSumsThemselves(int highest) {
    Random random = new Random(highest);
    double[] points = random.doubles(200, -1, 7).toArray();
    double[] weights = random.doubles(200, -1, 1).toArray();
    Harmonics.Sums sums = new Harmonics(points, highest).of(weights);
    for (int k = 0; k <= highest; k++) {
      int order = k;
      assertEquals(
          Vectors.dot(weights, Vectors.tabulate(200, i -> Math.cos(order * points[i]))),
          sums.cos()[k],
          1e-7);
      assertEquals(
          Vectors.dot(weights, Vectors.tabulate(200, i -> Math.sin(order * points[i]))),
          sums.sin()[k],
          1e-7);
    }
  }
}
