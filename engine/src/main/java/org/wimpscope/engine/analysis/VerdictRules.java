package org.wimpscope.engine.analysis;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.Consistency;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.estimate.limits.CombinedLimits;
import org.wimpscope.engine.estimate.limits.ExcessTest;
import org.wimpscope.engine.estimate.limits.Hypothesis;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.Masks;
import org.wimpscope.engine.estimate.limits.Misfit;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.estimate.limits.SearchedDetector;
import org.wimpscope.engine.estimate.limits.SignalSearch;
import org.wimpscope.engine.estimate.limits.TimeTest;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Fineness;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Target;

/**
 * Decides the verdict, by one policy for every signal. The test takes the detectors whose
 * backgrounds are stated and fit. An excess stands only if the most general signal that is known
 * fits those, and the others do not exclude it.
 */
record VerdictRules(
    SignalSearch search, TimeEstimates time, MassEstimates mass, Options options, Workers workers) {
  /** About the share by which the seasons change a rate. */
  private static final double SEASONAL = 0.1;

  /** A signal this many times its 90% limit leaves so few events in under one of 1,000 cases. */
  private static final double EXCLUDED = 3;

  /** A share of the expected signal. */
  private static final double TINY = 0.005;

  private static final String MOSTLY_BACKGROUND =
      ". So the events are mostly background, as in most real spectra; the limit allows for that,"
          + " and holds";

  static final String AS_STATED = ". As stated there would be ";

  /**
   * What was decided.
   *
   * @param tested the detectors behind the p-value
   * @param fitted those that one signal fits, and that the mass and the speeds may come from
   */
  record Decision(Verdict verdict, SignalSearch tested, SignalSearch fitted) {}

  private Function<SearchedDetector, double[]> cells() {
    return time::counts;
  }

  Decision decide() {
    return unlessTimesMisfit(ofSpectra());
  }

  /**
   * A WIMP comes steadily, so an excess must stand without the detectors whose times do not fit.
   */
  private Decision unlessTimesMisfit(Decision found) {
    Map<String, TimeTest.Region> misfits = new LinkedHashMap<>(time.misfits());
    misfits.keySet().retainAll(found.tested.names());
    if (found.verdict.state() != Verdict.State.EXCESS || misfits.isEmpty()) {
      return found;
    }
    SignalSearch rest = found.tested.without(misfits.keySet());
    Verdict second = test(rest, "the background is not stated, or does not fit");
    return second.state() == Verdict.State.EXCESS
        ? new Decision(second, rest, found.fitted.without(misfits.keySet()))
        : new Decision(
            found.verdict.because(
                Verdict.State.INCONSISTENT,
                "the events of "
                    + some(List.copyOf(misfits.keySet()))
                    + " do not come when a WIMP and the stated background would give them (p <"
                    + " 0.001)"),
            found.tested,
            search);
  }

  private Decision ofSpectra() {
    SignalSearch stated = search.among(SearchedDetector::isStated);
    Verdict first = test(stated, "the background is not stated in full");
    Optional<String> fault = first.state().admitsSignal() ? fault(search, first) : Optional.empty();
    if (fault.isEmpty()) {
      return unlessExcluded(new Decision(first, stated, search));
    }
    if (first.state() == Verdict.State.EXCESS) {
      List<String> misfits = stated.misfits(cells()).stream().map(Misfit::detector).toList();
      SignalSearch usable =
          stated.without(misfits.stream().filter(name -> isAtFault(name, misfits, first)).toList());
      Verdict second =
          usable.equals(stated)
              ? first
              : test(usable, "the background is not stated, or does not fit");
      if (second.state() == Verdict.State.NO_EXCESS
          || (second.state() == Verdict.State.EXCESS
              && !usable.equals(search)
              && fault(usable, second).isEmpty())) {
        return unlessExcluded(new Decision(second, usable, usable));
      }
    }
    String reason = fault.get() + (first.state() == Verdict.State.ASSUMED ? MOSTLY_BACKGROUND : "");
    return new Decision(first.because(Verdict.State.INCONSISTENT, reason), stated, search);
  }

  /**
   * True unless another interaction could explain a misfit. It cannot if the detector misfits by
   * itself, or a larger one of the same target fits. Nor does a tiny detector stand for one.
   */
  private boolean isAtFault(String name, List<String> misfits, Verdict verdict) {
    SignalSearch alone = search.among(each -> each.name().equals(name));
    Target target = alone.searched().get(0).detector().target();
    SignalSearch alike =
        search
            .among(
                each ->
                    each.isStated()
                        && each.detector().target().components().equals(target.components()))
            .without(misfits);
    return alone.expectedSignal() < TINY * search.expectedSignal()
        || alone.expectedSignal() < alike.expectedSignal()
        || fault(alone, verdict).isPresent();
  }

  private Decision unlessExcluded(Decision found) {
    SignalSearch others = search.without(found.tested.names());
    return found.verdict.state() == Verdict.State.EXCESS && excludes(others, time.of(found.tested))
        ? new Decision(
            found.verdict.because(
                Verdict.State.INCONSISTENT,
                "the excess in "
                    + some(found.tested.names())
                    + " is excluded by "
                    + some(others.names())
                    + "; check the backgrounds"),
            found.tested,
            search)
        : found;
  }

  /** The absence of an excess says little if most of a signal would lie in the other detectors. */
  private Verdict test(SignalSearch tested, String whyLeftOut) {
    List<String> others = search.without(tested.names()).names();
    if (tested.searched().isEmpty()) {
      return others.isEmpty()
          ? Verdict.assumed("there are no energies in which to look for a signal")
          : assumed(others);
    }
    TimeEstimates.Tested found = unlessNoise(tested, time.test(tested, workers));
    Outcome<ExcessTest.Excess> test = found.excess();
    Verdict verdict =
        test instanceof Outcome.Unavailable<ExcessTest.Excess> none
            ? new Verdict(
                Verdict.State.NO_EXCESS, "none can be shown, since " + none.reason(), null, null)
            : Verdict.of(test.get(), tested.names(), found.remark());
    if (others.isEmpty()) {
      return verdict;
    }
    return verdict.state() == Verdict.State.EXCESS
            || 2 * tested.expectedSignal() > search.expectedSignal()
        ? verdict.because(
            verdict.state(),
            verdict.reason() + ". The test leaves out " + some(others) + ", where " + whyLeftOut)
        : assumed(others);
  }

  /** An excess must not rest on a table's empty bins, or on its noise. */
  private TimeEstimates.Tested unlessNoise(SignalSearch tested, TimeEstimates.Tested found) {
    if (!TimeEstimates.isExcess(found.excess()) || tested.unstatedErrors().isEmpty()) {
      return found;
    }
    Outcome<ExcessTest.Excess> cautious = tested.withUnstatedErrors().test().of(cells(), workers);
    return TimeEstimates.isExcess(cautious)
        ? found
        : new TimeEstimates.Tested(
            cautious,
            AS_STATED
                + TimeEstimates.sigmas(found.excess())
                + ", but "
                + tested.unstatedErrors().get(0));
  }

  private static String some(List<String> names) {
    return names.size() <= 2
        ? String.join(" and ", names)
        : names.get(0) + " and " + (names.size() - 1) + " more";
  }

  private Verdict assumed(List<String> untested) {
    return Verdict.assumed(
        "a signal cannot be told from background, since "
            + some(untested)
            + (untested.size() == 1 ? " has" : " have")
            + (search.searched().stream().allMatch(SearchedDetector::hasBackground)
                ? " only a lower bound of the background"
                : search.without(untested).equals(search.among(SearchedDetector::hasBackground))
                    ? " no stated background, or no exposure for it"
                    : " no background that is stated in full"));
  }

  /**
   * Why no signal fits some detectors: none in any halo, or where that cannot be tried, in the
   * chosen one.
   */
  private Optional<String> fault(SignalSearch some, Verdict verdict) {
    Set<String> names = Set.copyOf(some.names());
    List<RecordedSpectrum> free =
        mass.withExposures().stream()
            .filter(each -> mass.allowsFreeHalo() && names.contains(each.detector().name()))
            .toList();
    Set<String> withFreeHalo =
        free.stream().map(each -> each.detector().name()).collect(Collectors.toSet());
    SignalSearch rest = some.among(each -> each.isStated() && !withFreeHalo.contains(each.name()));
    if (verdict.state() == Verdict.State.EXCESS && !rest.misfits(cells()).isEmpty()) {
      return Optional.of(
          "the stated background does not fit, with or without the signal (p < 0.001)");
    }
    Double fitted =
        options.wimpMass() != null || free.isEmpty()
            ? null
            : mass.fromShapes().flatMap(MassEstimate::value).optional().orElse(null);
    return new Consistency(free, options.wimpMass(), Math.pow(SEASONAL * seasonsApart(), -2))
        .fault(fitted)
        .map(each -> words(each, free));
  }

  /** True if the limits of some detectors lie far below the whole 95% region of an excess. */
  private boolean excludes(SignalSearch others, SignalSearch tested) {
    List<Regions.Slice> region =
        !others.hasExposure()
            ? List.of()
            : tested
                .scan(cells())
                .flatMap(tested::regions)
                .optional()
                .map(Regions::region95)
                .orElse(List.of());
    if (region.isEmpty()) {
      return false;
    }
    List<CombinedLimits.Found> limits =
        others.limits(
            region.stream().map(slice -> Hypothesis.inHalo(slice.mass())).toList(),
            cells(),
            Masks.unknown(others.among(SearchedDetector::isStated).names()),
            Limit.Wanted.OBSERVED,
            false,
            workers);
    return IntStream.range(0, region.size())
        .allMatch(
            i ->
                limits
                    .get(i)
                    .combined()
                    .optional()
                    .filter(limit -> EXCLUDED * limit.value() < region.get(i).low())
                    .isPresent());
  }

  private String words(Consistency.Fault fault, List<RecordedSpectrum> spectra) {
    String p =
        fault.pValue() < 1e-300 ? " (p < 1e-300)" : " (p = " + Digits.of(fault.pValue(), 2) + ")";
    Double given = options.wimpMass();
    Interaction assumed = spectra.get(0).interaction();
    boolean isUsual = assumed.equals(Interaction.SCALAR);
    String wimp =
        (given == null ? "WIMP" : "WIMP of " + Digits.of(given) + " GeV")
            + (isUsual ? "" : " (" + assumed.words() + ")");
    boolean hasOneTarget =
        spectra.stream().map(each -> each.detector().target().components()).distinct().count() == 1;
    return fault.kind() == Consistency.Kind.SHAPES
        ? "no "
            + wimp
            + " fits the spectra, in any halo with speeds below "
            + Digits.of(Fineness.TOP_SPEED)
            + " km/s"
            + p
        : (hasOneTarget ? "the detectors'" : "the targets'")
            + " rates disagree: no "
            + (isUsual ? "spin-independent " : "")
            + wimp
            + " gives them all in one halo"
            + p;
  }

  /** Twice the furthest that a detector's mean phase of the year lies from that of all. */
  private double seasonsApart() {
    List<double[]> phases =
        mass.observations().stream()
            .filter(Observation::hasEnergies)
            .flatMap(
                each ->
                    each.timedLiveTime().map(Runs.of(each.detector())::byMass).optional().stream())
            .filter(live -> live.liveDays() > 0)
            .map(
                live -> new double[] {live.meanCos(Cycle.ANNUAL, 1), live.meanSin(Cycle.ANNUAL, 1)})
            .toList();
    double[] mean = new double[2];
    phases.forEach(phase -> Vectors.addScaled(mean, 1.0 / phases.size(), phase));
    return 2
        * phases.stream()
            .mapToDouble(phase -> Math.hypot(phase[0] - mean[0], phase[1] - mean[1]))
            .max()
            .orElse(0);
  }
}
