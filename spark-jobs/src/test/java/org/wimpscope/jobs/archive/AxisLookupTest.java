package org.wimpscope.jobs.archive;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Vectors;

/** Expected: a naive loop over the edges. */
class AxisLookupTest {
  private static int naive(double[] edges, double value) {
    int bin = -1;
    for (int i = 0; i < edges.length; i++) {
      if (value >= edges[i] || (i == bin + 1 && value == (float) edges[i])) {
        bin = i;
      }
    }
    return bin == edges.length - 1 ? -1 : bin;
  }

  @Test
  void itFindsTheBinAtEdgesBetweenThemAndOutside() {
    Random random = new Random(5);
    for (double[] edges :
        List.of(
            Vectors.tabulate(26, i -> 3 * Math.pow(2, i / 5.0)),
            Vectors.tabulate(501, i -> i / 10.0),
            Vectors.tabulate(8, i -> 0.7 * i - 2.1),
            new double[] {1e-9, 1e-3, 1, 1.001, 1.002, 1e12},
            new double[] {-1e30, -1, 0, 0.1, 1e30},
            new double[] {1000.1, 1000.2})) {
      AxisLookup lookup = new AxisLookup(new Observables.Axis("s1", edges));
      DoubleStream near =
          Arrays.stream(edges)
              .flatMap(
                  edge ->
                      DoubleStream.of(
                          edge,
                          Math.nextUp(edge),
                          Math.nextDown(edge),
                          (float) edge,
                          -edge,
                          2 * edge));
      DoubleStream between =
          random
              .ints(5000, 1, edges.length)
              .mapToDouble(i -> edges[i - 1] + random.nextDouble() * (edges[i] - edges[i - 1]));
      DoubleStream.concat(
              DoubleStream.concat(near, between), DoubleStream.of(0, -0.0, -1e300, 1e300))
          .forEach(value -> assertEquals(naive(edges, value), lookup.binOf(value), "at " + value));
    }
  }
}
