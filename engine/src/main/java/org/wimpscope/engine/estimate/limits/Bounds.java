package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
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

  private final double confidence;
  private final List<List<SignalTemplate>> templates;

  /**
   * By the detectors that misfit, and hypothesis: the combined bound, and each detector's unless
   * there is only one.
   */
  private final Map<Set<String>, List<List<Bound>>> known = new ConcurrentHashMap<>();

  Bounds(
      List<SearchedDetector> searched,
      List<Hypothesis> hypotheses,
      double confidence,
      boolean withEach) {
    this.searched = searched;
    this.hypotheses = hypotheses;
    this.withEach = withEach;
    this.confidence = confidence;
    templates = SearchedDetector.templates(searched, hypotheses);
  }

  public double firstMass() {
    return hypotheses.get(0).mass();
  }

  private List<List<Bound>> bounds(Set<String> misfit) {
    List<List<Bound>> bounds = new ArrayList<>();
    for (Hypothesis hypothesis : hypotheses) {
      List<SignalTemplate> all = templates.get(bounds.size());
      bounds.add(
          Stream.concat(
                  Stream.of(all),
                  withEach && all.size() > 1 ? all.stream().map(List::of) : Stream.empty())
              .map(some -> new Bound(hypothesis, some, confidence, misfit))
              .toList());
    }
    return bounds;
  }

  /**
   * From each detector's counts in its cells, and the names of those whose backgrounds do not fit.
   */
  public List<Found> of(
      Function<SearchedDetector, double[]> cells,
      Set<String> misfit,
      Limit.Wanted wanted,
      Workers workers) {
    List<List<Bound>> bounds = known.computeIfAbsent(misfit, this::bounds);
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
