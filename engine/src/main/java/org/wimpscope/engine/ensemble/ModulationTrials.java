package org.wimpscope.engine.ensemble;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import org.wimpscope.engine.analysis.AmplitudeEstimates;
import org.wimpscope.engine.analysis.DetectorEstimates;
import org.wimpscope.engine.analysis.Estimates;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.ModulatedShare;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.estimate.modulation.PeriodScan;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.published.PublishedModulation;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.physics.Cycle;

/** The trials of one experiment that follow from the times. */
record ModulationTrials(Scenario scenario, Map<String, TrueValues> truths, List<Trial> trials) {
  static final String LIMIT = Trial.LIMIT + "modulation";

  /** Below this share of the rate the truth has no modulation, and so no phase. */
  private static final double NO_MODULATION = 1e-9;

  void addAll(Estimates estimates) {
    double weightedAmplitudes = 0;
    double weights = 0;
    for (DetectorEstimates detector : estimates.detectors()) {
      TrueValues truth = requireNonNull(truths.get(detector.observation().name()));
      addDetector(detector, truth);
      Series series =
          detector.series().optional().orElseGet(() -> detector.observation().series().get());
      // Where like detectors differ in amplitude, the fit finds their mean, weighted by
      // information.
      double weight = series.bins().liveDays() * series.scale() / truth.model().meanRate();
      weightedAmplitudes += weight * truth.amplitude(Math::cos);
      weights += weight * series.scale();
    }
    Outcome<JointCycle> cycle = estimates.cycle();
    Outcome<CycleFit> joint = cycle.map(JointCycle::fit);
    trials.add(Trial.test(Trial.MODULATION, joint.map(CycleFit::pValue)));
    trials.add(
        Trial.test(
            Trial.MODULATION_SEEN,
            estimates
                .claim()
                .map(
                    claim ->
                        claim.state() == ModulationClaim.State.SEEN
                            ? Math.max(joint.get().pValue(), requireNonNull(claim.flexiblePValue()))
                            : 1)));
    if (weights > 0) {
      trials.add(
          Trial.of(
              "modulation.amplitude",
              weightedAmplitudes / weights,
              cycle.flatMap(JointCycle::amplitude)));
    }
    if (scenario.groups().contains(Scenario.Group.PERIOD_SCAN)) {
      trials.add(
          Trial.test(
              "modulation.period_scan", joint.flatMap(PeriodScan::of).map(PeriodScan::pValue)));
    }
  }

  /** The region and the limit at the true mass in GeV, against the true cross section in cm². */
  static void addWimp(
      List<Trial> trials, AmplitudeEstimates amplitudes, double mass, double truth) {
    trials.add(
        Trial.test(
            "modulation.wimp",
            amplitudes.fit().map(fit -> amplitudes.significant().isKnown() ? fit.pValue() : 1)));
    trials.add(
        amplitudes
            .fit()
            .optional()
            .map(
                fit ->
                    new Trial(
                        Trial.MODULATION_REGION,
                        false,
                        truth,
                        fit.crossSection(mass),
                        Double.NaN,
                        fit.across(mass, false),
                        fit.across(mass, true),
                        Double.NaN))
            .orElseGet(
                () -> Trial.of(Trial.MODULATION_REGION, truth, Outcome.unavailable("no fit"))));
    trials.add(Trial.ofLimit(LIMIT, truth, amplitudes.fit().flatMap(fit -> fit.limit(mass))));
  }

  private void addDetector(DetectorEstimates detector, TrueValues truth) {
    Observation observation = detector.observation();
    Outcome<CycleFit> fit = detector.cycle().map(JointCycle::fit);
    String prefix = observation.name() + ".modulation";
    double cos = truth.amplitude(Math::cos) / truth.model().meanRate();
    double sin = truth.amplitude(Math::sin) / truth.model().meanRate();
    trials.add(Trial.test(prefix, fit.map(CycleFit::pValue)));
    trials.add(Trial.of(prefix + ".fraction", cos, fit.flatMap(CycleFit::fraction)));
    if (Math.hypot(cos, sin) > NO_MODULATION) {
      trials.add(
          Trial.of(
              prefix + ".free_fraction",
              Math.hypot(cos, sin),
              fit.flatMap(CycleFit::freeFraction)));
      Cycle cycle = observation.setup().cycle();
      double period = cycle.periodDays();
      double peak = cycle.peakDay() + Math.atan2(sin, cos) / cycle.omega();
      double day = peak - period * Math.floor(peak / period);
      trials.add(
          Trial.of(
              prefix + ".peak_day",
              day,
              fit.flatMap(CycleFit::peakDay)
                  .map(
                      each ->
                          new Measurement(
                              day + Math.IEEEremainder(each.value() - day, period),
                              each.error()))));
    }
    if (detector.isPure()) {
      Outcome<List<ModulatedShare>> eta = detector.eta();
      for (int bin = 0; bin < truth.eta().length; bin++) {
        int index = bin;
        trials.add(
            Trial.of(
                prefix + ".eta." + (bin + 1),
                truth.eta()[bin],
                eta.flatMap(all -> all.get(index).estimate())));
      }
    }
    if (scenario.groups().contains(Scenario.Group.PUBLISHED)) {
      Outcome<Measurement> deltaT =
          detector.published().modulation().map(PublishedModulation::deltaT);
      String id = observation.name() + ".published.modulation";
      trials.add(Trial.of(id + ".delta_t", cos / 2, deltaT));
      trials.add(Trial.test(id, deltaT.map(each -> Tails.twoSided(each.value() / each.error()))));
    }
  }
}
