package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.summary.PhaseSlots;

/**
 * The first series of a fit with free phase, in groups of bins: to be shown, and to test the fit.
 */
final class RateGroups {
  /** The rate is shown, and the trend tested, in groups of about this many days. */
  private static final double GROUP_DAYS = 30;

  /** For a short cycle a group is up to so many blocks of phases, but no more than a month. */
  private static final int GROUP_BLOCKS = 4;

  private static final int LEAST_GROUPS = 8;
  private static final double MIN_EXPECTED_IN_TEST = 5;

  /** Sums over some bins. The cycle's are weighted with the live time. */
  private final class Group {
    double start = Double.POSITIVE_INFINITY;
    double end = Double.NEGATIVE_INFINITY;
    double live;
    double count;
    double steady;
    double expected;
    double variance;
    double cos;
    double sin;

    void add(int bin) {
      start = Math.min(start, bins.starts[bin]);
      end = Math.max(end, bins.ends[bin]);
      live += bins.live[bin];
      count += series.counts()[bin];
      steady += fit.expectedFromTrend(0, bin);
      expected += fit.expected(0, bin);
      variance += series.variance(bin, fit.expected(0, bin));
      cos += bins.live[bin] * bins.cos[bin];
      sin += bins.live[bin] * bins.sin[bin];
    }
  }

  private final RateFit fit;
  private final Series series;
  private final TimeBins bins;

  RateGroups(RateFit fit) {
    this.fit = fit;
    series = fit.series().get(0);
    bins = series.bins();
  }

  private boolean isGroupedByPhase() {
    return bins.cycle.isShort() && series.variances() == null;
  }

  private IntToDoubleFunction timeOf() {
    if (series.variances() != null) {
      return bin -> bin;
    }
    if (isGroupedByPhase()) {
      double blocks = Math.floor(bins.spanDays() / PhaseSlots.BLOCK_DAYS / LEAST_GROUPS);
      double days = PhaseSlots.BLOCK_DAYS * Math.max(1, Math.min(GROUP_BLOCKS, blocks));
      return bin -> Math.floor(bins.starts[bin] / days);
    }
    // Equal groups, so that no short one is left at the end.
    double days =
        bins.spanDays()
            / Math.ceil(bins.spanDays() / Math.min(GROUP_DAYS, bins.cycle.periodDays() / 4));
    return bin -> Math.floor((bins.times[bin] - bins.first) / days);
  }

  private double phaseOf(int bin) {
    return Math.floor(turns(bins.cos[bin], bins.sin[bin]) * PhaseSlots.PHASES);
  }

  private static double turns(double cos, double sin) {
    return (Math.atan2(sin, cos) / (2 * Math.PI) + 1) % 1;
  }

  /** In the order of their keys. Sparse ones are joined until they expect some events. */
  private List<Group> groups(IntToDoubleFunction key, double leastExpected) {
    SortedMap<Double, List<Integer>> members = new TreeMap<>();
    for (int bin = 0; bin < bins.size(); bin++) {
      members.computeIfAbsent(key.applyAsDouble(bin), unknown -> new ArrayList<>()).add(bin);
    }
    List<Group> groups = new ArrayList<>();
    Group open = new Group();
    for (List<Integer> some : members.values()) {
      some.forEach(open::add);
      if (series.variances() != null || open.expected >= leastExpected) {
        groups.add(open);
        open = new Group();
      }
    }
    return groups;
  }

  List<CycleFit.RatePoint> inTime() {
    return groups(timeOf(), Double.NEGATIVE_INFINITY).stream()
        .map(
            each ->
                new CycleFit.RatePoint(
                    each.start,
                    each.end,
                    each.live,
                    each.count / each.live,
                    Math.sqrt(each.variance) / each.live,
                    each.steady / each.live,
                    each.expected / each.live))
        .toList();
  }

  List<CycleFit.PhasePoint> inPhase() {
    return (bins.cycle.isShort()
            ? groups(this::phaseOf, Double.NEGATIVE_INFINITY)
            : List.<Group>of())
        .stream()
            .map(
                each ->
                    new CycleFit.PhasePoint(
                        turns(each.cos, each.sin) * bins.cycle.periodDays(),
                        each.live,
                        each.count / each.live,
                        Math.sqrt(each.variance) / each.live,
                        each.expected / each.live))
            .toList();
  }

  /** Pearson's χ² against time; for a short cycle, plus that against the phase. */
  Outcome<ChiSquared> goodnessOfFit() {
    List<Group> groups = groups(timeOf(), MIN_EXPECTED_IN_TEST);
    int fitted = fit.freeParameters();
    if (isGroupedByPhase()) {
      groups.addAll(groups(this::phaseOf, MIN_EXPECTED_IN_TEST));
      // Both kinds of group hold the same total.
      fitted++;
    }
    double chi2 =
        groups.stream()
            .mapToDouble(each -> Math.pow(each.count - each.expected, 2) / each.variance)
            .sum();
    return ChiSquared.of(chi2 + fit.strain(), groups.size() - fitted);
  }
}
