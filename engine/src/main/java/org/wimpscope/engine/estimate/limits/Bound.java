package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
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
  private final @Nullable ClsLimit cls;
  private final List<IntervalLimit> intervals;

  /** The backgrounds of some detectors, by name, do not fit and count as unknown. */
  Bound(Hypothesis hypothesis, List<SignalTemplate> all, double confidence, Set<String> misfit) {
    isStep = hypothesis.stepEnd() != null;
    List<SignalTemplate> unknown = new ArrayList<>();
    List<SignalTemplate> known = new ArrayList<>();
    List<SignalTemplate> seen = all.stream().filter(template -> template.events() > 0).toList();
    unseen = seen.isEmpty() ? Limit.UNSEEN : Limit.ONLY_TAIL;
    for (SignalTemplate each :
        seen.stream().filter(template -> template.detector().reaches(hypothesis)).toList()) {
      SearchedDetector detector = each.detector();
      (!detector.isStated()
                  || misfit.contains(detector.name())
                  || (isStep && detector.hasFreeBackground())
              ? unknown
              : known)
          .add(each);
    }
    known.forEach(each -> stated.add(each.detector()));
    double level = stated.isEmpty() || unknown.isEmpty() ? confidence : Math.sqrt(confidence);
    // A step is only the least signal. A fit to all bins would take the rest for background, and
    // then exclude too much; a count in one window can only grow with it.
    int[][] windows =
        isStep
            ? known.stream()
                .map(each -> Joins.window(each.channel(each.events())))
                .toArray(int[][]::new)
            : null;
    cls = stated.isEmpty() ? null : new ClsLimit(SignalModel.of(known), windows, level);
    intervals = IntervalLimit.choices(unknown, level);
  }

  /** The work that {@link #of} needs done: none if no detector sees the signal. */
  List<Workers.Task> tasks(Function<SearchedDetector, double[]> cells, Limit.Wanted wanted) {
    List<Workers.Task> tasks = new ArrayList<>();

    if (cls != null) {
      tasks.add(
          cls.task(
              cls.signal().data(stated, cells),
              intervals.isEmpty() && !isStep ? wanted : Limit.Wanted.OBSERVED));
    }
    if (!intervals.isEmpty()) {
      tasks.add(
          () ->
              new double[] {
                intervals.stream().mapToDouble(each -> each.of(cells)).min().orElseThrow()
              });
    }
    return tasks;
  }

  /** Takes the results of its tasks. */
  Outcome<Limit> of(Iterator<double[]> results) {
    double[] fitted = cls == null ? null : results.next();
    double unknown = intervals.isEmpty() ? Double.POSITIVE_INFINITY : results.next()[0];
    if (fitted == null || unknown < fitted[0]) {
      return Double.isFinite(unknown)
          ? Outcome.of(new Limit(unknown, Limit.OPTIMUM_INTERVAL, null))
          : Outcome.unavailable(intervals.isEmpty() ? unseen : Limit.UNSEEN);
    }
    Limit.Expected expected =
        Double.isFinite(fitted[3])
            ? new Limit.Expected(
                fitted[3], new Interval(fitted[2], fitted[4]), new Interval(fitted[1], fitted[5]))
            : null;
    return Double.isFinite(fitted[0]) || (Double.isNaN(fitted[0]) && expected != null)
        ? Outcome.of(
            new Limit(fitted[0], isStep ? Limit.COUNTING : Limit.PROFILE_LIKELIHOOD, expected))
        : Outcome.unavailable("the fit of the signal and the background finds no limit");
  }
}
