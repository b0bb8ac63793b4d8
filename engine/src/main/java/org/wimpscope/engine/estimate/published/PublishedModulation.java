package org.wimpscope.engine.estimate.published;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.List;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.ModulatedShare;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/**
 * The thesis's criteria for a modulation. They assume whole years without gaps or trend.
 *
 * @param deltaT the mean of cos ωt (Shan Eq. 5.18)
 * @param deltaQT the covariance of the means of Q and cos ωt, in keV (Shan Eq. 5.19). It shrinks as
 *     1/N with or without a signal, so only its ratio to its error tells anything.
 * @param deltaTSum the sum of cos ωt (Shan Eq. 5.20, 5.21)
 */
public record PublishedModulation(
    Measurement deltaT,
    @JsonProperty("delta_q_t") Measurement deltaQT,
    @JsonProperty("delta_t_sum") Measurement deltaTSum,
    List<ModulatedShare> eta,
    List<Phase> phaseScan) {
  private static final int PHASES = 36;

  /** The first two criteria for a peak assumed this many days after 1 January. */
  public record Phase(
      double day, Measurement deltaT, @JsonProperty("delta_q_t") Measurement deltaQT) {}

  /** From sums whose events all have times. */
  public static Outcome<PublishedModulation> of(Setup setup, List<BinSums> sums) {
    Totals totals = new Totals(setup.bins(), sums);
    if (totals.count < 3) {
      return Outcome.unavailable("fewer than three events with times");
    }
    Cycle cycle = setup.cycle();
    List<Phase> scan = new ArrayList<>();
    for (int i = 0; i < PHASES; i++) {
      double day = cycle.periodDays() * i / PHASES;
      scan.add(totals.at(day, cycle.omega() * (day - cycle.peakDay())));
    }
    Phase atPeak = totals.at(cycle.peakDay(), 0);
    return Outcome.of(
        new PublishedModulation(
            atPeak.deltaT(),
            atPeak.deltaQT(),
            new Measurement(totals.sum(BinSums.COS, 0), Math.sqrt(totals.sum(BinSums.COS_COS, 0))),
            ModulatedShare.published(setup, sums),
            scan));
  }

  /** Sums over all bins, of powers of Q − (mean of Q). */
  private static final class Totals {
    private final EnergyBins bins;
    private final List<BinSums> sums;
    private final double count;
    private double mean;

    Totals(EnergyBins bins, List<BinSums> sums) {
      this.bins = bins;
      this.sums = sums;
      count = sum(BinSums.POWER, 0);
      mean = sum(BinSums.POWER, 1) / count;
    }

    /** Σ (Q − mean)ᵏ × the factor that a group of {@link BinSums} stands for, k ≤ 2. */
    double sum(int group, int k) {
      double total = 0;
      for (int n = 0; n < bins.count(); n++) {
        BinSums bin = sums.get(n);
        double shift = bins.centre(n) - mean;
        total +=
            switch (k) {
              case 0 -> bin.get(group);
              case 1 -> bin.get(group + 1) + shift * bin.get(group);
              default ->
                  bin.get(group + 2) + shift * (2 * bin.get(group + 1) + shift * bin.get(group));
            };
      }
      return total;
    }

    Phase at(double day, double angle) {
      double c = Math.cos(angle);
      double s = Math.sin(angle);
      // The means of (Q − mean)ᵏ times the shifted cosine, and times its square.
      double[] first =
          Vectors.tabulate(3, k -> (c * sum(BinSums.COS, k) + s * sum(BinSums.SIN, k)) / count);
      double[] second =
          Vectors.tabulate(
              3,
              k ->
                  ((c * c - s * s) * sum(BinSums.COS_COS, k)
                          + s * s * sum(BinSums.POWER, k)
                          + 2 * c * s * sum(BinSums.COS_SIN, k))
                      / count);
      double product =
          second[2] - 2 * first[0] * first[2] + first[0] * first[0] * sum(BinSums.POWER, 2) / count;
      return new Phase(
          day,
          new Measurement(
              first[0], Math.sqrt(Math.max(0, second[0] - first[0] * first[0]) / count)),
          new Measurement(first[1], Math.sqrt(Math.max(0, product - first[1] * first[1]) / count))
              .times(1 / (count - 1)));
    }
  }
}
