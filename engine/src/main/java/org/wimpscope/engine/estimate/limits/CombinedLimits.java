package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Outcome;

/**
 * The limits on some hypotheses, for any events. What does not depend on those is kept.
 * Thread-safe.
 */
public final class CombinedLimits {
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

  private final LimitSettings settings;
  private final List<List<SignalTemplate>> templates;

  /**
   * By the masks, and by hypothesis: the combined bound, and each detector's unless there is only
   * one.
   */
  private final Map<Masks, List<List<CombinedLimit>>> known = new ConcurrentHashMap<>();

  private final Map<SignalSearch, CombinedLimits> inOthers = new ConcurrentHashMap<>();

  CombinedLimits(
      List<SearchedDetector> searched,
      List<Hypothesis> hypotheses,
      LimitSettings settings,
      boolean withEach) {
    this.searched = searched;
    this.hypotheses = hypotheses;
    this.withEach = withEach;
    this.settings = settings;
    templates = SignalTemplates.of(searched, hypotheses);
  }

  /** The same in the detectors of a search, which may differ in their steps of time. */
  public CombinedLimits in(SignalSearch search) {
    return search.exposed().equals(searched)
        ? this
        : inOthers.computeIfAbsent(search, key -> search.bounds(hypotheses, withEach));
  }

  public double firstMass() {
    return hypotheses.get(0).mass();
  }

  private List<List<CombinedLimit>> bounds(Masks masks) {
    List<List<CombinedLimit>> bounds = new ArrayList<>();
    for (Hypothesis hypothesis : hypotheses) {
      List<SignalTemplate> all = templates.get(bounds.size());
      Map<Object, LikelihoodLimit> ofLike = new HashMap<>();
      List<SignalTemplate> controls =
          all.stream().filter(each -> each.detector().isControlRegion()).toList();
      bounds.add(
          Stream.concat(
                  Stream.of(all),
                  withEach && all.size() > 1
                      ? all.stream().map(each -> withControls(each, controls))
                      : Stream.empty())
              .map(some -> new CombinedLimit(hypothesis, some, settings, masks, ofLike))
              .toList());
    }
    return bounds;
  }

  /** One detector, and the control regions that measure something of it. */
  private static List<SignalTemplate> withControls(
      SignalTemplate own, List<SignalTemplate> controls) {
    return Stream.concat(
            Stream.of(own),
            controls.stream()
                .filter(
                    each ->
                        !own.detector().isControlRegion()
                            && each.detector()
                                .detector()
                                .sharesParameterWith(own.detector().detector())))
        .toList();
  }

  /** From each detector's counts in its cells. */
  public List<Found> of(
      Function<SearchedDetector, double[]> cells,
      Masks masks,
      Limit.Wanted wanted,
      Workers workers) {
    List<List<CombinedLimit.Work>> works =
        known.computeIfAbsent(masks, this::bounds).stream()
            .map(all -> all.stream().map(bound -> bound.start(cells, wanted)).toList())
            .toList();
    Iterator<double[]> results =
        workers
            .run(
                works.stream()
                    .flatMap(List::stream)
                    .flatMap(work -> work.tasks().stream())
                    .toList())
            .iterator();

    List<Found> found = new ArrayList<>();
    for (List<CombinedLimit.Work> all : works) {
      Outcome<Limit> combined = all.get(0).finish().apply(results);
      Map<String, Outcome<Limit>> detectors = new LinkedHashMap<>();
      for (int k = 0; withEach && k < searched.size(); k++) {
        detectors.put(
            searched.get(k).detector().name(),
            searched.size() == 1 ? combined : all.get(k + 1).finish().apply(results));
      }
      found.add(new Found(hypotheses.get(found.size()), combined, detectors));
    }
    return found;
  }
}
