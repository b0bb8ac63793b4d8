package org.wimpscope.engine.estimate.published;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;

/**
 * The four numbers from which the thesis makes its moments: I_0, I_1, I_2 and the rate at
 * threshold, with their covariance (Shan Eq. 4.51 to 4.65).
 */
public final class Integrals {
  private static final int RATE = 3;

  private final double threshold;
  private final double formFactorSquared;
  private final double[] values;
  private final double[][] covariance;
  private final double[] fourthPowers;

  private Integrals(
      double threshold,
      double formFactorSquared,
      double[] values,
      double[][] covariance,
      double[] fourthPowers) {
    this.threshold = threshold;
    this.formFactorSquared = formFactorSquared;
    this.values = values;
    this.covariance = covariance;
    this.fourthPowers = fourthPowers;
  }

  /** With the threshold terms, or with the rate at threshold set to 0. */
  public static Outcome<Integrals> of(Setup setup, List<BinSums> sums, boolean thresholdTerms) {
    IntToDoubleFunction total = index -> sums.stream().mapToDouble(bin -> bin.get(index)).sum();
    double[] values =
        Vectors.tabulate(4, n -> n < RATE ? total.applyAsDouble(BinSums.WEIGHT + n) : 0);
    if (total.applyAsDouble(BinSums.POWER) < 2 || !(values[0] > 0)) {
      return Outcome.unavailable("fewer than two events below the first zero of the form factor");
    }
    double[][] covariance = new double[4][4];
    for (int n = 0; n < RATE; n++) {
      for (int m = 0; m < RATE; m++) {
        covariance[n][m] = total.applyAsDouble(BinSums.WEIGHT_SQUARED + n + m);
      }
    }
    double low = setup.detector().low();
    Integrals integrals =
        new Integrals(
            low,
            setup.nucleus().formFactorSquared(low),
            values,
            covariance,
            Vectors.tabulate(RATE, n -> total.applyAsDouble(BinSums.WEIGHT_FOURTH + n)));
    return thresholdTerms
        ? Window.fit(setup.bins(), sums, 0, 0)
            .map(first -> integrals.addThresholdRate(first, sums.get(0)))
        : Outcome.of(integrals);
  }

  /** Shan Eq. 4.51, 4.55 and 4.60. By Shan Eq. 4.56, Q_s + k ∂Q_s/∂k is the mean energy. */
  private Integrals addThresholdRate(Window first, BinSums bin) {
    double rate = first.rateAt(threshold);
    double lever = threshold - first.meanEnergy();
    double slopeVariance = first.slopeVariance(bin);
    values[RATE] = rate;
    covariance[RATE][RATE] = rate * rate * (1 / first.count() + lever * lever * slopeVariance);
    for (int n = 0; n < RATE; n++) {
      double part = bin.get(BinSums.WEIGHT + n);
      double perSlope = bin.get(BinSums.WEIGHT + n + 2) - first.meanEnergy() * part;
      covariance[RATE][n] = rate * (part / first.count() + lever * perSlope * slopeVariance);
      covariance[n][RATE] = covariance[RATE][n];
    }
    return this;
  }

  /** The bracket of Shan Eq. 4.52 is this vector times the four numbers. */
  private double[] bracket(int order) {
    double[] weights = new double[4];
    weights[RATE] = 2 * Math.pow(threshold, (order + 1) / 2.0) / formFactorSquared;
    if (order >= 0) {
      weights[order] = order + 1;
    }
    return weights;
  }

  /** ⟨vⁿ⟩ / αⁿ for n from −1 to 2 (Shan Eq. 4.52). */
  public double moment(int order) {
    return Vectors.dot(bracket(order), values) / Vectors.dot(bracket(0), values);
  }

  private double[] gradient(int order) {
    double[] own = bracket(order);
    double[] norm = bracket(0);
    return Vectors.tabulate(4, i -> (own[i] - moment(order) * norm[i]) / Vectors.dot(norm, values));
  }

  /** The covariance of two moments, over αⁿ⁺ᵐ (Shan Eq. 4.61). */
  public double covariance(int n, int m) {
    return Vectors.sandwich(gradient(n), covariance, gradient(m));
  }

  /**
   * What must be added to a moment for its mean over many experiments to be right (Shan Eq. 4.64).
   */
  public double biasCorrection(int order) {
    double[] own = bracket(order);
    double norm = 1 / Vectors.dot(bracket(0), values);
    return norm
        * norm
        * (Vectors.dot(own, covariance[0]) - norm * Vectors.dot(own, values) * covariance[0][0]);
  }

  /** Each cov(I_n, I_n) raised by its own error, with the correlations kept (Shan Eq. 4.65). */
  public Integrals withErrorOnError() {
    double[] stretch =
        Vectors.tabulate(
            4, n -> n < RATE ? Math.sqrt(1 + Math.sqrt(fourthPowers[n]) / covariance[n][n]) : 1);
    double[][] raised = new double[4][];
    Arrays.setAll(
        raised, n -> Vectors.tabulate(4, m -> covariance[n][m] * stretch[n] * stretch[m]));
    return new Integrals(threshold, formFactorSquared, values, raised, fourthPowers);
  }
}
