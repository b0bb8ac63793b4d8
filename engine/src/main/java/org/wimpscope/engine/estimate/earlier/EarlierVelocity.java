package org.wimpscope.engine.estimate.earlier;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.published.Window;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;

/** f1(v) in s/km at or between the centres of the bins, and moments, for a given WIMP mass. */
public final class EarlierVelocity {
  private static final int PANELS = 4;

  private final EarlierSlopes slopes;
  private final List<BinSums> sums;
  private final EnergyBins bins;
  private final Nucleus nucleus;
  private final double alpha;
  private final double firstIntegral;
  private final List<Outcome<Window>> fits;

  public EarlierVelocity(EarlierSlopes slopes, double wimpMass) {
    this.slopes = slopes;
    sums = slopes.sums();
    bins = slopes.setup().bins();
    nucleus = slopes.setup().nucleus();
    alpha = nucleus.alpha(wimpMass);
    firstIntegral = total(BinSums.WEIGHT);
    fits =
        IntStream.range(0, bins.count())
            .mapToObj(
                n ->
                    bins.high(n) > nucleus.weightLimit()
                        ? Outcome.<Window>unavailable("too near a zero of F")
                        : Window.fit(bins, sums, n, n))
            .toList();
  }

  private double total(int index) {
    return sums.stream().mapToDouble(bin -> bin.get(index)).sum();
  }

  /** The speed at the centre of a bin, in km/s. */
  public double speed(int bin) {
    return alpha * Math.sqrt(bins.centre(bin));
  }

  /**
   * f1 before normalisation, from the spectrum and its logarithmic slope at an energy (Shan Eq.
   * D.69).
   */
  private double unnormalised(double energy, double rate, double slope) {
    return 2
        * energy
        * rate
        / nucleus.formFactorSquared(energy)
        * (nucleus.formFactorLogSlope(energy) - slope);
  }

  /**
   * Midway between a bin's speed and the next one's (Shan Eq. D.11); Shan Eq. 4.48 stands in for
   * 1/𝒜.
   */
  public Outcome<Measurement> fromDifferences(int bin) {
    if (bin + 1 >= bins.count()) {
      return Outcome.unavailable("the last bin has no upper neighbour");
    }
    double difference = 0;
    double variance = 0;
    for (int n = bin; n <= bin + 1; n++) {
      double weight = 1 / (bins.width(n) * nucleus.formFactorSquared(bins.centre(n)));
      difference += (n == bin ? 1 : -1) * weight * sums.get(n).count();
      variance += weight * weight * sums.get(n).count();
    }
    double factor =
        (speed(bin + 1) + speed(bin)) / (speed(bin + 1) - speed(bin)) / (alpha * firstIntegral);
    return Measurement.of(difference, variance).map(each -> each.times(factor));
  }

  /** Shan Eq. D.26 and D.27. The thesis gives no error; this one leaves the normalisation's out. */
  public Outcome<Measurement> fromAverageLogSlope(int bin) {
    double integral = 0;
    for (int n = 0; n + 1 < bins.count(); n++) {
      Outcome<Measurement> slope = slopes.averageLogSlope(n);
      double centre = bins.centre(n);
      if (slope.isKnown()) {
        integral +=
            slopes.rate(n)
                * Quadrature.overEnergy(
                    q ->
                        Math.exp(slope.get().value() * (q - centre))
                            / (Math.sqrt(q) * nucleus.formFactorSquared(q)),
                    n == 0 ? bins.low(0) : (bins.centre(n - 1) + centre) / 2,
                    Math.min(nucleus.weightLimit(), (centre + bins.centre(n + 1)) / 2),
                    PANELS);
      }
    }
    double norm = 2 / (alpha * integral);
    return slopes
        .averageLogSlope(bin)
        .flatMap(
            slope -> {
              double value = norm * unnormalised(bins.centre(bin), slopes.rate(bin), slope.value());
              double lever = 1 / (nucleus.formFactorLogSlope(bins.centre(bin)) - slope.value());
              double relative =
                  (1 - 2 * lever * slopes.logWeight(bin, bin)) / sums.get(bin).count()
                      + Math.pow(lever * slope.error(), 2);
              return Measurement.of(value, value * value * relative);
            });
  }

  /**
   * At the bin's centre, normalised by a sum over events, whose error is included (Shan Eq. D.68,
   * Shan Eq. D.72).
   */
  public Outcome<Measurement> atCentre(int bin) {
    return fits.get(bin)
        .flatMap(
            fit -> {
              BinSums own = sums.get(bin);
              double centre = bins.centre(bin);
              double value = 2 / (alpha * firstIntegral) * shape(fit, centre);
              double lever =
                  own.mean(BinSums.POWER + 1)
                      + 1 / (nucleus.formFactorLogSlope(centre) - fit.slope());
              // The covariance is about the bin's mean energy; as printed, Shan Eq. D.73 has its
              // centre there.
              double together =
                  own.mean(BinSums.WEIGHT + 2) - fit.meanEnergy() * own.mean(BinSums.WEIGHT);
              double relative =
                  lever * lever * fit.slopeVariance(own)
                      + 1 / own.count()
                      + 2
                          * (lever * fit.slopePerMean() * together - own.mean(BinSums.WEIGHT))
                          / firstIntegral
                      + total(BinSums.WEIGHT_SQUARED) / (firstIntegral * firstIntegral);
              return Measurement.of(value, value * value * relative);
            });
  }

  /** Shan Eq. D.47. */
  private double shape(Window fit, double energy) {
    return unnormalised(energy, fit.rateAt(energy), fit.slope());
  }

  /**
   * Its derivative by the slope: Shan Eq. D.62, with the term Q − Q_n that holds away from the
   * centre.
   */
  private double shapePerSlope(Window fit, double energy) {
    return (energy - fit.meanEnergy()) * shape(fit, energy)
        - 2 * energy * fit.rateAt(energy) / nucleus.formFactorSquared(energy);
  }

  /** A quantity of one bin's fit, from its shape or from a derivative of that. */
  @FunctionalInterface
  private interface Functional {
    double of(Window fit, DoubleUnaryOperator ofEnergy);
  }

  private Functional integral(int order) {
    return (fit, f) ->
        Quadrature.integrate(
            u -> alpha * Math.pow(alpha * u, order) * f.applyAsDouble(u * u),
            Math.sqrt(fit.low()),
            Math.sqrt(fit.high()),
            PANELS);
  }

  /** At the bin's centre, normalised by the integral of all bins' fits (Shan Eq. D.51, D.59). */
  public Outcome<Measurement> ofFits(int bin) {
    return fits.get(bin)
        .flatMap(own -> ratio((fit, f) -> fit.first() == bin ? f.applyAsDouble(fit.centre()) : 0));
  }

  /** ⟨vⁿ⟩ of the fits over their bins (Shan Eq. D.53, D.60). */
  public Outcome<Measurement> momentOfFits(int order) {
    return ratio(integral(order));
  }

  private Outcome<Measurement> ratio(Functional top) {
    List<Window> known = fits.stream().flatMap(fit -> fit.optional().stream()).toList();
    Functional bottom = integral(0);
    double norm = known.stream().mapToDouble(fit -> bottom.of(fit, q -> shape(fit, q))).sum();
    double value = known.stream().mapToDouble(fit -> top.of(fit, q -> shape(fit, q))).sum() / norm;
    double variance = 0;
    for (Window fit : known) {
      ToDoubleFunction<DoubleUnaryOperator> change =
          f -> (top.of(fit, f) - value * bottom.of(fit, f)) / norm;
      variance +=
          Math.pow(change.applyAsDouble(q -> shape(fit, q)), 2) / fit.count()
              + Math.pow(change.applyAsDouble(q -> shapePerSlope(fit, q)), 2)
                  * fit.slopeVariance(sums.get(fit.first()));
    }
    return Measurement.of(value, variance);
  }
}
