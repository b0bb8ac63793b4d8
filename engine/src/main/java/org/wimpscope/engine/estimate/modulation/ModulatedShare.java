package org.wimpscope.engine.estimate.modulation;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.differentiation.DerivativeStructure;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/**
 * η_n: the modulated part of f1(v) over its mean, at the centre of one energy bin (Shan Eq. 5.24).
 * It needs no WIMP mass.
 *
 * @param energy the bin's centre in keV
 */
public record ModulatedShare(
    double energy, double low, double high, @JsonUnwrapped Outcome<Measurement> estimate) {
  /** Four means are estimated, and the error needs their scatter. */
  private static final int MIN_EVENTS = 10;

  /** η_n is a ratio; its error holds only if the divisor stands this many errors from 0. */
  private static final double MIN_SLOPE_SIGMAS = 3;

  /** For each bin, as published: k_n is the slope of the recorded spectrum. */
  public static List<ModulatedShare> published(Setup setup, List<BinSums> sums) {
    return of(setup, sums, PhaseWeight.WHOLE_PERIODS, false);
  }

  /**
   * For each bin, with a weight that suits the live time; refuses where the error would not hold.
   */
  public static List<ModulatedShare> corrected(
      Setup setup, List<BinSums> sums, PhaseWeight weight) {
    return of(setup, sums, weight, true);
  }

  private static List<ModulatedShare> of(
      Setup setup, List<BinSums> sums, PhaseWeight weight, boolean strict) {
    Nucleus nucleus = setup.nucleus();
    EnergyBins bins = setup.bins();
    List<ModulatedShare> shares = new ArrayList<>();
    for (int n = 0; n < bins.count(); n++) {
      Outcome<Measurement> estimate;
      if (sums.get(n).count() < MIN_EVENTS || sums.get(n).variance() <= 0) {
        estimate = Outcome.unavailable("fewer than " + MIN_EVENTS + " distinct events in the bin");
      } else if (bins.high(n) > nucleus.weightLimit()) {
        estimate = Outcome.unavailable("the bin is too near a zero of the form factor");
      } else {
        estimate =
            estimate(
                sums.get(n),
                bins.width(n),
                nucleus.formFactorLogSlope(bins.centre(n)),
                weight,
                strict);
      }
      shares.add(new ModulatedShare(bins.centre(n), bins.low(n), bins.high(n), estimate));
    }
    return shares;
  }

  private static Outcome<Measurement> estimate(
      BinSums sums, double width, double formFactorSlope, PhaseWeight weight, boolean strict) {
    double[] means = {
      sums.mean(BinSums.POWER + 1),
      sums.mean(BinSums.POWER + 2),
      weight.mean(sums, 0),
      weight.mean(sums, 1)
    };
    DerivativeStructure[] y = new DerivativeStructure[4];
    Arrays.setAll(y, i -> new DerivativeStructure(4, 1, i, means[i]));
    DerivativeStructure spread = y[1].subtract(y[0].pow(2));
    DerivativeStructure l = y[3].subtract(y[2].multiply(y[0])).divide(spread); // Shan Eq. 5.15
    DerivativeStructure h =
        y[2].multiply(y[1]).subtract(y[3].multiply(y[0])).divide(spread); // Shan Eq. 5.16
    DerivativeStructure k =
        y[0].multiply(8).divide(y[1].multiply(-4).add(width * width)); // Shan Eq. 4.26
    DerivativeStructure divisor = k.negate().add(formFactorSlope);
    DerivativeStructure eta = h.subtract(l.divide(divisor));

    double[][] covariance = covariance(sums, weight, means);
    if (strict
        && !(divisor.getValue() > MIN_SLOPE_SIGMAS * Math.sqrt(variance(divisor, covariance)))) {
      return Outcome.unavailable("f1(v) itself is not clearly above 0 in this bin");
    }
    return Measurement.of(eta.getValue(), variance(eta, covariance));
  }

  /** Of the means of x, x², u and x u (Shan Eq. 5.28). */
  private static double[][] covariance(BinSums sums, PhaseWeight weight, double[] means) {
    int[] powers = {1, 2, 0, 1};
    double[][] covariance = new double[4][4];
    for (int a = 0; a < 4; a++) {
      for (int b = 0; b < 4; b++) {
        int power = powers[a] + powers[b];
        double product =
            switch (a / 2 + b / 2) {
              case 0 -> sums.mean(BinSums.POWER + power);
              case 1 -> weight.mean(sums, power);
              default -> weight.meanSquare(sums, power);
            };
        covariance[a][b] = (product - means[a] * means[b]) / (sums.count() - 1);
      }
    }
    return covariance;
  }

  private static double variance(DerivativeStructure quantity, double[][] covariance) {
    double[] gradient = Arrays.copyOfRange(quantity.getAllDerivatives(), 1, 5);
    return Vectors.sandwich(gradient, covariance, gradient);
  }
}
