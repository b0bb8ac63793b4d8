package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;

/**
 * The limit on one hypothesis from some detectors. Those of stated background share a likelihood,
 * and the others an optimum interval. If there are both, the better limit counts; each is then
 * taken at the square root of the confidence, which pays for that choice.
 */
final class Bound {

  private final boolean isStep;

  /** Why there is no limit, if no detector takes part. */
  private final String unseen;

  private final List<SearchedDetector> stated = new ArrayList<>();
  private final @Nullable LikelihoodLimit likelihood;
  private final String method;
  private final List<IntervalLimit> intervals;

  /** In all detectors that take part, at unit strength. */
  private final double perStrength;

  /** Some tasks, and what makes the limit of their results. */
  record Work(List<Workers.Task> tasks, Function<List<double[]>, Outcome<Limit>> finish) {}

  /**
   * The backgrounds of some detectors, by name, do not fit and count as unknown. Like detectors
   * find their likelihood, and so its toys, in a map that serves this hypothesis alone.
   */
  Bound(
      Hypothesis hypothesis,
      List<SignalTemplate> all,
      LimitSettings settings,
      Set<String> misfit,
      Map<Object, LikelihoodLimit> ofLike) {
    isStep = hypothesis.stepEnd() != null;
    List<SignalTemplate> seen = all.stream().filter(template -> template.events() > 0).toList();
    unseen = seen.isEmpty() ? Limit.UNSEEN : Limit.ONLY_TAIL;
    List<SignalTemplate> used =
        seen.stream().filter(template -> template.detector().reaches(hypothesis)).toList();
    perStrength = used.stream().mapToDouble(SignalTemplate::events).sum();
    // A step is only the least signal, and a lower bound the least background. A fit to all bins
    // would be misled by the rest; a count in one window can only grow with it.
    boolean counts =
        isStep
            || used.stream()
                .map(SignalTemplate::detector)
                .anyMatch(each -> each.hasBackground() && !each.isStated());
    Predicate<SearchedDetector> canCount =
        each ->
            each.hasBackground()
                && !misfit.contains(each.name())
                && !(counts && each.hasFreeBackground());
    List<SignalTemplate> known =
        used.stream().filter(each -> canCount.test(each.detector())).toList();
    // A background that is a lower bound takes both ways.
    List<SignalTemplate> unknown =
        used.stream()
            .filter(each -> !canCount.test(each.detector()) || !each.detector().isStated())
            .toList();
    double level =
        known.isEmpty() || unknown.isEmpty()
            ? settings.confidence()
            : Math.sqrt(settings.confidence());
    intervals = IntervalLimit.choices(unknown, level);

    List<SignalTemplate> fitted =
        counts ? known.stream().map(SignalTemplate::ranked).toList() : known;
    fitted.forEach(each -> stated.add(each.detector()));
    LimitSettings.TwoSided twoSided = counts || !unknown.isEmpty() ? null : settings.twoSided();
    method =
        counts ? Limit.COUNTING : twoSided == null ? Limit.PROFILE_LIKELIHOOD : Limit.TWO_SIDED;
    Supplier<LikelihoodLimit> fresh =
        () ->
            twoSided == null
                ? new ClsLimit(
                    SignalModel.of(fitted),
                    counts ? fitted.stream().map(Bound::window).toArray(int[][]::new) : null,
                    level)
                : new TwoSidedLimit(SignalModel.of(fitted), twoSided, level);
    likelihood =
        known.isEmpty()
            ? null
            : all.size() > 1
                ? fresh.get()
                : ofLike.computeIfAbsent(
                    known.get(0).detector().likeness.get(), key -> fresh.get());
  }

  private static int[] window(SignalTemplate template) {
    return Joins.window(template.channel(template.events()));
  }

  /** It has no tasks if no detector sees the signal. */
  Work start(Function<SearchedDetector, double[]> cells, Limit.Wanted wanted) {
    LikelihoodLimit.Pending pending =
        likelihood == null
            ? null
            : likelihood.start(
                likelihood.signal().data(stated, cells),
                intervals.isEmpty() && !isStep ? wanted : Limit.Wanted.OBSERVED);
    List<Workers.Task> tasks = new ArrayList<>(pending == null ? List.of() : pending.tasks());
    int ofLikelihood = tasks.size();
    if (!intervals.isEmpty()) {
      tasks.add(
          () ->
              new double[] {
                intervals.stream().mapToDouble(each -> each.of(cells)).min().orElseThrow()
              });
    }
    return new Work(
        tasks,
        results ->
            of(
                pending == null ? null : pending.finish().apply(results.subList(0, ofLikelihood)),
                intervals.isEmpty() ? Double.POSITIVE_INFINITY : results.get(ofLikelihood)[0]));
  }

  private @Nullable Double eventsAt(double strength) {
    return isStep ? null : strength * perStrength;
  }

  private Outcome<Limit> of(double @Nullable [] fitted, double unknown) {
    if (fitted == null || unknown < fitted[0]) {
      return Double.isFinite(unknown)
          ? Outcome.of(
              new Limit(unknown, Limit.OPTIMUM_INTERVAL, null, eventsAt(unknown), null, null))
          : Outcome.unavailable(intervals.isEmpty() ? unseen : Limit.UNSEEN);
    }
    Limit.Expected expected =
        Double.isFinite(fitted[3])
            ? new Limit.Expected(
                fitted[3], new Interval(fitted[2], fitted[4]), new Interval(fitted[1], fitted[5]))
            : null;
    boolean isTwoSided = method.equals(Limit.TWO_SIDED);
    return Double.isFinite(fitted[0]) || (Double.isNaN(fitted[0]) && expected != null)
        ? Outcome.of(
            new Limit(
                fitted[0],
                method,
                expected,
                eventsAt(fitted[0]),
                isTwoSided ? fitted[6] : null,
                isTwoSided ? fitted[7] : null))
        : Outcome.unavailable("the fit of the signal and the background finds no limit");
  }
}
