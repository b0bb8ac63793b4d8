package org.wimpscope.engine.ensemble;

import java.util.List;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.earlier.EarlierSlopes;
import org.wimpscope.engine.estimate.earlier.EarlierVelocity;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.summary.EnergyBins;

/** The trials of Appendix D's estimators for one detector; bins are numbered from 1. */
final class EarlierTrials {
  private EarlierTrials() {}

  static void add(
      Observation observation, TrueValues truth, Outcome<WimpMass> mass, List<Trial> trials) {
    String prefix = observation.name() + ".earlier.";
    EnergyBins bins = observation.setup().bins();
    EarlierSlopes slopes = new EarlierSlopes(observation.setup(), observation.summary());
    Outcome<EarlierVelocity> velocity = mass.map(used -> new EarlierVelocity(slopes, used.value()));
    Interval seen =
        new Interval(Math.sqrt(bins.low(0)), Math.sqrt(bins.high(bins.count() - 1)))
            .times(truth.alpha());
    double seenShare = truth.speeds().integral(0, seen.low(), seen.high());
    for (int n = 0; n < bins.count(); n++) {
      int bin = n;
      String suffix = "." + (bin + 1);
      double slope = truth.slope(bins.centre(bin));
      double f1 =
          velocity
              .optional()
              .map(each -> truth.speeds().density(each.speed(bin)))
              .orElse(Double.NaN);
      trials.add(Trial.of(prefix + "slope_from_halves" + suffix, slope, slopes.fromHalves(bin)));
      trials.add(Trial.of(prefix + "slope_from_mean" + suffix, slope, slopes.fromMean(bin)));
      trials.add(
          Trial.of(
              prefix + "velocity_at_centre" + suffix,
              f1,
              velocity.flatMap(each -> each.atCentre(bin))));
      trials.add(
          Trial.of(
              prefix + "velocity_of_fits" + suffix,
              f1 / seenShare,
              velocity.flatMap(each -> each.ofFits(bin))));
      if (bin + 1 < bins.count()) {
        double between =
            velocity
                .optional()
                .map(each -> truth.speeds().density((each.speed(bin) + each.speed(bin + 1)) / 2))
                .orElse(Double.NaN);
        trials.add(
            Trial.of(
                prefix + "average_log_slope" + suffix,
                slope / truth.rate(bins.centre(bin)),
                slopes.averageLogSlope(bin)));
        trials.add(
            Trial.of(
                prefix + "velocity_from_log_slope" + suffix,
                f1,
                velocity.flatMap(each -> each.fromAverageLogSlope(bin))));
        trials.add(
            Trial.of(
                prefix + "velocity_from_differences" + suffix,
                between,
                velocity.flatMap(each -> each.fromDifferences(bin))));
      }
    }

    for (int order : Speeds.ORDERS) {
      trials.add(
          Trial.of(
              prefix + "moment_of_fits." + order,
              truth.speeds().moment(order, seen.low(), seen.high()),
              velocity.flatMap(each -> each.momentOfFits(order))));
    }
  }
}
