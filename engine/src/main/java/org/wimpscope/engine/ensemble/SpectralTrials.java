package org.wimpscope.engine.ensemble;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.wimpscope.engine.analysis.Analysis;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.analysis.PublishedAnalysis;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.RecoilSpectrum;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.mass.WimpMass;
import org.wimpscope.engine.estimate.published.PublishedMass;
import org.wimpscope.engine.estimate.published.PublishedMoments;
import org.wimpscope.engine.estimate.published.Windows;
import org.wimpscope.engine.estimate.speeds.CrossSection;
import org.wimpscope.engine.estimate.speeds.Speeds;
import org.wimpscope.engine.summary.BinSums;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.engine.summary.Summary;

/** The trials of one experiment that follow from the energies, other than the default mass. */
record SpectralTrials(
    Set<Scenario.Group> groups,
    Map<String, TrueValues> truths,
    Outcome<WimpMass> mass,
    long experiment,
    List<Trial> trials) {

  void addAll(List<Observation> observations, double trueMass) {
    for (Observation each : observations) {
      if (!each.detector().target().isCompound()) {
        addDefaults(each.name(), List.of(each));
        if (groups.contains(Scenario.Group.PUBLISHED)) {
          addPublished(each);
        }
        if (groups.contains(Scenario.Group.EARLIER)) {
          EarlierTrials.add(each, truthOf(each), mass, trials);
        }
      }
    }
    Analysis.byTarget(observations)
        .forEach(
            (target, group) -> {
              if (group.size() > 1 && !group.get(0).detector().target().isCompound()) {
                addDefaults("targets." + target, group);
              }
            });
    if (groups.contains(Scenario.Group.PUBLISHED)) {
      PublishedAnalysis.pairs(observations).stream()
          .findFirst()
          .ifPresent(pair -> addPublishedMasses(pair, trueMass));
    }
  }

  private TrueValues truthOf(Observation observation) {
    return requireNonNull(truths.get(observation.name()));
  }

  private void addDefaults(String prefix, List<Observation> group) {
    TrueValues truth = truthOf(group.get(0));
    List<RecoilSpectrum> spectra = Analysis.spectra(group);
    Outcome<WimpMass> usable = group.get(0).spectrum().flatMap(known -> mass);
    if (groups.contains(Scenario.Group.SPEEDS)) {
      Outcome<Speeds> speeds = usable.flatMap(used -> Speeds.estimate(spectra, used));
      for (int order : Speeds.ORDERS) {
        trials.add(
            Trial.of(
                prefix + ".moments." + order,
                speeds,
                each -> truth.speeds().moment(order, each.range().low(), each.range().high()),
                each -> each.moments().get(Speeds.ORDERS.indexOf(order))));
      }
      addPoints(
          prefix + ".velocity",
          speeds.map(Speeds::velocity),
          speeds.map(each -> each.expectedPoints(truth.speeds())));
    }
    Double crossSection = truth.model().densityCrossSection();
    if (groups.contains(Scenario.Group.CROSS_SECTION) && crossSection != null) {
      trials.add(
          Trial.of(
              prefix + ".density_cross_section",
              crossSection,
              usable.flatMap(used -> CrossSection.timesDensity(spectra, used))));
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
    trials.add(
        Trial.test(
            id + ".goodness_of_fit",
            velocity.flatMap(each -> each.against(expected.get())).map(ChiSquared::pValue)));
  }

  private void addPublished(Observation observation) {
    TrueValues truth = truthOf(observation);
    Setup setup = observation.setup();
    List<BinSums> sums = observation.summary().binSums();
    String prefix = observation.name() + ".published";
    Outcome<PublishedMoments> moments =
        mass.flatMap(used -> PublishedMoments.of(setup, sums, used.value()));
    double threshold = truth.alpha() * Math.sqrt(setup.detector().low());
    for (int order : Speeds.ORDERS) {
      trials.add(
          Trial.of(
              prefix + ".moments." + order,
              truth.speeds().moment(order, threshold, Double.POSITIVE_INFINITY),
              moments
                  .map(each -> each.moments().get(Speeds.ORDERS.indexOf(order)))
                  .map(each -> new Measurement(each.value(), each.error()))));
    }
    Outcome<Velocity> velocity =
        mass.flatMap(used -> new Windows(setup, sums).velocity(used.value()));
    addPoints(
        prefix + ".velocity", velocity, velocity.map(each -> each.densitiesOf(truth.speeds())));
  }

  private void addPublishedMasses(List<Observation> pair, double trueMass) {
    for (PublishedMass each : PublishedAnalysis.massesOf(pair, Summary::binSums)) {
      String variant =
          each.order() == 1 && each.thresholdTerms()
              ? ""
              : ".order_" + each.order() + (each.thresholdTerms() ? "" : ".no_threshold");
      trials.add(Trial.of(Trial.PUBLISHED_MASS + variant, trueMass, each.estimate()));
    }
  }
}
