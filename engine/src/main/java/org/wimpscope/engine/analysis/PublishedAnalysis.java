package org.wimpscope.engine.analysis;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.published.PublishedMoments;
import org.wimpscope.engine.estimate.published.Windows;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SpeedDistribution;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** The thesis's results for the archive and for each year, with a caveat where they mislead. */
final class PublishedAnalysis {

  /** A bias is worth a caveat from this share of the error. */
  private static final double NOTABLE = 0.3;

  private final Estimates estimates;
  private final Map<String, SpeedDistribution> halos;
  private final Warnings caveats;

  PublishedAnalysis(Estimates estimates, Map<String, SpeedDistribution> halos, Warnings caveats) {
    this.estimates = estimates;
    this.halos = halos;
    this.caveats = caveats;
  }

  static Outcome<Double> meanEnergy(Setup setup, List<BinSums> sums) {
    double count = 0;
    double energy = 0;
    for (int bin = 0; bin < sums.size(); bin++) {
      count += sums.get(bin).count();
      energy +=
          sums.get(bin).count() * setup.bins().centre(bin) + sums.get(bin).get(BinSums.POWER + 1);
    }
    return count > 0 ? Outcome.of(energy / count) : Outcome.unavailable("there are no events");
  }

  static Map<String, Results.HaloTest> testHalos(
      Map<String, SpeedDistribution> halos,
      Function<SpeedDistribution, Velocity> points,
      Function<SpeedDistribution, double[]> expectation,
      Function<SpeedDistribution, double[][]> curve) {
    Map<String, Results.HaloTest> tests = new LinkedHashMap<>();
    halos.forEach(
        (name, halo) -> {
          double[] expected = expectation.apply(halo);
          tests.put(
              name,
              Double.isFinite(Vectors.sum(expected))
                  ? new Results.HaloTest(
                      points.apply(halo).against(expected), expected, curve.apply(halo))
                  : new Results.HaloTest(
                      Outcome.unavailable("the model has no WIMPs at these speeds"),
                      new double[0]));
        });
    return tests;
  }

  Results.Published of(DetectorEstimates detector) {
    PublishedEstimates own = detector.published();
    Results.Published published = describe(own);
    own.sums().ifKnown(sums -> warn(detector.observation(), sums, published));
    return published;
  }

  static Results.Published leftOut() {
    return new Results.Published(
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut(),
        Options.leftOut());
  }

  private Results.Published describe(PublishedEstimates own) {
    Outcome<Velocity> velocity = own.velocity();
    Outcome<PublishedMoments> moments = own.moments();
    return new Results.Published(
        own.windows().map(Windows::slopes),
        moments.map(each -> Results.byOrder(each.moments())),
        moments.map(PublishedMoments::covariance),
        velocity,
        velocity.map(
            each -> testHalos(halos, model -> each, each::densitiesOf, model -> new double[0][])),
        own.modulation());
  }

  private void warn(Observation observation, List<BinSums> sums, Results.Published published) {
    Detector detector = observation.detector();
    String name = detector.name();
    List<String> corrections = detector.response().corrections();
    if (!corrections.isEmpty()) {
      caveats.add(name, "they ignore the " + String.join(", ", corrections));
    }
    double limit = observation.setup().nucleus().weightLimit();
    if (!detector.target().isCompound() && limit < detector.high()) {
      caveats.add(
          name,
          "sums weighted by 1/F² stop at "
              + Digits.of(limit, 3)
              + " keV, 0.8 of the form factor's first zero; this bears on their moments, f1(v) and"
              + " mass");
    }
    if (published.moments().isKnown()) {
      if (sums.get(sums.size() - 1).count() >= 2) {
        caveats.add(
            name,
            "the spectrum goes on beyond the energy range, which their moments and f1(v)"
                + " ignore");
      }
      if (detector.low() > 0) {
        caveats.add(
            name, "their f1(v) is normalised as if there were no threshold, and so is too high");
      }
      if (estimates.mass().forSpeeds().get().isFitted()) {
        caveats.add("their moments and f1(v) use the fitted mass without its error");
      }
    }
    if (published.modulation().isKnown()) {
      warnOfTimes(observation);
    }
  }

  /**
   * The mean of cos ωt that live time and trend alone would give, against the error of that mean.
   */
  private void warnOfTimes(Observation observation) {
    double steady = observation.timedLiveTime().get().meanCos(observation.setup().cycle(), 1);
    double fake =
        JointCycle.ofOne(observation.series().map(each -> each.withTrend(null, List.of())))
            .optional()
            .map(cycle -> cycle.fit().meanCosOfTrend())
            .orElse(steady);
    double sigmas = Math.abs(fake) * Math.sqrt(2.0 * (double) observation.events());
    if (sigmas > 1) {
      caveats.add(
          observation.name(),
          "their modulation criteria assume a steady rate over whole years; live time and"
              + " trend alone move them by "
              + Digits.of(sigmas, 2)
              + " σ");
    }
  }

  Map<String, Results.DetectorYear> years(DetectorEstimates detector) {
    Observation observation = detector.observation();
    Map<String, Results.DetectorYear> years = new LinkedHashMap<>();
    for (int year : observation.summary().years()) {
      List<BinSums> sums = observation.summary().binSums(year);
      years.put(
          Integer.toString(year),
          new Results.DetectorYear(
              Math.round(sums.stream().mapToDouble(BinSums::count).sum()),
              meanEnergy(observation.setup(), sums),
              observation
                  .timedLiveTime()
                  .map(
                      live ->
                          live.sharedWithin(Times.startOfYear(year), Times.startOfYear(year + 1))
                              .liveDays()),
              describe(detector.published(year))));
    }
    return years;
  }

  private Results.PublishedMasses allMasses(Function<Summary, List<BinSums>> sums) {
    return new Results.PublishedMasses(
        estimates.pairs().stream()
            .flatMap(pair -> Estimates.publishedMasses(pair, sums).stream())
            .toList());
  }

  Results.PublishedMasses masses() {
    for (List<Observation> pair : estimates.pairs()) {
      if (pair.stream().anyMatch(PublishedAnalysis::missesSpeeds)) {
        caveats.add(
            "their masses assume that both detectors see the same speeds; with these energy"
                + " ranges they can be wrong by far more than their errors");
      }
    }
    return new Results.PublishedMasses(allMasses(Summary::binSums).mass(), caveats.list());
  }

  /** True if the events lost below the threshold or above the range matter beside √N. */
  private static boolean missesSpeeds(Observation observation) {
    List<BinSums> sums = observation.summary().binSums();
    double first =
        sums.get(0).count() / observation.setup().bins().width(0) * observation.detector().low();
    return first + sums.get(sums.size() - 1).count()
        > NOTABLE * Math.sqrt((double) observation.events());
  }

  Map<String, Results.Year> massesByYear() {
    Map<String, Results.Year> years = new TreeMap<>();
    for (Observation observation : estimates.observations()) {
      for (int year : observation.summary().years()) {
        years.computeIfAbsent(
            Integer.toString(year),
            key -> new Results.Year(allMasses(summary -> summary.binSums(year))));
      }
    }
    return years;
  }
}
