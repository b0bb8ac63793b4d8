package org.wimpscope.engine.predict;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Quadrature;

/**
 * f1(v) and its moments from a known spectrum (Shan Eq. 4.8 to 4.13), for the WIMPs above the speed
 * of a threshold.
 *
 * @param speedRange in km/s
 * @param moments ⟨vⁿ⟩ in (km/s)ⁿ
 * @param truncation about how much of ⟨v²⟩ is lost because the spectrum ends before it reaches 0
 */
public record Inversion(
    Interval speedRange, Map<String, Double> moments, List<Point> velocity, double truncation) {
  private static final int POINTS = 100;
  private static final int PANELS = 256;

  /** The step of the derivative, as a share of the range in √Q. */
  private static final double STEP = 2e-4;

  /** f1 in s/km at the speed that belongs to a recoil energy in keV. */
  public record Point(double energy, double speed, double value) {}

  /** Inverts between two recoil energies; from 0 this is the form without a threshold. */
  public static Outcome<Inversion> of(
      KnownSpectrum spectrum, double alpha, double threshold, double upper) {
    double low = Math.sqrt(threshold);
    double high = Math.sqrt(Math.min(upper, spectrum.high()));
    if (threshold < spectrum.low() || !(high > low)) {
      return Outcome.unavailable(
          "the spectrum covers "
              + Digits.of(spectrum.low())
              + " to "
              + Digits.of(spectrum.high())
              + " keV, and so not "
              + Digits.of(threshold)
              + " keV");
    }
    DoubleUnaryOperator eta = u -> spectrum.reduced().applyAsDouble(u * u);
    // Half the bracket of Shan Eq. 4.11, in u = √Q.
    IntToDoubleFunction bracket =
        n ->
            Math.pow(low, n + 1) * eta.applyAsDouble(low)
                + (n < 0
                    ? 0
                    : (n + 1)
                        * Quadrature.integrate(
                            u -> Math.pow(u, n) * eta.applyAsDouble(u), low, high, PANELS));
    double norm = bracket.applyAsDouble(0);
    if (!(norm > 0)) {
      return Outcome.unavailable("the spectrum is 0 above " + Digits.of(threshold) + " keV");
    }
    double h = STEP * (high - low);
    List<Point> points = new ArrayList<>();
    for (int i = 0; i <= POINTS; i++) {
      double u = low + (high - low) * i / POINTS;
      double fall =
          8 * (eta.applyAsDouble(u - h) - eta.applyAsDouble(u + h))
              - (eta.applyAsDouble(u - 2 * h) - eta.applyAsDouble(u + 2 * h));
      points.add(new Point(u * u, alpha * u, u * fall / (12 * h) / (alpha * norm)));
    }
    return Outcome.of(
        new Inversion(
            new Interval(low, high).times(alpha),
            Results.byOrder(
                Speeds.ORDERS.stream()
                    .map(n -> Math.pow(alpha, n) * bracket.applyAsDouble(n) / norm)
                    .toList()),
            points,
            Math.pow(high, 3) * eta.applyAsDouble(high) / bracket.applyAsDouble(2)));
  }
}
