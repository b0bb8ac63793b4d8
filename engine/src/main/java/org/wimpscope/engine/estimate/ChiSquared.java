package org.wimpscope.engine.estimate;

import java.io.Serializable;
import java.util.Collection;
import org.wimpscope.engine.math.Tails;

/** A test of how well something fits. */
public record ChiSquared(double chi2, int degreesOfFreedom, double pValue) implements Serializable {
  /** The p-value below which a misfit earns a warning. */
  public static final double IMPLAUSIBLE = 1e-3;

  public static Outcome<ChiSquared> of(double chi2, int degreesOfFreedom) {
    return degreesOfFreedom > 0 && Double.isFinite(chi2)
        ? Outcome.of(
            new ChiSquared(chi2, degreesOfFreedom, Tails.chiSquared(chi2, degreesOfFreedom)))
        : Outcome.unavailable("too few events to test the fit");
  }

  /** Of independent tests together. */
  public static Outcome<ChiSquared> sum(Collection<ChiSquared> tests) {
    return of(
        tests.stream().mapToDouble(ChiSquared::chi2).sum(),
        tests.stream().mapToInt(ChiSquared::degreesOfFreedom).sum());
  }

  public boolean isImplausible() {
    return pValue < IMPLAUSIBLE;
  }

  /** False also if no test could be made. */
  public static boolean isImplausible(Outcome<ChiSquared> test) {
    return test.isKnown() && test.get().isImplausible();
  }
}
