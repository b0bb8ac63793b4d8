package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.estimate.limits.Workers;
import org.wimpscope.engine.physics.Times;

/**
 * All windows, and how the results grew with the exposure.
 *
 * @param bestWindow the most significant; null if no window has a test
 * @param growth null unless there are windows in time
 */
public record WindowResults(
    List<WindowResult> windows, @Nullable Best bestWindow, @Nullable List<Growth> growth) {
  /** So many points make a curve; each is an analysis of its own. */
  private static final int MAX_GROWTH = 24;

  /** A window by its index from 0, with its p-value alone and over all that were tested. */
  public record Best(
      int index,
      String name,
      Verdict.State state,
      double pValue,
      @JsonProperty("local_p_value") double localPValue) {}

  /**
   * All data up to the end of a window, in each detector's own range.
   *
   * @param significance in standard deviations, had this been the only look; null without a test
   * @param limit at the mass where all the data give their lowest; null without one
   */
  public record Growth(
      String until,
      long events,
      @Nullable Double exposureKgDays,
      @Nullable Double significance,
      Limits.@Nullable AtMass limit) {}

  /** The observations' events must have been folded with the plan's cuts. */
  public static WindowResults of(
      List<Observation> observations,
      WindowPlan plan,
      Options options,
      Results whole,
      Workers workers,
      List<String> warnings) {
    List<WindowSource> sources = new ArrayList<>();
    Warnings left = new Warnings();
    for (Observation each : observations) {
      WindowSource.of(each, plan)
          .ifPresentOrElse(
              sources::add,
              () ->
                  left.add(
                      each.name(),
                      "its table cannot be parted into these windows, so they leave it out"));
    }
    warnings.addAll(left.list());
    List<LiveTime> live =
        sources.stream()
            .map(each -> each.setup().detector().exposure().liveTime())
            .filter(Objects::nonNull)
            .distinct()
            .toList();
    plan.checkSize(live, sources.size());
    List<WindowPlan.Time> times = plan.times(live);
    List<WindowPlan.Window> windows = plan.windows(times);
    List<WindowResult> results =
        workers.map(
            "windows",
            new WindowJob(sources, windows, List.of(), options, windows.size()),
            windows.size());
    return new WindowResults(
        results,
        IntStream.range(0, results.size())
            .filter(i -> results.get(i).localPValue() != null)
            .mapToObj(i -> best(i, results.get(i)))
            .min(Comparator.comparingDouble(Best::localPValue))
            .orElse(null),
        plan.hasTimes() ? growth(sources, times, options, whole, workers) : null);
  }

  private static Best best(int index, WindowResult window) {
    return new Best(
        index,
        window.words(),
        window.verdict().state(),
        requireNonNull(window.verdict().pValue()),
        requireNonNull(window.localPValue()));
  }

  private static List<Growth> growth(
      List<WindowSource> sources,
      List<WindowPlan.Time> times,
      Options options,
      Results whole,
      Workers workers) {
    long[] ends = times.stream().mapToLong(WindowPlan.Time::end).sorted().distinct().toArray();
    int count = Math.min(MAX_GROWTH, ends.length);
    List<WindowPlan.Window> windows =
        IntStream.rangeClosed(1, count)
            .mapToObj(
                i ->
                    new WindowPlan.Window(
                        new WindowPlan.Time(
                            "", Times.MIN, ends[(i * ends.length + count - 1) / count - 1]),
                        null))
            .toList();
    List<Double> mass =
        requireNonNull(whole.limits()).crossSection().optional().stream()
            .map(
                curve ->
                    Collections.min(curve, Comparator.comparingDouble(each -> each.limit().value()))
                        .mass())
            .toList();
    return workers.map("growth", new WindowJob(sources, windows, mass, options, 1), count).stream()
        .filter(each -> !each.detectors().isEmpty())
        .map(WindowResults::growth)
        .toList();
  }

  private static Growth growth(WindowResult upTo) {
    Collection<WindowResult.OfDetector> all = upTo.detectors().values();
    return new Growth(
        requireNonNull(upTo.time().end()),
        all.stream().mapToLong(WindowResult.OfDetector::events).sum(),
        all.stream()
            .map(WindowResult.OfDetector::exposureKgDays)
            .filter(Objects::nonNull)
            .reduce(Double::sum)
            .orElse(null),
        upTo.verdict().significance(),
        upTo.limits().crossSection().optional().map(curve -> curve.get(0)).orElse(null));
  }
}
