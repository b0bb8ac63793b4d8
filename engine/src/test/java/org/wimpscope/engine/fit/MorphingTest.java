package org.wimpscope.engine.fit;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.math.Vectors;

/** Expected: products and bilinear forms, worked out here. */
class MorphingTest {
  private static final Anchors NODES = Anchors.straight(List.of(-2.0, -1.0, 0.0, 1.0, 2.0));

  private static double[][] shapes(Morphing morphing, DoubleBinaryOperator events) {
    return morphing.points().stream()
        .map(at -> new double[] {events.applyAsDouble(at[0], at[1]), 0})
        .toArray(double[][]::new);
  }

  /** Their sum would be 10 (1 − 0.6 − 0.6), below 0. */
  @Test
  void changesWithSeparateParametersMultiply() {
    Morphing apart = Morphing.apart(List.of(NODES, NODES));
    double[][] shapes = shapes(apart, (a, b) -> 10 * (1 + 0.4 * a) * (1 + 0.4 * b));
    assertArrayEquals(
        new double[] {1.6, 0}, apart.at(new double[] {-1.5, -1.5}, i -> shapes[i]), 1e-12);
  }

  @Test
  void aBinThatIsEmptyAsStatedStillFollowsEachParameter() {
    Morphing apart = Morphing.apart(List.of(NODES, NODES));
    double[][] shapes = shapes(apart, (a, b) -> Math.max(0, a));
    assertEquals(1.5, apart.at(new double[] {1.5, 0.5}, i -> shapes[i])[0], 1e-12);
  }

  /** No product of two curves gives this. */
  @Test
  void aWholeGridIsInterpolatedBilinearly() {
    Morphing grid = new Morphing(List.of(List.of(NODES, NODES)));
    double[][] shapes = shapes(grid, (a, b) -> 10 + a + 2 * b - 1.5 * a * b);
    assertEquals(10 + 0.5 - 3 + 1.125, grid.at(new double[] {0.5, -1.5}, i -> shapes[i])[0], 1e-12);
  }

  /** Expected: differences of the values. */
  @Test
  void slopesAreThoseOfTheValues() {
    Morphing morphing = new Morphing(List.of(List.of(NODES), List.of(NODES, NODES)));
    Interpolated template =
        Interpolated.of(
            List.of(),
            morphing,
            morphing.points().stream()
                .map(at -> new double[] {Math.exp(at[0] + 0.3 * at[1] * at[2] + at[2]), 2 + at[1]})
                .toArray(double[][]::new));
    Function<double[], Expectation> at =
        values -> {
          Expectation into = new Expectation(3, 2);
          System.arraycopy(values, 0, into.values, 0, 3);
          into.edges = new int[] {0, 1, 2};
          template.expect(into);
          return into;
        };
    double[] point = {0.4, -1.3, 1.6};
    for (int p = 0; p < 3; p++) {
      double[] moved = point.clone();
      moved[p] += 1e-6;
      double[] change =
          Vectors.tabulate(
              2, bin -> (at.apply(moved).means[bin] - at.apply(point).means[bin]) / 1e-6);
      assertArrayEquals(change, at.apply(point).slopes[p], 1e-4);
    }
  }
}
