package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Outcome;

/**
 * The limits on some hypotheses, for any events. What does not depend on those is kept.
 * Thread-safe.
 */
public final class Bounds {
  /**
   * The limits on one hypothesis.
   *
   * @param detectors by name; empty if only the combined limit was asked for
   */
  public record Found(
      Hypothesis hypothesis, Outcome<Limit> combined, Map<String, Outcome<Limit>> detectors) {}

  private final List<SearchedDetector> searched;
  private final List<Hypothesis> hypotheses;
  private final boolean withEach;

  /** By hypothesis: the combined bound, and then each detector's unless there is only one. */
  private final List<List<Bound>> bounds = new ArrayList<>();

  Bounds(
      List<SearchedDetector> searched,
      List<Hypothesis> hypotheses,
      double confidence,
      boolean withEach) {
    this.searched = searched;
    this.hypotheses = hypotheses;
    this.withEach = withEach;
    List<List<SignalTemplate>> templates = SearchedDetector.templates(searched, hypotheses);
    for (Hypothesis hypothesis : hypotheses) {
      List<SignalTemplate> all = templates.get(bounds.size());
      bounds.add(
          Stream.concat(
                  Stream.of(all),
                  withEach && all.size() > 1 ? all.stream().map(List::of) : Stream.empty())
              .map(some -> new Bound(hypothesis, some, confidence))
              .toList());
    }
  }

  /** From each detector's counts in its cells. */
  public List<Found> of(
      Function<SearchedDetector, double[]> cells, Limit.Wanted wanted, Workers workers) {
    Iterator<double[]> results =
        workers
            .run(
                bounds.stream()
                    .flatMap(List::stream)
                    .flatMap(bound -> bound.tasks(cells, wanted).stream())
                    .toList())
            .iterator();
    List<Found> found = new ArrayList<>();
    for (List<Bound> all : bounds) {
      Outcome<Limit> combined = all.get(0).of(results);
      Map<String, Outcome<Limit>> detectors = new LinkedHashMap<>();
      for (int k = 0; withEach && k < searched.size(); k++) {
        detectors.put(
            searched.get(k).detector().name(),
            searched.size() == 1 ? combined : all.get(k + 1).of(results));
      }
      found.add(new Found(hypotheses.get(found.size()), combined, detectors));
    }
    return found;
  }
}
