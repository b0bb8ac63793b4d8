package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.AmplitudeFit;
import org.wimpscope.engine.estimate.modulation.ClaimChecks;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.Steps;
import org.wimpscope.engine.math.Vectors;

/**
 * A significant WIMP of some detectors' amplitudes must pass what a modulation must, but in each
 * range of energy.
 */
record WimpChecks(
    AmplitudeEstimates amplitudes,
    Estimates estimates,
    AmplitudeFit found,
    List<AmplitudeEstimates.Measured> some) {
  /** The χ² that it must still gain beside each rival: 3 σ. */
  private static final double LEAST_GAIN = 9;

  /** In words; empty if it passes. */
  Optional<String> fault() {
    if (some.stream().allMatch(WimpChecks::isTable)) {
      return Optional.empty();
    }
    List<AmplitudeEstimates.Measured> sound = some.stream().filter(this::isSound).toList();
    List<List<Outcome<Series>>> series =
        sound.stream()
            .map(
                each ->
                    isTable(each)
                        ? List.<Outcome<Series>>of()
                        : each.detector().seriesByRange(Series.ROUGH))
            .toList();
    return steps(sound, series).or(this::swing).or(() -> trends(sound, series));
  }

  private static boolean isTable(AmplitudeEstimates.Measured each) {
    return each.detector().observation() instanceof AmplitudeObservation;
  }

  private boolean isSound(AmplitudeEstimates.Measured each) {
    DetectorEstimates detector = each.detector();
    // A table in time has but one range, of which the claim has judged.
    boolean isRefuted =
        !(detector.observation() instanceof EventObservation)
            && estimates
                .claim()
                .optional()
                .filter(claim -> claim.state() == ModulationClaim.State.UNRELIABLE)
                .isPresent();
    return isTable(each)
        || (!isRefuted && detector.isLasting() && detector.implausibleGap().isEmpty());
  }

  /** By range, in counts/day/kg/keV; of observables, in counts/day/kg. */
  private double[] ofWimp(AmplitudeEstimates.Measured each) {
    double mass = found.bestMass();
    return amplitudes
        .search()
        .get()
        .amplitudes(each.amplitudes().source(), mass, found.crossSection(mass));
  }

  /** Steps that are shaped in energy as the WIMP is. */
  private Optional<String> steps(
      List<AmplitudeEstimates.Measured> sound, List<List<Outcome<Series>>> series) {
    List<Series> scaled = new ArrayList<>();
    for (int k = 0; k < sound.size(); k++) {
      double[] wimp = ofWimp(sound.get(k));
      for (int range : series.get(k).isEmpty() ? new int[0] : sound.get(k).amplitudes().used()) {
        series
            .get(k)
            .get(range)
            .flatMap(Series::fittable)
            .ifKnown(
                each ->
                    scaled.add(
                        each.withScale(wimp[range] * (each.scale() > 0 ? each.scale() : 1))));
      }
    }
    return Steps.rivalling(scaled, false);
  }

  private Optional<String> swing() {
    Map<DetectorEstimates, AmplitudeEstimates.Measured> byDetector = new LinkedHashMap<>();
    some.forEach(each -> byDetector.put(each.detector(), each));
    return new SeasonalSwings(List.copyOf(byDetector.keySet()), CycleFit::perDay)
        .ofWimp(
            detector -> {
              double[] wimp = ofWimp(requireNonNull(byDetector.get(detector)));
              return Vectors.tabulate(
                  wimp.length,
                  range ->
                      wimp[range]
                          * detector
                              .cyclesByRange()
                              .get(range)
                              .optional()
                              .map(cycle -> cycle.fit().scale())
                              .orElse(0.0));
            },
            found.gain(found.bestMass()),
            LEAST_GAIN);
  }

  private Optional<String> trends(
      List<AmplitudeEstimates.Measured> sound, List<List<Outcome<Series>>> series) {
    for (UnaryOperator<Series> trend : ClaimChecks.flexibleTrends(amplitudes.cycle()).values()) {
      Outcome<AmplitudeFit> again =
          amplitudes.fitOf(
              IntStream.range(0, sound.size())
                  .mapToObj(k -> withTrend(sound.get(k), series.get(k), trend))
                  .toList());
      if (!again.isKnown() || again.get().gain(found.bestMass()) < LEAST_GAIN) {
        return Optional.of(
            "that needs two periods, no undeclared gap, and 3 σ under more flexible trends");
      }
    }
    return Optional.empty();
  }

  private static AmplitudeEstimates.Measured withTrend(
      AmplitudeEstimates.Measured each,
      List<Outcome<Series>> byRange,
      UnaryOperator<Series> trend) {
    return isTable(each)
        ? each
        : AmplitudeEstimates.ofCycles(
            each.detector(),
            byRange.stream().map(series -> JointCycle.ofOne(series.map(trend))).toList(),
            each.tests());
  }
}
