package org.wimpscope.engine.estimate.mass;

import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.RecoilSpectrum;

/**
 * The mass that turns energies into speeds, given or fitted.
 *
 * @param value in GeV
 * @param interval68 of no width if the mass is given
 * @param influence for each spectrum, how much one more event at u = √Q raises z, and so lowers the
 *     fitted mass, in standard errors. It correlates the mass with all that uses the same events.
 */
public record WimpMass(
    double value, Interval interval68, Function<RecoilSpectrum, DoubleUnaryOperator> influence) {
  public static final String TOO_UNCERTAIN =
      "the fitted mass is too uncertain to turn energies into speeds; set wimp_mass";

  public static WimpMass given(double mass) {
    return new WimpMass(mass, new Interval(mass, mass), spectrum -> root -> 0);
  }

  public boolean isFitted() {
    return interval68.width() > 0;
  }

  /** True if its error is too large for a linear propagation to be close. */
  public boolean isRough() {
    return interval68.width() > value / 2;
  }

  /** The change in ln f(m) as z rises by one; from the lower side alone if the upper is open. */
  public double logShift(DoubleUnaryOperator f) {
    double atLow = f.applyAsDouble(interval68.low());
    return interval68.isOpen()
        ? Math.log(atLow / f.applyAsDouble(value))
        : Math.log(atLow / f.applyAsDouble(interval68.high())) / 2;
  }
}
