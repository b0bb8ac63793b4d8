package org.wimpscope.engine.math;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/** Gauss-Legendre integration on equal panels: a fixed cost, and no failure at a kink. */
public final class Quadrature {
  /** In each panel. */
  public static final int POINTS = 6;

  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(POINTS);

  /** An integral as Σ weights × f(points). */
  public record Nodes(double[] points, double[] weights) {}

  private Quadrature() {}

  /** ∫ f from low to high; 0 if the range is empty. */
  public static double integrate(DoubleUnaryOperator f, double low, double high, int panels) {
    if (!(high > low)) {
      return 0;
    }
    double half = (high - low) / (2 * panels);
    double sum = 0;
    for (int panel = 0; panel < panels; panel++) {
      double centre = low + (2 * panel + 1) * half;
      for (int i = 0; i < RULE.getNumberOfPoints(); i++) {
        sum += RULE.getWeight(i) * f.applyAsDouble(centre + half * RULE.getPoint(i));
      }
    }
    return sum * half;
  }

  /** The same rule, for an integrand that is not yet known. */
  public static Nodes nodes(double low, double high, int panels) {
    double half = (high - low) / (2 * panels);
    return new Nodes(
        Vectors.tabulate(
            panels * POINTS, i -> low + half * (2 * (i / POINTS) + 1 + RULE.getPoint(i % POINTS))),
        Vectors.tabulate(panels * POINTS, i -> half * RULE.getWeight(i % POINTS)));
  }

  /** ∫ f(Q) dQ taken in √Q, in which spectra and their weights 1/√Q are smooth. */
  public static double overEnergy(DoubleUnaryOperator f, double low, double high, int panels) {
    return integrate(u -> 2 * u * f.applyAsDouble(u * u), Math.sqrt(low), Math.sqrt(high), panels);
  }
}
