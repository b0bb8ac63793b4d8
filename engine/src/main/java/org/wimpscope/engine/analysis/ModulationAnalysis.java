package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.estimate.modulation.PeriodScan;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.SubtractedMeans;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.EnergyBins;

/** The default modulation results: for each detector, each of its energy bins, and all jointly. */
final class ModulationAnalysis {
  /** Shorter gaps in the live time are not listed as dead periods. */
  private static final double MIN_LISTED_GAP_DAYS = 1;

  private final Warnings warnings;

  private final boolean isBrief;

  ModulationAnalysis(boolean isBrief, Warnings warnings) {
    this.isBrief = isBrief;
    this.warnings = warnings;
  }

  Outcome<Results.Modulation> of(DetectorEstimates detector) {
    return detector.cycle().map(cycle -> describe(detector, cycle));
  }

  private Results.Modulation describe(DetectorEstimates detector, JointCycle cycle) {
    Observation observation = detector.observation();
    Series series = detector.series().get();
    CycleFit fit = cycle.fit();
    String name = observation.name();
    LiveTime live = observation.timedLiveTime().get();
    if (observation instanceof EventObservation events) {
      detector
          .implausibleGap()
          .ifPresent(
              days ->
                  warnings.add(
                      name,
                      events.assumesContinuous()
                          ? "continuous running was assumed, but a gap of "
                              + days
                              + " days without events makes that implausible; outages fake a"
                              + " modulation, so give a live_time file"
                          : "the live time holds a gap of "
                              + days
                              + " days without events; look for missing files, or add the outage to"
                              + " live_time"));
    }
    if (SubtractedMeans.areIn(series)) {
      warnings.add(
          name,
          "the mean of each period seems to have been taken off its rates, which turns a drift into"
              + " a sawtooth. So the fit gives each period its own level, and the errors are"
              + " larger");
    }
    Outcome<ChiSquared> goodness = fit.goodnessOfFit();
    if (goodness.optional().filter(ChiSquared::isImplausible).isPresent()) {
      warnings.add(
          name,
          "the trend of degree "
              + series.degree()
              + " and the cycle do not fit the rate (p < 0.001), so the modulation's errors and"
              + " p-value are too small; check live_time and modulation.trend");
    }
    return new Results.Modulation(
        fit.fraction(),
        cycle.amplitude(),
        fit.pValue(),
        fit.likelihoodRatio(),
        fit.freeFraction(),
        fit.peakDay(),
        series.degree(),
        goodness,
        !isBrief && observation instanceof EventObservation ? bins(detector) : List.of(),
        isBrief ? Options.leftOut() : detector.eta(),
        isBrief ? List.of() : fit.rate(),
        isBrief ? List.of() : live.derive("dead periods", () -> deadPeriods(live)),
        isBrief ? Options.leftOut() : PeriodScan.of(fit),
        isBrief ? List.of() : fit.curve(),
        isBrief || fit.byPhase().isEmpty() ? null : fit.byPhase(),
        series.trend().halfLives().isEmpty() ? null : series.trend().halfLives());
  }

  private List<Results.BinModulation> bins(DetectorEstimates detector) {
    Observation observation = detector.observation();
    EnergyBins bins = observation.setup().bins();
    List<Results.BinModulation> results = new ArrayList<>();
    for (Outcome<JointCycle> cycle : detector.cyclesByRange()) {
      int bin = results.size();
      Outcome<CycleFit> fit = cycle.map(JointCycle::fit);
      results.add(
          new Results.BinModulation(
              observation.shown(bins.low(bin)),
              observation.shown(bins.high(bin)),
              fit.flatMap(CycleFit::fraction),
              cycle.flatMap(JointCycle::amplitude),
              fit.map(CycleFit::pValue),
              fit.flatMap(CycleFit::peakDay)));
    }
    return results;
  }

  private static List<Interval> deadPeriods(LiveTime live) {
    List<LiveTime.Period> periods = live.periods();
    return IntStream.range(1, periods.size())
        .mapToObj(
            i ->
                new Interval(
                    Times.days(periods.get(i - 1).end()), Times.days(periods.get(i).start())))
        .filter(gap -> gap.width() >= MIN_LISTED_GAP_DAYS)
        .toList();
  }

  static Outcome<Results.JointModulation> joint(
      Estimates estimates, Supplier<ModulatedWimp.Joint> wimp) {
    List<AmplitudeObservation> tables =
        estimates.observations().stream()
            .filter(each -> each instanceof AmplitudeObservation && !each.isEmpty())
            .map(AmplitudeObservation.class::cast)
            .toList();
    return estimates.cycle().isKnown() || tables.isEmpty()
        ? ofRates(estimates, wimp)
        : Outcome.of(ofTables(tables, wimp.get()));
  }

  /** Without any times, all that can be tested is whether the amplitudes are 0. */
  private static Results.JointModulation ofTables(
      List<AmplitudeObservation> tables, ModulatedWimp.Joint wimp) {
    List<Observation.AmplitudeBin> bins =
        tables.stream().flatMap(each -> each.bins().stream()).toList();
    double chi2 =
        bins.stream().mapToDouble(bin -> Math.pow(bin.amplitude() / bin.error(), 2)).sum();
    double p = Tails.chiSquared(chi2, bins.size());
    String noTimes = "a table of amplitudes has no times";
    boolean isSignificant = p < ModulationClaim.SIGNIFICANT || wimp.all().regions().isKnown();
    return new Results.JointModulation(
        new ModulationClaim(
            isSignificant ? ModulationClaim.State.UNRELIABLE : ModulationClaim.State.NOT_SEEN,
            isSignificant
                ? noTimes
                    + " in which to test the trend and the fit"
                    + (wimp.all().isPoor() ? ", and no WIMP of the chosen halo fits it well" : "")
                : "the amplitudes do not differ significantly from 0",
            Outcome.unavailable(noTimes),
            null),
        Outcome.unavailable("each bin has its own; see modulation.amplitudes"),
        Outcome.unavailable("a table of amplitudes has no mean rate"),
        p,
        chi2,
        Outcome.unavailable(noTimes),
        Outcome.unavailable(noTimes),
        tables.stream().map(Observation::name).toList(),
        Outcome.unavailable(noTimes),
        List.of(),
        tables.get(0).setup().cycle().periodDays(),
        null,
        wimp);
  }

  private static Outcome<Results.JointModulation> ofRates(
      Estimates estimates, Supplier<ModulatedWimp.Joint> wimp) {
    List<List<DetectorEstimates>> groups = estimates.timedGroups();
    return estimates
        .cycle()
        .map(
            cycle -> {
              CycleFit fit = cycle.fit();
              return new Results.JointModulation(
                  estimates.claim().get(),
                  cycle.amplitude(),
                  fit.fraction(),
                  fit.pValue(),
                  fit.likelihoodRatio(),
                  fit.freeFraction(),
                  fit.peakDay(),
                  names(estimates.timed()),
                  PeriodScan.of(fit),
                  groups.stream()
                      .map(
                          group ->
                              describeGroup(
                                  group,
                                  groups.size() == 1
                                      ? Outcome.of(cycle)
                                      : Estimates.cycleOf(List.of(group))))
                      .toList(),
                  groups.get(0).get(0).observation().setup().cycle().periodDays(),
                  fit.peakDelay(),
                  wimp.get());
            });
  }

  private static Results.ModulationGroup describeGroup(
      List<DetectorEstimates> group, Outcome<JointCycle> cycle) {
    Observation first = group.get(0).observation();
    return new Results.ModulationGroup(
        first.detector().target().name(),
        first.shown(first.detector().low()),
        first.shown(first.detector().high()),
        names(group),
        cycle.flatMap(JointCycle::amplitude),
        cycle.flatMap(each -> each.fit().fraction()),
        cycle.map(each -> each.fit().pValue()));
  }

  private static List<String> names(List<DetectorEstimates> detectors) {
    return detectors.stream().map(each -> each.observation().name()).toList();
  }
}
