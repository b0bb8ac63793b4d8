package org.wimpscope.engine.summary;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Chebyshev;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Nucleus;

/**
 * F² within one energy bin, as a polynomial in (Q − centre) × scale. All events of a bucket share
 * its coefficients, so vector instructions need look nothing up.
 */
record BinPolynomial(double centre, double scale, double[] coefficients) {
  private static final int[] TERMS = {9, 13, 19};
  private static final double TOLERANCE = 5e-14;
  private static final int CHECKS = 40;

  /** Up to the weights' end. Null if no polynomial is exact enough. */
  static @Nullable BinPolynomial of(Setup setup, Nucleus nucleus, int bin) {
    double low = setup.bins().low(bin);
    double half = (Math.min(setup.bins().high(bin), nucleus.weightLimit()) - low) / 2;
    // A table's kinks could lie between the points that are checked.
    if (half <= 0 || !(setup.formFactor() instanceof FormFactor.Model)) {
      return null;
    }
    DoubleUnaryOperator exact = x -> nucleus.formFactorSquared(low + half * (1 + x));
    for (int terms : TERMS) {
      double[] fitted = Chebyshev.coefficients(exact, 1, terms);
      PolynomialFunction polynomial = new PolynomialFunction(fitted);
      if (Arrays.stream(Vectors.tabulate(CHECKS + 1, i -> Math.cos(Math.PI * i / CHECKS)))
          .map(x -> polynomial.value(x) / exact.applyAsDouble(x))
          .allMatch(ratio -> Math.abs(ratio - 1) < TOLERANCE)) {
        return new BinPolynomial(low + half, 1 / half, fitted);
      }
    }
    return null;
  }
}
