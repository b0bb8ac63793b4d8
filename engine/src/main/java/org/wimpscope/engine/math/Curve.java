package org.wimpscope.engine.math;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Objects;

/**
 * A table joined by straight lines, and held level beyond its ends.
 *
 * @param x at least two values, strictly rising
 */
public record Curve(double[] x, double[] y) implements Serializable {
  public Curve {
    Checks.require(x.length >= 2 && x.length == y.length, "a table needs at least two rows");
    for (int i = 0; i < x.length; i++) {
      Checks.require(Double.isFinite(x[i]) && Double.isFinite(y[i]), "a table must be finite");
      Checks.require(i == 0 || x[i] > x[i - 1], "a table's first column must rise");
    }
  }

  /** The same value at every x from 0 up. */
  public static Curve constant(double value) {
    return new Curve(new double[] {0, Float.MAX_VALUE}, new double[] {value, value});
  }

  /**
   * Level between some edges. A curve is trusted for one more step beyond its ends, but bins say
   * where they end, so the outermost steps are as short as can be.
   */
  public static Curve ofSteps(double[] edges, double[] levels) {
    int last = 2 * levels.length + 1;
    return new Curve(
        Vectors.tabulate(
            last + 1,
            i ->
                i == 0
                    ? edges[0]
                    : i == last
                        ? edges[levels.length]
                        : i == last - 1
                            ? Math.nextDown(edges[levels.length])
                            : i % 2 == 0 ? edges[i / 2] : Math.nextUp(edges[i / 2])),
        Vectors.tabulate(
            last + 1, i -> levels[Math.max(0, Math.min(levels.length - 1, (i - 1) / 2))]));
  }

  public double at(double point) {
    if (point <= x[0]) {
      return y[0];
    }
    if (point >= last()) {
      return y[y.length - 1];
    }
    return extended(point);
  }

  /** As {@link #at}, but beyond the table its ends go on straight. */
  public double extended(double point) {
    int i = segment(point);
    return y[i] + (y[i + 1] - y[i]) * (point - x[i]) / (x[i + 1] - x[i]);
  }

  /** ∫ y dx, which is exact row by row. */
  public double integral(double from, double to) {
    double sum = 0;
    double start = from;
    for (int i = segment(from); i < x.length && x[i] < to; i++) {
      if (x[i] > start) {
        sum += (x[i] - start) * at((start + x[i]) / 2);
        start = x[i];
      }
    }
    return sum + (to - start) * at((start + to) / 2);
  }

  /** The i with x[i] ≤ point < x[i + 1], or the nearest segment outside the table. */
  public int segment(double point) {
    // Many tables are evenly spaced.
    int guess = (int) ((point - x[0]) / (last() - x[0]) * (x.length - 1));
    if (guess >= 0 && guess < x.length - 1 && x[guess] <= point && point < x[guess + 1]) {
      return guess;
    }
    int found = Arrays.binarySearch(x, point);
    return Math.max(0, Math.min(x.length - 2, found >= 0 ? found : -found - 2));
  }

  public double first() {
    return x[0];
  }

  public double last() {
    return x[x.length - 1];
  }

  /** True between {@link #reachLow} and {@link #reachHigh}. */
  public boolean reaches(double point) {
    return point >= reachLow() && point <= reachHigh();
  }

  /** Where the table's knowledge starts: one step out, since rows are often bin centres. */
  public double reachLow() {
    return x[0] - (x[1] - x[0]);
  }

  /** Where the table's knowledge ends; see {@link #reachLow}. */
  public double reachHigh() {
    return last() + (last() - x[x.length - 2]);
  }

  /** Equal tables are equal, so that like detectors are. */
  @Override
  public boolean equals(Object other) {
    return other instanceof Curve curve && Arrays.equals(x, curve.x) && Arrays.equals(y, curve.y);
  }

  /** A table may be long, so a few of its numbers stand for it. */
  @Override
  public int hashCode() {
    return Objects.hash(x.length, last(), y[0], y[y.length / 2]);
  }
}
