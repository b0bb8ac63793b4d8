package org.wimpscope.engine.estimate.earlier;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** Slopes of the spectrum at the centre of a bin. */
public record EarlierSlopes(Setup setup, Summary summary, List<BinSums> sums) {
  public EarlierSlopes(Setup setup, Summary summary) {
    this(setup, summary, summary.binSums());
  }

  /** From the counts in the bin's two halves, in events per keV² (Shan Eq. D.34, D.39). */
  public Outcome<Measurement> fromHalves(int bin) {
    EnergyBins bins = setup.bins();
    double[] below = Vectors.cumulative(summary.cellCounts());
    DoubleUnaryOperator events =
        energy -> Vectors.interpolate(below, Cells.of(setup.detector()).position(energy));
    double excess =
        events.applyAsDouble(bins.high(bin))
            - 2 * events.applyAsDouble(bins.centre(bin))
            + events.applyAsDouble(bins.low(bin));
    return Measurement.of(excess, sums.get(bin).count())
        .map(each -> each.times(4 / Math.pow(bins.width(bin), 2)));
  }

  /** From the bin's mean energy, in events per keV² (Shan Eq. D.38, D.40). */
  public Outcome<Measurement> fromMean(int bin) {
    double width = setup.bins().width(bin);
    BinSums own = sums.get(bin);
    return Measurement.of(
        12 * own.get(BinSums.POWER + 1) / Math.pow(width, 3),
        12 * own.count() / Math.pow(width, 4));
  }

  /** The mean of the logarithmic slopes to both neighbours, in 1/keV (Shan Eq. D.19, D.20). */
  public Outcome<Measurement> averageLogSlope(int bin) {
    if (bin + 1 >= sums.size()) {
      return Outcome.unavailable("the last bin has no upper neighbour");
    }
    double value = 0;
    double variance = 0;
    for (int n = Math.max(0, bin - 1); n <= bin + 1; n++) {
      value += logWeight(bin, n) * Math.log(rate(n));
      variance += Math.pow(logWeight(bin, n), 2) / sums.get(n).count();
    }
    return Measurement.of(value, variance);
  }

  /** ∂(average log slope of a bin) / ∂ ln r_n, for n within one of it. */
  double logWeight(int bin, int n) {
    EnergyBins bins = setup.bins();
    double up = (bin == 0 ? 1 : 0.5) / (bins.centre(bin + 1) - bins.centre(bin));
    double down = bin == 0 ? 0 : 0.5 / (bins.centre(bin) - bins.centre(bin - 1));
    return n > bin ? up : n < bin ? -down : down - up;
  }

  /** r_n in events per keV. */
  double rate(int bin) {
    return sums.get(bin).count() / setup.bins().width(bin);
  }
}
