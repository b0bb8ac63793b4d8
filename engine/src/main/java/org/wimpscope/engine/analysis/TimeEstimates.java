package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.BestModel;
import org.wimpscope.engine.estimate.limits.ExcessTest;
import org.wimpscope.engine.estimate.limits.FitInTime;
import org.wimpscope.engine.estimate.limits.Masks;
import org.wimpscope.engine.estimate.limits.RegionScan;
import org.wimpscope.engine.estimate.limits.SearchedDetector;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.limits.TimeTest;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.model.TimeModel;
import org.wimpscope.engine.model.TimeSteps;

/**
 * The part of {@link Estimates} that puts the times of the events into the likelihood. A detector
 * whose model does not fit its times keeps its likelihood in energy, which needs no such model.
 */
final class TimeEstimates {
  /** In GeV: a fit of the background alone needs the model of some mass. */
  static final double ANY_MASS = 100;

  /** A test for an excess, and what its words must add. */
  record Tested(Outcome<ExcessTest.Excess> excess, String remark) {}

  /** The fit by which the times were tested, and each detector's test by its name. */
  private record Judged(Outcome<BestModel> model, Map<String, TimeTest> tests) {
    boolean fits() {
      return model.isKnown() && tests.values().stream().allMatch(each -> each.misfit() == null);
    }
  }

  private final SignalSearch search;
  private final Map<String, Observation> observations = new HashMap<>();
  private final Map<String, Lazy<double[]>> cells = new HashMap<>();
  private final Map<TimeModel, double[]> inSteps = new ConcurrentHashMap<>();
  private final BooleanSupplier isModulationSeen;

  /** By name, of the detectors whose times can be fitted. */
  private final Lazy<Map<String, Integer>> possible = new Lazy<>(this::findSteps);

  private final Lazy<Judged> judged;

  TimeEstimates(
      SignalSearch search,
      List<Observation> spectral,
      boolean fitsTime,
      BooleanSupplier isModulationSeen) {
    this.search = search;
    this.isModulationSeen = isModulationSeen;
    spectral.forEach(each -> observations.put(each.name(), each));
    spectral.forEach(each -> cells.put(each.name(), new Lazy<>(each::cellCounts)));
    judged =
        new Lazy<>(
            () ->
                fitsTime && !possible.get().isEmpty()
                    ? judge()
                    : new Judged(Outcome.unavailable("no times are fitted"), Map.of()));
  }

  /** A detector's counts, in the form that it asks for. */
  double[] counts(SearchedDetector detector) {
    TimeModel model = detector.timeModel();
    return model == null
        ? requireNonNull(cells.get(detector.name())).get()
        : inSteps.computeIfAbsent(
            model, key -> model.counts(observation(detector).summary()::coarseCounts));
  }

  private Observation observation(SearchedDetector detector) {
    return requireNonNull(observations.get(detector.name()));
  }

  private Map<String, Integer> findSteps() {
    return TimeSteps.worthFor(
        search.searched().stream()
            .filter(SearchedDetector::allowsTime)
            .map(this::observation)
            .filter(
                each ->
                    each instanceof EventObservation events
                        && !events.assumesContinuous()
                        && each.summary().hasMonths())
            .collect(Collectors.toMap(Observation::name, each -> (double) each.events())));
  }

  /** By the simplest model that fits: no signal, the best of the spectra, or the best of all. */
  private Judged judge() {
    SignalSearch timed = search.inTime(possible.get());
    Judged found = judge(timed.background(this::counts, ANY_MASS));
    if (!found.fits()) {
      found =
          judge(
              search
                  .onGrid(this::counts)
                  .flatMap(scan -> timed.withSignal(this::counts, scan.bestMass())));
    }
    return found.fits() ? found : judge(timed.onGrid(this::counts).map(timed::bestModel));
  }

  private static Judged judge(Outcome<BestModel> model) {
    Map<String, FitInTime> fits = model.optional().map(BestModel::inTime).orElse(Map.of());
    Map<String, TimeTest> tests = new LinkedHashMap<>();
    fits.forEach((name, fit) -> tests.put(name, fit.test(fits.size())));
    return new Judged(model, tests);
  }

  /** By name, of the detectors whose times were fitted. */
  Map<String, TimeTest> tests() {
    return judged.get().tests;
  }

  /** By name, where those do not fit. */
  Map<String, TimeTest.Region> misfits() {
    Map<String, TimeTest.Region> misfits = new LinkedHashMap<>();
    tests()
        .forEach(
            (name, test) ->
                Optional.ofNullable(test.misfit()).ifPresent(region -> misfits.put(name, region)));
    return misfits;
  }

  /** The fit behind those tests; or with an excess, that of the best signal. */
  Map<String, FitInTime> fits(boolean isExcess, Function<SignalSearch, Outcome<RegionScan>> scan) {
    if (tests().isEmpty()) {
      return Map.of();
    }
    SignalSearch timed = search.among(SearchedDetector::isStated).inTime(possible.get());
    Outcome<RegionScan> best = isExcess ? scan.apply(timed) : Outcome.unavailable("none is needed");
    return (best.isKnown() ? timed.bestModel(best.get()) : judged.get().model.get()).inTime();
  }

  /** Some detectors, with the times of those whose times fit. */
  SignalSearch of(SignalSearch some) {
    return of(some, Masks.NONE);
  }

  /** The same but for those whose spectra misfit. */
  SignalSearch of(SignalSearch some, Masks masks) {
    Map<String, Integer> steps = new HashMap<>();
    tests()
        .forEach(
            (name, test) -> {
              if (test.misfit() == null && !masks.bins().containsKey(name)) {
                steps.put(name, possible.get().get(name));
              }
            });
    return some.inTime(steps);
  }

  /**
   * An excess that the energies alone do not show must not hang on how a background decays, or on
   * seasons that could be the detector's own.
   */
  Tested test(SignalSearch some, Workers workers) {
    Function<SignalSearch, Outcome<ExcessTest.Excess>> test =
        each -> each.test().of(this::counts, workers);
    Outcome<ExcessTest.Excess> inTime = test.apply(of(some));
    if (of(some).equals(some) || (inTime.isKnown() && !isExcess(inTime))) {
      return new Tested(inTime, "");
    }
    Outcome<ExcessTest.Excess> inEnergy = test.apply(some);
    if (!inTime.isKnown() || !inEnergy.isKnown()) {
      return new Tested(inEnergy, "");
    }
    if (isExcess(inEnergy)) {
      return new Tested(inTime, "");
    }
    return isExcess(test.apply(of(some.cautious()))) || isModulationSeen.getAsBoolean()
        ? new Tested(
            inTime,
            ". It needs the times of the events: their energies alone give " + sigmas(inEnergy))
        : new Tested(
            inEnergy,
            ", in the energies alone. Their times would give "
                + sigmas(inTime)
                + ", but a part of a decaying background that lasts longer would do the same, and"
                + " no modulation is seen");
  }

  static boolean isExcess(Outcome<ExcessTest.Excess> test) {
    return test.isKnown() && test.get().pValue() < Verdict.EXCESS;
  }

  static String sigmas(Outcome<ExcessTest.Excess> test) {
    return Digits.of(test.get().sigmas(), 2) + " σ";
  }

  /**
   * What the times of one detector would gain at some masses in GeV; null if they cannot be fitted.
   */
  TimeResult.@Nullable Gain gain(String detector, List<Double> masses) {
    SignalSearch alone = search.among(each -> each.name().equals(detector) && each.hasExposure());
    SignalSearch timed = alone.inTime(possible.get());
    if (timed.equals(alone)) {
      return null;
    }
    double[] without = alone.medianLimits(this::counts, masses);
    double[] with = timed.medianLimits(this::counts, masses);
    return IntStream.range(0, with.length)
        .mapToObj(i -> new TimeResult.Gain(masses.get(i), without[i] / with[i]))
        .filter(each -> Double.isFinite(each.factor()))
        .max(Comparator.comparingDouble(TimeResult.Gain::factor))
        .orElse(null);
  }
}
