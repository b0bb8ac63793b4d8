package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;

/**
 * The limit on one hypothesis from some detectors: the best of several options, which are chosen
 * without a look at the events. Each is taken at the confidence to the power of its weight, its
 * share of the expected signal. The weights add up to 1, which keeps the coverage.
 */
final class CombinedLimit {
  /** Where one likelihood has this much of the weight, its expected limits stand for all. */
  private static final double NEARLY_ALL = 0.98;

  private final boolean isStep;

  /** Why there is no limit, if no detector takes part. */
  private final String unseen;

  /** In all detectors that take part, at unit strength. */
  private final double perStrength;

  private final List<Fitted> likelihoods = new ArrayList<>();
  private final List<IntervalLimit> intervals;

  /** An option that rests on stated backgrounds. */
  private record Fitted(
      LikelihoodLimit limit, List<SearchedDetector> detectors, String method, double weight) {}

  /** Some tasks, and what makes the limit of their results. */
  record Work(List<Workers.Task> tasks, Function<Iterator<double[]>, Outcome<Limit>> finish) {}

  /**
   * Like detectors find their likelihood, and so its toys, in a map that serves this hypothesis
   * alone.
   */
  CombinedLimit(
      Hypothesis hypothesis,
      List<SignalTemplate> all,
      LimitSettings settings,
      Masks masks,
      Map<Object, LikelihoodLimit> ofLike) {
    isStep = hypothesis instanceof Hypothesis.Step;
    List<SignalTemplate> seen = all.stream().filter(template -> template.events() > 0).toList();
    unseen =
        seen.isEmpty()
            ? Limit.UNSEEN
            : seen.stream()
                    .anyMatch(
                        each -> each.detector().isNet() && each.detector().reaches(hypothesis))
                ? Limit.NET_RATES
                : Limit.ONLY_TAIL;
    List<SignalTemplate> stated = new ArrayList<>();
    List<SignalTemplate> atLeast = new ArrayList<>();
    List<SignalTemplate> unknown = new ArrayList<>();
    List<SignalTemplate> controls = new ArrayList<>();
    for (SignalTemplate each : all) {
      masks
          .applyTo(each.detector())
          .filter(SearchedDetector::isControlRegion)
          .ifPresent(own -> controls.add(new SignalTemplate(own, each.cells(), each.inSteps())));
    }
    for (SignalTemplate each :
        seen.stream().sorted(Comparator.comparing(one -> one.detector().name())).toList()) {
      SearchedDetector detector = masks.applyTo(each.detector()).orElse(null);
      if (!each.detector().reaches(hypothesis)) {
        continue;
      }
      // A step is only the least signal, and a lower bound the least background. A fit to all bins
      // would be misled by the rest; a count in one window can only grow with it.
      if (detector == null
          || !(detector.hasBackground() || detector.isCount())
          || (detector.hasFreeBackground() && (isStep || !detector.isStated()))) {
        // Net rates have no events to leave gaps between.
        if (!each.detector().isNet()) {
          unknown.add(each);
        }
      } else {
        (detector.isStated() ? stated : atLeast)
            .add(new SignalTemplate(detector, each.cells(), each.inSteps()));
      }
    }
    perStrength =
        SignalTemplate.events(stated)
            + SignalTemplate.events(atLeast)
            + SignalTemplate.events(unknown);
    // A background that is a lower bound takes both ways, unless there is only a count.
    List<SignalTemplate> bothWays =
        atLeast.stream().filter(each -> !each.detector().isCount()).toList();
    double ofStated = SignalTemplate.events(stated) / perStrength;
    double ofCounts =
        (SignalTemplate.events(atLeast) - SignalTemplate.events(bothWays) / 2) / perStrength;
    Map<Object, LikelihoodLimit> known = all.size() > 1 ? new HashMap<>() : ofLike;
    if (!isStep && !stated.isEmpty()) {
      stated.addAll(controls);
    }
    addLikelihood(stated, isStep, ofStated, settings, known);
    addLikelihood(atLeast, true, ofCounts, settings, known);
    unknown.addAll(bothWays);
    intervals = IntervalLimit.options(unknown, settings.confidence(), 1 - ofStated - ofCounts);
  }

  private void addLikelihood(
      List<SignalTemplate> parts,
      boolean counts,
      double weight,
      LimitSettings settings,
      Map<Object, LikelihoodLimit> ofLike) {
    if (parts.isEmpty()) {
      return;
    }
    List<SignalTemplate> used =
        counts ? parts.stream().map(SignalTemplate::ranked).toList() : parts;
    double level = IntervalLimit.confidence(settings.confidence(), weight);
    LimitSettings.TwoSided twoSided = counts ? null : settings.twoSided();
    LikelihoodLimit limit =
        ofLike.computeIfAbsent(
            parts.get(0).detector().likeness.get(),
            key ->
                twoSided != null
                    ? new TwoSidedLimit(SignalModel.of(used), twoSided, level)
                    : new ClsLimit(
                        SignalModel.of(used),
                        counts ? used.stream().map(Rebinning::window).toArray(int[][]::new) : null,
                        level));
    String method =
        counts ? Limit.COUNTING : twoSided == null ? Limit.PROFILE_LIKELIHOOD : Limit.TWO_SIDED;
    likelihoods.add(
        new Fitted(limit, used.stream().map(SignalTemplate::detector).toList(), method, weight));
  }

  /** It has no tasks if no detector sees the signal. */
  Work start(Function<SearchedDetector, double[]> cells, Limit.Wanted wanted) {
    List<LikelihoodLimit.Pending> pending =
        likelihoods.stream()
            .map(
                each ->
                    each.limit.start(
                        each.limit.signal().data(each.detectors, cells), wanted(each, wanted)))
            .toList();
    List<Workers.Task> tasks = new ArrayList<>();
    pending.forEach(each -> tasks.addAll(each.tasks()));
    if (!intervals.isEmpty()) {
      tasks.add(() -> new double[] {IntervalLimit.best(intervals, cells)});
    }
    return new Work(tasks, results -> best(pending, results));
  }

  /** Options are compared by their observed limits. */
  private Limit.Wanted wanted(Fitted option, Limit.Wanted asked) {
    if (isStep || option.weight < NEARLY_ALL || asked == Limit.Wanted.OBSERVED) {
      return Limit.Wanted.OBSERVED;
    }
    return likelihoods.size() + intervals.size() == 1 ? asked : Limit.Wanted.BOTH;
  }

  private Outcome<Limit> best(List<LikelihoodLimit.Pending> pending, Iterator<double[]> results) {
    List<Limit> options = new ArrayList<>();
    for (LikelihoodLimit.Pending each : pending) {
      double[] fitted =
          each.finish().apply(Stream.generate(results::next).limit(each.tasks().size()).toList());
      options.add(describe(fitted, likelihoods.get(options.size()).method));
    }
    if (!intervals.isEmpty()) {
      double value = results.next()[0];
      options.add(new Limit(value, Limit.OPTIMUM_INTERVAL, null, eventsAt(value), null, null));
    }
    String failed =
        likelihoods.isEmpty()
            ? Limit.UNSEEN
            : "the fit of the signal and the background finds no limit";
    boolean hasFailed =
        options.stream().anyMatch(each -> Double.isNaN(each.value()) && each.expected() == null);
    return options.stream()
        .filter(each -> !hasFailed && !Double.isInfinite(each.value()))
        .min(Comparator.comparingDouble(Limit::value))
        .map(Outcome::of)
        .orElse(Outcome.unavailable(options.isEmpty() ? unseen : failed));
  }

  private @Nullable Double eventsAt(double strength) {
    return isStep ? null : strength * perStrength;
  }

  private Limit describe(double[] fitted, String method) {
    Limit.Expected expected =
        Double.isFinite(fitted[3])
            ? new Limit.Expected(
                fitted[3], new Interval(fitted[2], fitted[4]), new Interval(fitted[1], fitted[5]))
            : null;
    boolean isTwoSided = method.equals(Limit.TWO_SIDED);
    return new Limit(
        fitted[0],
        method,
        expected,
        eventsAt(fitted[0]),
        isTwoSided ? fitted[6] : null,
        isTwoSided ? fitted[7] : null);
  }
}
