package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.SearchedDetector;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.JointCycle;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.physics.Times;

/**
 * Estimates some windows, each by its index.
 *
 * @param masses in GeV; empty for the usual ones. With some, no more than the verdict and the
 *     limits are made
 * @param tests how many windows share the search for a signal, and for a modulation
 */
record WindowJob(
    List<WindowSource> sources,
    List<WindowPlan.Window> windows,
    List<Double> masses,
    Options options,
    int tests)
    implements Workers.Job<WindowResult> {
  private static final String NO_DATA = "no detector has data in this window";

  @Override
  public WindowResult run(int index) {
    WindowPlan.Window window = windows.get(index);
    List<Observation> observations =
        sources.stream().flatMap(each -> each.within(window).stream()).toList();
    Map<String, WindowResult.OfDetector> detectors = new LinkedHashMap<>();
    observations.forEach(each -> detectors.put(each.name(), describe(each)));
    Estimates estimates = new Estimates(observations, options, null, Workers.INLINE).ofSignal();
    Warnings warnings = new Warnings();
    Verdict local =
        observations.isEmpty()
            ? Verdict.assumed(NO_DATA)
            : VerdictAnalysis.describe(
                estimates, Outcome.unavailable("no free halo is fitted"), warnings);
    Verdict verdict = paid(local);
    boolean isBrief = !masses.isEmpty();
    boolean hasSignal = !isBrief && !observations.isEmpty() && verdict.state().admitsSignal();
    WindowPlan.Time time = window.time();
    boolean isAlways = time.equals(WindowPlan.Time.ALL);
    return new WindowResult(
        new WindowResult.Time(
            time.name(),
            isAlways ? null : Times.instant(time.start()).toString(),
            isAlways ? null : Times.instant(time.end()).toString()),
        window.range(),
        detectors,
        verdict,
        local.pValue(),
        limits(estimates.signal()),
        isBrief
            ? Outcome.unavailable("it was not fitted")
            : estimates.cycle().map(cycle -> describe(cycle, estimates.claim().get())),
        hasSignal
            ? estimates
                .mass()
                .fromShapes()
                .map(
                    fit ->
                        new WindowResult.Mass(
                            fit.value().optional().orElse(null),
                            fit.interval68(),
                            fit.interval95()))
            : null,
        hasSignal ? moments(estimates) : null,
        warnings.list());
  }

  private static WindowResult.OfDetector describe(Observation own) {
    Detector detector = own.detector();
    LiveTime live = detector.exposure().liveTime();
    Double days = live == null ? null : live.liveDays();
    boolean hasRate = days != null && days > 0 && !(own instanceof RateObservation);
    return new WindowResult.OfDetector(
        own.events(),
        detector.gridCells() > 0 ? null : new Interval(detector.low(), detector.high()),
        days,
        detector.exposure().total(),
        hasRate ? (double) own.events() / requireNonNull(days) : null,
        hasRate ? Math.sqrt((double) own.events()) / requireNonNull(days) : null,
        own.binSums()
            .flatMap(sums -> PublishedAnalysis.meanEnergy(own.setup(), sums))
            .optional()
            .orElse(null));
  }

  /**
   * The chance of so small a p-value in any window, were they independent. Overlaps make it
   * smaller.
   */
  private double paid(double pValue) {
    return -Math.expm1(tests * Math.log1p(-pValue));
  }

  private Verdict paid(Verdict local) {
    Double own = local.pValue();
    if (own == null || tests == 1) {
      return local;
    }
    double p = paid(own);
    double logChance =
        own > 1e-300
            ? Math.log(p)
            : Tails.logAbove(requireNonNull(local.significance())) + Math.log(tests);
    double sigmas = p < 0.5 ? Tails.sigmasOfLog(logChance) : 0;
    boolean fades = own < Verdict.EXCESS && p >= Verdict.EXCESS;
    Verdict global = local.withChance(p, sigmas);
    return fades
        ? global.because(
            Verdict.State.NO_EXCESS, "alone this window would be an excess, but not among " + tests)
        : global;
  }

  private WindowResult.Modulation describe(JointCycle cycle, ModulationClaim claim) {
    CycleFit fit = cycle.fit();
    double p = paid(fit.pValue());
    boolean fades =
        claim.state() != ModulationClaim.State.NOT_SEEN && p >= ModulationClaim.SIGNIFICANT;
    return new WindowResult.Modulation(
        fades ? ModulationClaim.State.NOT_SEEN : claim.state(),
        fades ? "alone this window would be significant, but not among " + tests : claim.reason(),
        p,
        fit.pValue(),
        fit.fraction(),
        cycle.amplitude(),
        fit.peakDay());
  }

  private Limits limits(SignalEstimates signal) {
    SignalSearch search = signal.search();
    List<Limits.AtMass> curve = new ArrayList<>();
    if (search.hasExposure()) {
      signal
          .limits(
              (masses.isEmpty() ? search.masses() : masses)
                  .stream().map(Hypothesis::inHalo).toList(),
              false)
          .forEach(
              each ->
                  each.combined()
                      .ifKnown(
                          limit -> curve.add(new Limits.AtMass(each.hypothesis().mass(), limit))));
    }
    return new Limits(
        search.settings().confidence(),
        search.searched().stream()
            .filter(SearchedDetector::hasExposure)
            .map(SearchedDetector::name)
            .toList(),
        curve.isEmpty()
            ? Outcome.unavailable(search.hasExposure() ? Limit.UNSEEN : LimitAnalysis.NO_EXPOSURE)
            : Outcome.of(curve),
        Outcome.unavailable("η̃ is bounded only for all the data"));
  }

  private static Map<String, Outcome<Map<String, Measurement>>> moments(Estimates estimates) {
    Map<String, Outcome<Map<String, Measurement>>> moments = new LinkedHashMap<>();
    estimates
        .targets()
        .forEach(
            (name, halo) ->
                moments.put(
                    name, halo.speeds(false).map(speeds -> Results.byOrder(speeds.moments()))));
    return moments;
  }
}
