package org.wimpscope.engine.estimate.speeds;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Vectors;

/**
 * The Poisson fit of η = exp(Σ θ_p x_p) to some entries of a reduced spectrum. The logarithm of η
 * is far closer to a low polynomial than η is, so few terms and little noise suffice.
 *
 * @param information minus the Hessian at the fit
 */
record LogLinearFit(double[] coefficients, Cholesky information) {
  private static final int MAX_STEPS = 100;

  /** Relative to the signal, so that the fit ends far inside its error at any number of events. */
  private static final double CONVERGED = 1e-15;

  /**
   * Null if there is no fit, as when the signal is not positive.
   *
   * @param weights turn an entry of η into about a number of events
   * @param basis x for each entry; x_0 must be 1
   */
  static @Nullable LogLinearFit of(double[] eta, double[] weights, double[][] basis) {
    double signal = Vectors.dot(eta, weights);
    if (!(signal > 0)) {
      return null;
    }
    int terms = basis[0].length;
    double[] theta = new double[terms];
    theta[0] = Math.log(signal / Vectors.sum(weights));
    for (int iteration = 0; iteration < MAX_STEPS; iteration++) {
      double[] gradient = new double[terms];
      double[][] curvature = new double[terms][terms];
      for (int i = 0; i < eta.length; i++) {
        double model = Math.exp(Vectors.dot(theta, basis[i]));
        Vectors.addOuter(curvature, weights[i] * model, basis[i]);
        for (int p = 0; p < terms; p++) {
          gradient[p] += weights[i] * (eta[i] - model) * basis[i][p];
        }
      }
      Cholesky information = new Cholesky(curvature);
      if (!information.isFullRank()) {
        return null;
      }
      double[] step = information.solve(gradient);
      if (Vectors.dot(step, gradient) < CONVERGED * signal) {
        return new LogLinearFit(theta, information);
      }
      // Newton's step is safe as long as it raises no entry by more than a factor e.
      double rise = Arrays.stream(basis).mapToDouble(x -> Vectors.dot(step, x)).max().orElseThrow();
      for (int p = 0; p < terms; p++) {
        theta[p] += step[p] / Math.max(1, rise);
      }
    }
    return null;
  }

  double at(double[] x) {
    return Math.exp(Vectors.dot(coefficients, x));
  }
}
