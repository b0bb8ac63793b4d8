package org.wimpscope.engine.estimate.speeds;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;

/**
 * η, up to a factor, on an even grid in u = √Q: the signal over ∫ F² ε dQ, pooled over detectors of
 * one target. Every estimate is a weighted sum of its entries; the weights are called a functional.
 */
final class ReducedSpectrum {
  private final Interval range;
  private final int size;
  private final double step;
  private final double[] eta;
  private final double[] variance;

  /** The covariance of each entry with the z of the mass fit. */
  private final double[] withMass;

  private final double events;
  private double influenceSquared;
  private double sensitivity;

  ReducedSpectrum(List<RecoilSpectrum> pooled, Interval range, WimpMass mass) {
    this.range = range;
    events = events(pooled, range);
    size = (int) Math.max(96, Math.min(Cells.COUNT, 16 * Math.pow(events, 0.25)));
    step = range.width() / size;
    eta = new double[size];
    variance = new double[size];
    withMass = new double[size];
    pooled.forEach(spectrum -> add(spectrum, mass.influence().apply(spectrum)));
    if (influenceSquared > 1) {
      // Chance can make a part of z's variance look larger than the whole.
      Arrays.setAll(withMass, i -> withMass[i] / Math.sqrt(influenceSquared));
    }
  }

  static double events(List<RecoilSpectrum> pooled, Interval range) {
    return pooled.stream().mapToDouble(each -> each.events(range.low(), range.high())).sum();
  }

  /** The range of u that all the detectors can invert. */
  static Interval commonRange(List<RecoilSpectrum> pooled) {
    List<Interval> ranges = pooled.stream().map(each -> each.acceptance().invertible()).toList();
    return new Interval(
        ranges.stream().mapToDouble(Interval::low).max().orElseThrow(),
        ranges.stream().mapToDouble(Interval::high).min().orElseThrow());
  }

  /** The share of a range from which η at its end is taken; it narrows as the events grow. */
  static double endShare(double events) {
    return Math.min(0.6, 1.8 * Math.pow(events, -0.25));
  }

  private void add(RecoilSpectrum spectrum, DoubleUnaryOperator influence) {
    Acceptance acceptance = spectrum.acceptance();
    double[] accepted =
        Vectors.tabulate(size + 1, i -> acceptance.acceptanceBelow(acceptance.position(edge(i))));
    // Scaled so that like detectors pool as if their events were added.
    double whole = accepted[size] - accepted[0];
    sensitivity += whole * requireNonNullElse(spectrum.kgDays(), Double.NaN);
    for (int i = 0; i < size; i++) {
      double weight = whole / (accepted[i + 1] - accepted[i]);
      double count = spectrum.events(edge(i), edge(i + 1));
      double pull = influence.applyAsDouble(edge(i + 0.5));
      eta[i] += weight * (count - spectrum.background(edge(i), edge(i + 1)));
      variance[i] += weight * weight * count;
      withMass[i] += weight * count * pull;
      influenceSquared += count * pull * pull;
    }
  }

  double events() {
    return events;
  }

  int size() {
    return size;
  }

  /** The entries over this are 𝒜 η in counts/day/kg/keV; NaN if an exposure is unknown. */
  double sensitivity() {
    return sensitivity;
  }

  /** u at a fractional index. */
  double edge(double index) {
    return range.low() + index * step;
  }

  /** The functional ∫ η dG. */
  double[] against(DoubleUnaryOperator primitive) {
    double[] at = Vectors.tabulate(size + 1, i -> primitive.applyAsDouble(edge(i)));
    return Vectors.tabulate(size, i -> at[i + 1] - at[i]);
  }

  /**
   * Adds factor × η at one end to a functional. η comes from a parabola through the nearest
   * entries: a straight line is biased by more than its error where the spectrum is steep.
   */
  void addEnd(double[] functional, boolean upper, double factor) {
    int count = (int) Math.round(endShare(events) * size);
    double[][] normal = new double[3][3];
    for (int i = 0; i < count; i++) {
      Vectors.addOuter(normal, 1, powers(i, count));
    }
    double[] atEnd = new Cholesky(normal).solve(new double[] {1, 0, 0});
    for (int i = 0; i < count; i++) {
      functional[upper ? size - 1 - i : i] += factor * Vectors.dot(atEnd, powers(i, count));
    }
  }

  /** The means of 1, x and x² over one of some equal parts of [0, 1]. */
  private static double[] powers(int part, int parts) {
    double x = (part + 0.5) / parts;
    return new double[] {1, x, x * x + 1 / (12.0 * parts * parts)};
  }

  double value(double[] functional) {
    return Vectors.dot(functional, eta);
  }

  /** The Poisson covariance of two functionals. */
  double covariance(double[] a, double[] b) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += a[i] * b[i] * variance[i];
    }
    return sum;
  }

  /** The same with the mass's error, for results that change by `shift` as z rises by one. */
  double[][] covariance(double[][] functionals, double[] shifts) {
    int count = functionals.length;
    double[] shared = Vectors.tabulate(count, a -> Vectors.dot(functionals[a], withMass));
    double[][] matrix = new double[count][count];
    for (int a = 0; a < count; a++) {
      for (int b = 0; b <= a; b++) {
        matrix[a][b] =
            covariance(functionals[a], functionals[b])
                + shifts[a] * shifts[b]
                + shifts[a] * shared[b]
                + shifts[b] * shared[a];
        matrix[b][a] = matrix[a][b];
      }
    }
    return matrix;
  }
}
