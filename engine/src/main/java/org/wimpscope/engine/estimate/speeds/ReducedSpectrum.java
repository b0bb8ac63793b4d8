package org.wimpscope.engine.estimate.speeds;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Acceptance;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.Cells;

/**
 * η, up to a factor, on an even grid in u = √Q: the signal over ∫ F² ε dQ, pooled over detectors of
 * one target. Every estimate is a weighted sum of its entries; the weights are called a functional.
 */
final class ReducedSpectrum {
  /**
   * Where ln η falls by D over an end's window of n events, as at the halo's cutoff, the fit is off
   * by up to D²/24 against an error of 2/√n. The window is halved while D² √n exceeds this.
   */
  private static final double MAX_STEEPNESS = 25;

  private static final int MIN_END_ENTRIES = 2;

  /** A sparse end's window widens until it holds this many events, or this share of the range. */
  private static final double END_EVENTS = 200;

  private static final double MAX_END_SHARE = 0.75;

  private final Interval range;
  private final int size;
  private final double step;
  private final double[] eta;
  private final double[] variance;

  /** Each entry's share of the acceptance, and the mean recoil energy of the cells behind it. */
  private final double[] weights;

  private final double[] energies;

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
    weights = new double[size];
    energies = new double[size];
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
    return Math.min(MAX_END_SHARE, 1.4 * Math.pow(events, -0.25));
  }

  private void add(RecoilSpectrum spectrum, DoubleUnaryOperator influence) {
    Acceptance acceptance = spectrum.acceptance();
    double[] accepted =
        Vectors.tabulate(size + 1, i -> acceptance.acceptanceBelow(acceptance.position(edge(i))));
    double[] energy =
        Vectors.tabulate(size + 1, i -> acceptance.energyBelow(acceptance.position(edge(i))));
    double share = events(List.of(spectrum), range) / events;
    // Scaled so that like detectors pool as if their events were added.
    double whole = accepted[size] - accepted[0];
    sensitivity += whole * requireNonNullElse(spectrum.kgDays(), Double.NaN);
    for (int i = 0; i < size; i++) {
      double weight = whole / (accepted[i + 1] - accepted[i]);
      double count = spectrum.events(edge(i), edge(i + 1));
      double pull = influence.applyAsDouble(edge(i + 0.5));
      eta[i] += weight * (count - spectrum.background(edge(i), edge(i + 1)));
      variance[i] += weight * weight * count;
      weights[i] += share / weight;
      energies[i] += share * (energy[i + 1] - energy[i]) * weight / whole;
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
   * The functional for η at one end, from an exponential in Q through the nearest entries; null if
   * they hold no signal. A straight line is biased by more than its error where η is steep.
   */
  double @Nullable [] end(boolean upper) {
    int least = (int) Math.round(endShare(events) * size);
    int count = 0;
    double held = 0;
    while (count < least || (held < END_EVENTS && count < MAX_END_SHARE * size)) {
      int entry = upper ? size - 1 - count : count;
      held += weights[entry] * eta[entry];
      count++;
    }
    return end(upper, count);
  }

  private double @Nullable [] end(boolean upper, int count) {
    int from = upper ? size - count : 0;
    double end = Math.pow(edge(upper ? size : 0), 2);
    double[][] basis = new double[count][];
    Arrays.setAll(basis, i -> new double[] {1, energies[from + i] - end});
    double[] own = Arrays.copyOfRange(weights, from, from + count);
    LogLinearFit fit = LogLinearFit.of(Arrays.copyOfRange(eta, from, from + count), own, basis);
    if (fit == null) {
      return null;
    }
    double fall = fit.coefficients()[1] * (energies[from + count - 1] - energies[from]);
    double signal = Vectors.dot(own, Arrays.copyOfRange(eta, from, from + count));
    if (count >= 2 * MIN_END_ENTRIES && fall * fall * Math.sqrt(signal) > MAX_STEEPNESS) {
      double[] narrower = end(upper, count / 2);
      if (narrower != null) {
        return narrower;
      }
    }
    // The fit scales with the entries, so its gradient is also the functional that gives its value.
    double[] atEnd = {1, 0};
    double[] direction = fit.information().solve(atEnd);
    double[] functional = new double[size];
    for (int i = 0; i < count; i++) {
      functional[from + i] = fit.at(atEnd) * own[i] * Vectors.dot(direction, basis[i]);
    }
    return functional;
  }

  /** A smooth estimate of f1 = −u η′ for each entry, with little noise; null if none fits. */
  double @Nullable [] smoothDensity() {
    int terms = (int) Math.min(10, 1 + Math.round(Math.log10(events)));
    DoubleFunction<double[]> basis = index -> Vectors.chebyshev(2 * index / size - 1, terms);
    LogLinearFit fit =
        LogLinearFit.of(
            eta,
            weights,
            IntStream.range(0, size).mapToObj(i -> basis.apply(i + 0.5)).toArray(double[][]::new));
    return fit == null
        ? null
        : Vectors.tabulate(
            size,
            i -> edge(i + 0.5) * (fit.at(basis.apply(i)) - fit.at(basis.apply(i + 1))) / step);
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
