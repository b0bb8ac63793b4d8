package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Run;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.estimate.limits.FitInTime;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.physics.Times;

/** Each detector's {@link TimeResult}, with what a user must know of it. */
final class TimeAnalysis {
  /** What the times would gain is worked out for up to so many detectors, and at so many masses. */
  private static final int FEW = 8;

  private final SignalEstimates signal;
  private final Map<String, FitInTime> fits;
  private final List<String> timed;
  private final boolean wantsGains;

  TimeAnalysis(Estimates estimates, Options options, Warnings warnings) {
    signal = estimates.signal();
    fits = signal.fitsInTime();
    timed = signal.timed();
    wantsGains = !options.fitsTime() && estimates.observations().size() <= FEW;
    signal
        .time()
        .misfits()
        .forEach(
            (name, region) ->
                warnings.add(
                    name,
                    "the stated runs and half-lives do not fit the times of the events: "
                        + region.words()
                        + worstRun(estimates.observations(), name)
                        + ". Its limits use the energies alone. Look for a bad run, a change that"
                        + " the runs do not state, or a missing half_life_days"));
    for (Observation each : estimates.observations()) {
      List<Background> backgrounds = each.detector().response().backgrounds();
      if (!fits.containsKey(each.name())
          && backgrounds.stream()
              .anyMatch(options.fitsTime() ? Background::decays : Background::hasFreeHalfLife)) {
        warnings.add(
            each.name(),
            options.fitsTime()
                ? "its times are not fitted. That needs single events whose energies are not"
                    + " rounded, a stated live time in more than one month, a background that is"
                    + " stated in full and without statistical errors, and no store of an earlier"
                    + " release"
                : "a free half-life is fitted only with likelihood: time-and-energy");
      }
    }
  }

  /** In words; empty without runs. */
  private String worstRun(List<Observation> all, String name) {
    Observation own = all.stream().filter(each -> each.name().equals(name)).findAny().orElseThrow();
    Runs runs = own.detector().response().runs();
    return runs == null
        ? ""
        : describe(runs, own, fits.get(name)).each().stream()
            .filter(run -> run.expectedEvents() != null)
            .max(
                Comparator.comparingDouble(
                    run ->
                        Poisson.deviance(
                            (double) run.events(), requireNonNull(run.expectedEvents()))))
            .map(
                run ->
                    ". The run that lies furthest off is "
                        + run.run()
                        + ", with "
                        + run.events()
                        + " events for "
                        + Math.round(requireNonNull(run.expectedEvents())))
            .orElse("");
  }

  /** Null if there is nothing to say. */
  @Nullable TimeResult of(Observation own) {
    FitInTime fit = fits.get(own.name());
    Runs runs = own.detector().response().runs();
    TimeResult.Gain gain =
        wantsGains
                && own.hasEnergies()
                && own.detector().response().backgrounds().stream().anyMatch(Background::decays)
            ? signal.time().gain(own.name(), someMasses())
            : null;
    return runs == null && fit == null && gain == null
        ? null
        : new TimeResult(
            runs == null ? null : describe(runs, own, fit),
            fit == null
                ? null
                : new TimeResult.Fit(
                    timed.contains(own.name()),
                    requireNonNull(signal.time().tests().get(own.name())),
                    fit.halfLives(),
                    fit.steps()),
            gain);
  }

  private List<Double> someMasses() {
    List<Double> all = signal.search().hasExposure() ? signal.search().masses() : List.of();
    int count = Math.min(FEW, all.size());
    return IntStream.range(0, count)
        .mapToObj(i -> all.get((2 * i + 1) * all.size() / (2 * count)))
        .toList();
  }

  private static TimeResult.OfRuns describe(Runs runs, Observation own, @Nullable FitInTime fit) {
    Exposure exposure = own.detector().exposure();
    LiveTime live = requireNonNull(exposure.liveTime());
    Double kgDays = exposure.total();
    Map<Long, Double> expected = fit == null ? Map.of() : fit.byRun();
    List<TimeResult.OfRun> each = new ArrayList<>();
    for (LiveTime.Period period : live.periods()) {
      Run run = runs.of(period);
      Map<String, Object> values = new LinkedHashMap<>();
      runs.columns()
          .forEach(column -> values.put(column, numberOrText(run.values().get(values.size()))));
      values.remove("run");
      each.add(
          new TimeResult.OfRun(
              run.name(),
              Times.instant(period.start()).toString(),
              Times.instant(period.end()).toString(),
              period.liveDays(),
              kgDays == null
                  ? null
                  : period.liveDays()
                      * (Double.isNaN(run.massKg()) ? kgDays / live.liveDays() : run.massKg()),
              own.summary().eventsOfRun(run.start()),
              expected.get(run.start()),
              values));
    }
    return new TimeResult.OfRuns(each.size(), runs.rejected(), runs.configurations().size(), each);
  }

  /** A name such as 007 keeps its spelling. */
  private static Object numberOrText(String value) {
    return value.matches("-?(0|[1-9]\\d{0,14})(\\.\\d+)?([eE][-+]?\\d{1,2})?")
        ? (Object) Double.valueOf(value)
        : value;
  }
}
