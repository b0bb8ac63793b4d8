package org.wimpscope.engine.ensemble;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.wimpscope.engine.analysis.DetectorEstimates;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.PublishedEstimates;
import org.wimpscope.engine.analysis.SpeedEstimates;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.folded.FoldedHalo;
import org.wimpscope.engine.estimate.published.PublishedMass;
import org.wimpscope.engine.estimate.published.PublishedMoments;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Wimp;
import org.wimpscope.engine.summary.Summary;

/** The trials of one experiment that follow from the energies, other than the default mass. */
record SpectralTrials(
    Set<Scenario.Group> groups,
    Map<String, TrueValues> truths,
    Estimates estimates,
    long experiment,
    List<Trial> trials) {

  void addAll(double trueMass) {
    for (DetectorEstimates detector : estimates.detectors()) {
      Observation each = detector.observation();
      addDefaults(each.name(), detector.halo());
      if (!each.detector().target().isCompound() && each.detector().gridCells() == 0) {
        if (groups.contains(Scenario.Group.PUBLISHED)) {
          addPublished(detector.published());
        }
        if (groups.contains(Scenario.Group.EARLIER)) {
          EarlierTrials.add(each, truthOf(each), estimates.mass().forSpeeds(), trials);
        }
      }
    }
    estimates
        .targets()
        .forEach(
            (target, pooled) -> {
              if (pooled.group().size() > 1) {
                addDefaults("targets." + target, pooled);
              }
            });
    if (groups.contains(Scenario.Group.PUBLISHED)) {
      estimates.pairs().stream().findFirst().ifPresent(pair -> addPublishedMasses(pair, trueMass));
    }
  }

  private TrueValues truthOf(Observation observation) {
    return requireNonNull(truths.get(observation.name()));
  }

  private void addDefaults(String prefix, SpeedEstimates halo) {
    TrueValues truth = truthOf(halo.group().get(0));
    if (groups.contains(Scenario.Group.SPEEDS)) {
      Outcome<Speeds> speeds = halo.speeds(false);
      for (int order : Speeds.ORDERS) {
        trials.add(
            Trial.of(
                prefix + ".moments." + order,
                speeds,
                each -> each.expectedMoment(order, truth.speeds()),
                each -> each.moments().get(Speeds.ORDERS.indexOf(order))));
      }
      Outcome<double[]> expected = speeds.map(each -> each.expectedPoints(truth.speeds()));
      addPoints(prefix + ".velocity", speeds.map(Speeds::velocity), expected);
      addTest(prefix + ".velocity", speeds.map(each -> each.judging(truth.speeds())), expected);
    }
    Double crossSection = truth.model().densityCrossSection();
    if (groups.contains(Scenario.Group.CROSS_SECTION) && crossSection != null) {
      trials.add(
          Trial.of(prefix + ".density_cross_section", crossSection, halo.densityCrossSection()));
      Outcome<FoldedHalo.Eta> eta = halo.eta(false);
      Wimp wimp = truth.model().truth().wimp();
      double scale = wimp.etaTildeScale() * crossSection / (wimp.density() * wimp.crossSection());
      addPoints(
          prefix + ".eta",
          eta.map(FoldedHalo.Eta::measured),
          eta.map(each -> Vectors.times(each.expected().apply(truth.speeds()), scale)));
    }
  }

  /** The number of points varies, so the bare ID takes each in turn, one an experiment. */
  private void addPoints(String id, Outcome<Velocity> velocity, Outcome<double[]> expected) {
    int count = velocity.optional().map(each -> each.points().size()).orElse(1);
    String[] suffixes = {"", ".first", ".middle", ".last"};
    int[] picks = {(int) (experiment % count), 0, count / 2, count - 1};
    for (int i = 0; i < picks.length; i++) {
      int pick = picks[i];
      trials.add(
          Trial.of(
              id + suffixes[i],
              velocity.map(each -> each.points().get(pick)),
              point -> expected.get()[pick],
              point -> new Measurement(point.value(), point.error())));
    }
  }

  private void addTest(String id, Outcome<Velocity> velocity, Outcome<double[]> expected) {
    trials.add(
        Trial.test(
            id + ".goodness_of_fit",
            velocity.flatMap(each -> each.against(expected.get())).map(ChiSquared::pValue)));
  }

  private void addPublished(PublishedEstimates published) {
    Observation observation = published.observation();
    TrueValues truth = truthOf(observation);
    String prefix = observation.name() + ".published";
    Outcome<PublishedMoments> moments = published.moments();
    double threshold = truth.alpha() * Math.sqrt(observation.detector().low());
    for (int order : Speeds.ORDERS) {
      trials.add(
          Trial.of(
              prefix + ".moments." + order,
              truth.speeds().moment(order, threshold, Double.POSITIVE_INFINITY),
              moments
                  .map(each -> each.moments().get(Speeds.ORDERS.indexOf(order)))
                  .map(each -> new Measurement(each.value(), each.error()))));
    }
    Outcome<Velocity> velocity = published.velocity();
    Outcome<double[]> expected = velocity.map(each -> each.densitiesOf(truth.speeds()));
    addPoints(prefix + ".velocity", velocity, expected);
    addTest(prefix + ".velocity", velocity, expected);
  }

  private void addPublishedMasses(List<Observation> pair, double trueMass) {
    for (PublishedMass each : Estimates.publishedMasses(pair, Summary::binSums)) {
      String variant =
          each.order() == 1 && each.thresholdTerms()
              ? ""
              : ".order_" + each.order() + (each.thresholdTerms() ? "" : ".no_threshold");
      trials.add(Trial.of(Trial.PUBLISHED_MASS + variant, trueMass, each.estimate()));
    }
  }
}
