package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.fit.Information;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

/**
 * Estimates that are weighted sums of the counts, around a conditional fit. The weights are
 * orthogonal to what is not known, so a poor conditional fit costs precision and not coverage.
 * Arrays are by detector and bin.
 */
final class Linearised {
  /** Of the derivative by ln m. */
  private static final double STEP = 1e-6;

  final ConditionalFit conditional;
  final HaloBasis basis;
  final Jacobian jacobian;

  /** With any finite samples as they were measured. */
  final double[][] expected;

  /** Of the counts less those. */
  final double[][] variances;

  final double[][] signal;

  /** One over the variances. */
  private final double[][] weights;

  Linearised(ConditionalFit conditional, HaloBasis basis) {
    this.conditional = conditional;
    this.basis = basis;
    Jacobian atFit =
        conditional.model.at(
            conditional.fit.values(), conditional.model.data(conditional.problem.counts()));
    jacobian = atFit.in(basis);
    expected = atFit.meansAsMeasured();
    variances = atFit.variances();
    weights = Ragged.map(variances, variance -> 1 / variance);
    double[] haloAlone = conditional.fit.values().clone();
    Arrays.fill(haloAlone, 0, firstAmplitude(), 0);
    signal = Ragged.map(atFit.spread(haloAlone), events -> Math.max(0, events));
  }

  /**
   * The change of the expected counts with ln m, for a fit of the mass. The halo is stretched along
   * with the mean α: any halo can follow that common part, but splines on fixed knots only nearly,
   * and what they miss would pass for information.
   */
  double[][] byMass() {
    return byMass(conditional.problem.alphaSlope(conditional.mass));
  }

  /** The same while the halo's speeds change as the mass to a power; 0 for a fixed η̃. */
  double[][] byMass(double power) {
    DoubleUnaryOperator eta = conditional.smoothEtaTilde();
    double stretch = Math.exp(-power * STEP);
    return Ragged.mix(
        1 / STEP,
        conditional.signal(
            conditional.mass * Math.exp(STEP),
            speed -> eta.applyAsDouble(speed * stretch),
            same -> same),
        -1 / STEP,
        conditional.signal(conditional.mass, eta, same -> same));
  }

  int firstAmplitude() {
    return conditional.model.parameters().size();
  }

  /** The halo's part of a vector of values. */
  double[] amplitudes(double[] values) {
    return Arrays.copyOfRange(values, firstAmplitude(), values.length);
  }

  /**
   * Precisions that let each of the halo's amplitudes take all the signal, the most that it can.
   */
  double[] ridge() {
    double bound = Math.max(1, conditional.problem.signalBound());
    double[] shares = amplitudes(jacobian.gather(Ragged.map(expected, mean -> 1 / bound)));
    return Vectors.tabulate(shares.length, i -> shares[i] * shares[i]);
  }

  /** Fisher's, with some precisions of all values and some rows of penalties on the halo. */
  Information information(double[] precisions, double[]... penalties) {
    return Information.of(jacobian, weights, precisions, penalties);
  }

  /** The change of the values that comes closest to a change of the counts. */
  double[] projection(Information information, double[][] change) {
    return information.solve(jacobian.gather(weighted(change)));
  }

  /** A projection's counts less the change itself. */
  double[][] rest(double[] projection, double[][] change) {
    return Ragged.mix(1, jacobian.spread(projection), -1, change);
  }

  /** Each over its variance. */
  double[][] weighted(double[][] values) {
    return Ragged.product(values, weights);
  }

  /** Σ w (n − μ), with μ taken back to the stated values of what is constrained. */
  double ofResiduals(double[][] w) {
    return Ragged.dot(w, conditional.problem.counts())
        - Ragged.dot(w, expected)
        + Vectors.dot(byConstraint(w), conditional.pulls());
  }

  /** What one standard deviation of each parameter adds to Σ w μ; 0 for a free one. */
  private double[] byConstraint(double[][] w) {
    double[] slopes = jacobian.in(null).gather(w);
    for (int i = 0; i < slopes.length; i++) {
      Parameter each = conditional.model.parameters().get(i);
      slopes[i] *= each.isConstrained() ? each.error() : 0;
    }
    return slopes;
  }

  /**
   * What one standard deviation of each count adds to Σ w n, and in a last row that of each
   * parameter. The dot product of two such is the covariance of the two sums.
   */
  double[][] noise(double[][] w) {
    double[][] noise =
        Arrays.copyOf(
            Ragged.combine(w, variances, (weight, variance) -> weight * Math.sqrt(variance)),
            w.length + 1);
    noise[w.length] = byConstraint(w);
    return noise;
  }
}
