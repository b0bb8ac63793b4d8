package org.wimpscope.engine.analysis;

import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.RunWeights;
import org.wimpscope.engine.estimate.modulation.Series;
import org.wimpscope.engine.estimate.modulation.TimeBins;
import org.wimpscope.engine.estimate.modulation.Trend;
import org.wimpscope.engine.estimate.stability.MonthlyCounts;
import org.wimpscope.engine.estimate.stability.Stability;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Summary;

/** Sorts the detectors' events and counts into months, and tests those. */
public final class StabilityAnalysis {
  /** A cycle shorter than this, in days, averages out over a month. */
  private static final double SHORTEST_CYCLE = 60;

  private static final int NAMED = 3;

  private record Months(SortedMap<YearMonth, List<LiveTime.Period>> periods, TimeBins times) {
    static Months of(List<LiveTime.Period> slices, Cycle cycle) {
      SortedMap<YearMonth, List<LiveTime.Period>> periods =
          slices.stream()
              .collect(
                  Collectors.groupingBy(
                      StabilityAnalysis::monthOf, TreeMap::new, Collectors.toList()));
      return new Months(periods, new TimeBins(List.copyOf(periods.values()), cycle));
    }
  }

  private StabilityAnalysis() {}

  public static Outcome<Stability> of(List<Observation> observations, Options options) {
    return Stability.of(
        List.copyOf(new Estimates(observations, options).detectors()).parallelStream()
            .flatMap(each -> monthly(each).stream())
            .toList());
  }

  private static YearMonth monthOf(LiveTime.Period period) {
    return Times.month(period.middle());
  }

  /** For each stretch between the lasting changes that its runs state. */
  private static List<MonthlyCounts> monthly(DetectorEstimates detector) {
    Observation own = detector.observation();
    if (own.events() == 0 || !own.timedLiveTime().isKnown()) {
      return List.of();
    }
    Cycle cycle =
        own.setup().cycle().periodDays() < SHORTEST_CYCLE ? Cycle.ANNUAL : own.setup().cycle();
    LiveTime live = own.timedLiveTime().get();
    Runs runs = own.detector().response().runs();
    if (runs == null || !(own instanceof EventObservation events)) {
      return List.of(
          monthly(
              detector,
              own instanceof CountObservation
                  ? Months.of(live.periods(), cycle)
                  : live.derive(List.of("months", cycle), () -> Months.of(live.byDay(), cycle))));
    }
    List<MonthlyCounts> all = new ArrayList<>();
    for (LiveTime epoch : epochs(live, own.instrument.changes.get())) {
      Months months = Months.of(epoch.byDay(), cycle);
      double count =
          months.periods.keySet().stream()
              .mapToDouble(month -> Vectors.sum(byBin(own, month)))
              .sum();
      TimeBins weighted =
          events.weighted(
              new RunWeights(months.times, epoch, runs, List.of()),
              0,
              own.setup().bins().count(),
              count);
      months
          .periods
          .keySet()
          .retainAll(
              Arrays.stream(weighted.startDays())
                  .mapToObj(day -> Times.month(day * Times.DAY))
                  .toList());
      all.add(monthly(detector, new Months(months.periods, weighted)));
    }
    return all;
  }

  /** A month that has live time on both sides of a change belongs to neither. */
  private static List<LiveTime> epochs(LiveTime live, List<Long> changes) {
    List<LiveTime> epochs = new ArrayList<>();
    long start = Times.MIN;
    for (long change : changes) {
      YearMonth month = Times.month(change);
      epochs.add(live.within(start, Times.startOf(month)));
      start =
          live.within(Times.startOf(month), change).periods().isEmpty()
              ? change
              : Times.startOf(month.plusMonths(1));
    }
    epochs.add(live.within(start, Times.MAX + 1));
    return epochs.stream().filter(each -> !each.periods().isEmpty()).toList();
  }

  private static MonthlyCounts monthly(DetectorEstimates detector, Months months) {
    Observation own = detector.observation();
    List<YearMonth> names = List.copyOf(months.periods.keySet());
    double[][] spectra;
    double[] energies = {};
    if (own instanceof CountObservation table) {
      spectra = new double[names.size()][1];
      for (Observation.CountBin bin : table.counts()) {
        spectra[Collections.binarySearch(names, monthOf(bin.period()))][0] += (double) bin.count();
      }
    } else {
      spectra = names.stream().map(own.summary()::coarseCounts).toArray(double[][]::new);
      if (own.summary().hasMonths()) {
        energies =
            Vectors.tabulate(
                spectra[0].length,
                cell -> Cells.of(own.detector()).energy((cell + 0.5) * Summary.COARSE));
      } else {
        spectra = names.stream().map(month -> byBin(own, month)).toArray(double[][]::new);
      }
    }
    Trend trend =
        detector.withTrend(new Series(months.times, new double[names.size()], 0, 1)).trend();
    return new MonthlyCounts(own.detector(), names, months.times, spectra, energies, trend);
  }

  /** All that is known of observables, and of sums that were stored without the months. */
  private static double[] byBin(Observation own, YearMonth month) {
    int first = (int) month.atDay(1).toEpochDay();
    int[] days = IntStream.range(first, first + month.lengthOfMonth()).toArray();
    return Vectors.tabulate(
        own.setup().bins().count(),
        bin -> Vectors.sum(own.summary().dayCounts(days, bin, bin + 1)));
  }

  /** None if all is steady. */
  public static List<String> warnings(Stability stability) {
    List<Stability.Outlier> all = stability.outliers();
    return all.isEmpty()
        ? List.of()
        : List.of(
            "the data are not steady: "
                + all.stream()
                    .limit(NAMED)
                    .map(StabilityAnalysis::words)
                    .collect(Collectors.joining("; "))
                + (all.size() > NAMED ? "; and " + (all.size() - NAMED) + " more" : "")
                + ". Check the files, the live time and the calibration, or leave that time out");
  }

  public static String words(Stability.Outlier outlier) {
    String size = Digits.of(Math.abs(outlier.significance()), 3) + " σ ";
    boolean isUp = outlier.significance() > 0;
    String what =
        "the " + outlier.quantity().name().toLowerCase(Locale.ROOT) + " of " + outlier.detector();
    String how = outlier.quantity() == Stability.Quantity.SPECTRUM ? "off" : isUp ? "high" : "low";
    return switch (outlier.kind()) {
      case MONTH -> what + " is " + size + how + " in " + outlier.window();
      case STEP ->
          what
              + " steps "
              + size
              + (isUp ? "up" : "down")
              + " near the start of "
              + outlier.window();
      case PEERS -> what + " is " + size + how + " beside its peers";
    };
  }
}
