package org.wimpscope.engine.estimate.published;

import java.util.List;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;

/**
 * The ansatz dR/dQ = r exp(k (Q − Q_s)) over one bin or several adjoining ones (Shan Eq. 4.18).
 *
 * @param first the first bin
 * @param last the last bin, included
 * @param meanEnergy of its events, in keV
 * @param kappa κ = k × width / 2
 */
public record Window(
    int first, int last, double low, double high, double count, double meanEnergy, double kappa) {
  /** Below this |κ| the closed forms cancel, and their series are used. */
  private static final double SMALL = 0.02;

  private static final double STEEPEST = 1e6;

  /** Solves Shan Eq. 4.23 for the slope. */
  public static Outcome<Window> fit(EnergyBins bins, List<BinSums> sums, int first, int last) {
    double low = bins.low(first);
    double high = bins.high(last);
    double centre = (low + high) / 2;
    double count = 0;
    double offsets = 0;
    for (int n = first; n <= last; n++) {
      count += sums.get(n).count();
      offsets +=
          sums.get(n).get(BinSums.POWER + 1) + sums.get(n).count() * (bins.centre(n) - centre);
    }
    double reduced = offsets / count / ((high - low) / 2);
    if (count < 2 || !(Math.abs(reduced) < langevin(STEEPEST))) {
      return Outcome.unavailable(
          "fewer than two distinct events between "
              + Digits.of(low)
              + " and "
              + Digits.of(high)
              + " keV, so no slope");
    }
    double bound = 1 + 1 / (1 - Math.abs(reduced));
    double kappa = Roots.between(x -> langevin(x) - reduced, -bound, bound, 1e-14);
    return Outcome.of(new Window(first, last, low, high, count, centre + offsets / count, kappa));
  }

  /** coth x − 1/x. */
  private static double langevin(double x) {
    double x2 = x * x;
    return Math.abs(x) < SMALL
        ? x / 3 * (1 - x2 / 15 * (1 - 2 * x2 / 21))
        : 1 / Math.tanh(x) - 1 / x;
  }

  /** N² σ²(mean of Q) of one bin (Shan Eq. 4.32); 0 for fewer than two events. */
  static double scatter(BinSums bin) {
    return bin.count() < 2 ? 0 : bin.count() * bin.count() * bin.variance() / (bin.count() - 1);
  }

  public double width() {
    return high - low;
  }

  public double centre() {
    return (low + high) / 2;
  }

  /** r = N / width, in events per keV. */
  public double rate() {
    return count / width();
  }

  /** The logarithmic slope k in 1/keV. */
  public double slope() {
    return 2 * kappa / width();
  }

  /** ln(sinh κ / κ) / κ. */
  private double shift() {
    double x = Math.abs(kappa);
    if (x < SMALL) {
      return kappa / 6 * (1 - x * x / 30 * (1 - 4 * x * x / 63));
    }
    return (x + Math.log(-Math.expm1(-2 * x) / (2 * x))) / kappa;
  }

  /** Q_s, where the spectrum equals r (Shan Eq. 4.28). */
  public double shiftedPoint() {
    return centre() + width() / 2 * shift();
  }

  /** The ansatz at an energy, in events per keV. */
  public double rateAt(double energy) {
    return rate() * Math.exp(slope() * (energy - shiftedPoint()));
  }

  /** dk / d(mean of Q) = k² / g(κ) (Shan Eq. 4.30). */
  public double slopePerMean() {
    double x2 = kappa * kappa;
    double derivative =
        Math.abs(kappa) < SMALL
            ? (1 - x2 / 5 * (1 - 10 * x2 / 63)) / 3
            : 1 / x2 - Math.pow(Math.sinh(kappa), -2);
    return 4 / (width() * width() * derivative);
  }

  /** σ²(k) of a window that is the single bin with these sums (Shan Eq. 4.29). */
  public double slopeVariance(BinSums bin) {
    return slopePerMean() * slopePerMean() * scatter(bin) / (count * count);
  }
}
