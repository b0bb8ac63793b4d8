package org.wimpscope.engine.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.ModulatedShare;
import org.wimpscope.engine.estimate.modulation.PeriodScan;
import org.wimpscope.engine.estimate.modulation.PhaseWeight;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.EnergyBins;
import org.wimpscope.engine.summary.Setup;

/** The default modulation results: for each detector, each of its energy bins, and all jointly. */
public final class ModulationAnalysis {
  /** Shorter gaps in the live time are not listed as dead periods. */
  private static final double MIN_LISTED_GAP_DAYS = 1;

  private final @Nullable Integer degree;
  private final Warnings warnings;

  ModulationAnalysis(@Nullable Integer degree, Warnings warnings) {
    this.degree = degree;
    this.warnings = warnings;
  }

  /**
   * The joint fit: in counts/day/kg/keV if every series has a scale, else of one shared fraction.
   */
  public static Outcome<CycleFit> fit(List<Series> series) {
    return CycleFit.joint(
        hasScales(series)
            ? series
            : series.stream()
                .map(each -> each.withScale(each.events() / each.bins().liveDays()))
                .toList());
  }

  /** The amplitude in counts/day/kg/keV of a {@link #fit} of these series. */
  public static Outcome<Measurement> amplitude(CycleFit fit, List<Series> series) {
    return hasScales(series)
        ? Outcome.of(fit.amplitude())
        : Outcome.unavailable(
            "an amplitude per kg needs mass_kg or exposure_kg_days for each detector");
  }

  private static boolean hasScales(List<Series> series) {
    return series.stream().allMatch(each -> each.scale() > 0);
  }

  /** η_n of each energy bin, corrected for gaps in the live time. */
  public static Outcome<List<ModulatedShare>> eta(Observation observation) {
    Setup setup = observation.setup();
    Response response = setup.detector().response();
    if (setup.detector().target().isCompound() || !response.corrections().isEmpty()) {
      return Outcome.unavailable(
          "η_n needs the pure recoil spectrum of one element: no compound, efficiency, background"
              + " or quenching");
    }
    return observation
        .binSums()
        .flatMap(
            sums ->
                observation
                    .timedLiveTime()
                    .flatMap(live -> PhaseWeight.dualToCos(live, setup.cycle()))
                    .map(weight -> ModulatedShare.corrected(setup, sums, weight)));
  }

  Outcome<Results.Modulation> of(Observation observation) {
    return observation
        .series(degree)
        .flatMap(Series::fittable)
        .flatMap(series -> fit(List.of(series)).map(fit -> describe(observation, series, fit)));
  }

  private Results.Modulation describe(Observation observation, Series series, CycleFit fit) {
    String name = observation.name();
    if (observation instanceof EventObservation events) {
      series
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
                              + " days without events; are files missing?"));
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
        amplitude(fit, List.of(series)),
        fit.pValue(),
        fit.likelihoodRatio(),
        fit.freeFraction(),
        fit.peakDay(),
        series.degree(),
        goodness,
        observation instanceof EventObservation events ? bins(events) : List.of(),
        eta(observation),
        fit.rate(),
        deadPeriods(observation.timedLiveTime().get()),
        PeriodScan.of(fit));
  }

  private List<Results.BinModulation> bins(EventObservation observation) {
    EnergyBins bins = observation.setup().bins();
    List<Results.BinModulation> results = new ArrayList<>();
    for (int bin = 0; bin < bins.count(); bin++) {
      Outcome<List<Series>> series =
          observation.series(degree, bin, bin + 1).flatMap(Series::fittable).map(List::of);
      Outcome<CycleFit> fit = series.flatMap(ModulationAnalysis::fit);
      results.add(
          new Results.BinModulation(
              bins.low(bin),
              bins.high(bin),
              fit.flatMap(CycleFit::fraction),
              fit.flatMap(each -> amplitude(each, series.get())),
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

  Outcome<Results.JointModulation> joint(List<Observation> observations) {
    List<String> names = new ArrayList<>();
    List<Series> series = new ArrayList<>();
    for (Observation observation : observations) {
      observation
          .series(degree)
          .flatMap(Series::fittable)
          .ifKnown(
              each -> {
                names.add(observation.name());
                series.add(each);
              });
    }
    if (series.isEmpty()) {
      return Outcome.unavailable(
          "no detector has enough events with times, over enough of the period");
    }
    return fit(series)
        .map(
            fit ->
                new Results.JointModulation(
                    amplitude(fit, series),
                    fit.fraction(),
                    fit.pValue(),
                    fit.likelihoodRatio(),
                    fit.freeFraction(),
                    fit.peakDay(),
                    names,
                    PeriodScan.of(fit)));
  }
}
