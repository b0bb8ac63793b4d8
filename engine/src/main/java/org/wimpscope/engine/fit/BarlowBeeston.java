package org.wimpscope.engine.fit;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;

/**
 * The statistical errors of a channel's templates (Barlow and Beeston, Comput. Phys. Commun. 77
 * (1993) 219). A bin that rests on m events has a factor γ with the constraint Poisson(m | γ m).
 * The factors are no parameters of the fit, since each bin's can be profiled alone. One serves one
 * {@link Expectation}.
 */
final class BarlowBeeston {
  private static final int MAX_STEPS = 50;
  private static final double TOLERANCE = 1e-12;

  private final List<FiniteSample> samples;

  /** By sample: its template at the present point, and the factor on that. */
  final Expectation[] shapes;

  final double[] scales;

  /** By sample and bin: m, and γ at the present point. */
  private final double[][] events;

  private final double[][] factors;

  /** By bin: what the factors add to the mean, and the samples' share of the variance. */
  final double[] shifts;

  final double[] variances;

  /** Of the constraints. */
  double deviance;

  /** By sample, in the bin at hand: the mean that one of its events gives, and those measured. */
  private final double[] weights;

  private final double[] measured;
  private int[] edges = {};

  BarlowBeeston(List<FiniteSample> samples, int parameters, int bins) {
    this.samples = samples;
    shapes = new Expectation[samples.size()];
    Arrays.setAll(shapes, s -> new Expectation(parameters, bins));
    scales = new double[shapes.length];
    events = new double[shapes.length][];
    factors = new double[shapes.length][bins];
    shifts = new double[bins];
    variances = new double[bins];
    weights = new double[shapes.length];
    measured = new double[shapes.length];
  }

  /**
   * Multiplies the shapes and their slopes by the factors. Without counts, those are as measured.
   *
   * @param into its means are those of all other samples
   */
  void profile(Expectation into) {
    if (!Arrays.equals(edges, into.edges)) {
      edges = into.edges;
      Arrays.setAll(events, s -> samples.get(s).effectiveEvents(edges));
    }
    double[][] auxiliary = requireNonNullElse(into.auxiliary, events);
    double[] counts = into.counts;
    deviance = 0;
    for (int bin = 0; bin < into.size(); bin++) {
      double heaviest = 0;
      for (int s = 0; s < shapes.length; s++) {
        weights[s] = scales[s] * shapes[s].means[bin] / events[s][bin];
        measured[s] = auxiliary[s][bin];
        heaviest = Math.max(heaviest, weights[s]);
      }
      double divisor =
          counts == null || heaviest == 0
              ? 1
              : divisor(counts[bin], Math.max(0, into.means[bin]), heaviest);
      shifts[bin] = 0;
      variances[bin] = 0;
      for (int s = 0; s < shapes.length; s++) {
        double fitted =
            measured[s] / (divisor == 1 ? 1 : divisorOf(weights[s] / heaviest, divisor));
        factors[s][bin] = fitted / events[s][bin];
        shifts[bin] += weights[s] * (fitted - measured[s]);
        variances[bin] += weights[s] * weights[s] * fitted;
        deviance += Poisson.deviance(measured[s], fitted);
      }
    }
    for (int s = 0; s < shapes.length; s++) {
      multiply(shapes[s].means, factors[s], into.size());
      for (double[] slopes : shapes[s].slopes) {
        multiply(slopes, factors[s], into.size());
      }
    }
  }

  private static void multiply(double[] values, double[] by, int size) {
    for (int bin = 0; bin < size; bin++) {
      values[bin] *= by[bin];
    }
  }

  /** A sample's, from its weight over the heaviest and the divisor of that. */
  private static double divisorOf(double ratio, double ofHeaviest) {
    return 1 - ratio + ratio * ofHeaviest;
  }

  /**
   * At the maximum, a sample of weight a has m / (1 + a t) events, with t = 1 − n/μ. This is that
   * divisor u of the heaviest. For one sample it is the root of a quadratic. Several are stood in
   * for by p + q/u with the same value and slope, until u settles.
   */
  private double divisor(double count, double rest, double heaviest) {
    double u = 1;
    for (int step = 0; step < MAX_STEPS; step++) {
      double p = rest;
      double q = 0;
      for (int s = 0; s < weights.length; s++) {
        double ratio = weights[s] / heaviest;
        double own = divisorOf(ratio, u);
        double mean = weights[s] * measured[s] / own;
        p += mean * (1 - ratio) / own;
        q += mean * ratio * u * u / own;
      }
      double linear = (1 + heaviest) * p - heaviest * count - q;
      double root = Math.sqrt(linear * linear + 4 * (1 + heaviest) * q * p);
      double next =
          linear > 0 ? (linear + root) / (2 * p) : 2 * (1 + heaviest) * q / (root - linear);
      if (weights.length == 1 || Math.abs(next - u) <= TOLERANCE * u) {
        return next;
      }
      u = next;
    }
    return u;
  }

  /** By sample and bin: γ m. */
  double[][] fittedEvents() {
    double[][] fitted = new double[shapes.length][];
    Arrays.setAll(
        fitted,
        s ->
            Vectors.tabulate(
                events[s].length,
                bin -> Math.max(FiniteSample.NO_EVENTS, factors[s][bin] * events[s][bin])));
    return fitted;
  }
}
