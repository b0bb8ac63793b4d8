package org.wimpscope.engine.estimate.stability;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.SteadyRate;
import org.wimpscope.engine.math.Tails;

/**
 * Whether the detectors are steady.
 *
 * @param pValue the chance that steady detectors give anything as far out, over all that was tested
 * @param outliers the least likely first
 * @param pulls by detector and month: how far its rate lies from the trend and the cycle
 */
public record Stability(
    double pValue,
    List<Outlier> outliers,
    @JsonIgnore Map<String, SortedMap<String, Double>> pulls) {
  /** Below this p-value something stands out. It keeps false alarms under 1%. */
  public static final double FLAGGED = 0.008;

  /** No more are looked for in one detector. */
  private static final int MOST_OF_ONE = 8;

  private static final int MOST_SUSPECTS = 3;

  private static final Comparator<Outlier> LEAST_LIKELY =
      Comparator.comparingDouble(Outlier::pValue)
          .thenComparingDouble(each -> -Math.abs(each.significance));

  /** What stands out. */
  public enum Quantity {
    RATE,
    SPECTRUM,
    GAIN
  }

  /** One month, all months from one on, or the whole detector beside its peers. */
  public enum Kind {
    MONTH,
    STEP,
    PEERS
  }

  /**
   * Something that stands out.
   *
   * @param window a month such as 2021-07, or "all"
   * @param significance of this test alone, in standard deviations; negative for too little
   * @param pValue over all that was tested
   */
  public record Outlier(
      String detector,
      String window,
      double significance,
      Quantity quantity,
      Kind kind,
      double pValue) {}

  /** One detector's outliers, followed by the furthest of the rest. */
  private record OfDetector(String name, List<Outlier> furthest, SortedMap<String, Double> pulls) {}

  public static Outcome<Stability> of(List<MonthlyCounts> all) {
    int months = all.stream().mapToInt(each -> each.months().size()).sum();
    List<OfDetector> tested =
        all.parallelStream()
            .map(each -> test(each, months))
            .filter(each -> !each.pulls.isEmpty())
            .toList();
    List<Outlier> found =
        new ArrayList<>(tested.stream().flatMap(each -> each.furthest.stream()).toList());
    List<PeerTests.Finding> peers = PeerTests.of(all);
    peers.forEach(
        each ->
            found.add(
                outlier(
                    each.detector(),
                    "all",
                    each.sigmas(),
                    each.quantity(),
                    Kind.PEERS,
                    peers.size())));
    if (found.isEmpty()) {
      return Outcome.unavailable("it needs 20 events with times, over three months");
    }
    found.sort(LEAST_LIKELY);
    Map<String, SortedMap<String, Double>> pulls = new LinkedHashMap<>();
    tested.forEach(
        each -> pulls.computeIfAbsent(each.name, name -> new TreeMap<>()).putAll(each.pulls));
    return Outcome.of(
        new Stability(
            -Math.expm1(-found.get(0).pValue),
            found.stream().filter(each -> each.pValue < FLAGGED).toList(),
            pulls));
  }

  /** Each family of tests has a share of the false alarms; most goes to the rate of a month. */
  private static Outlier outlier(
      String detector, String window, double sigmas, Quantity quantity, Kind kind, int tests) {
    double share = kind == Kind.MONTH && quantity == Quantity.RATE ? 0.5 : 0.1;
    return new Outlier(
        detector, window, sigmas, quantity, kind, Tails.twoSided(sigmas) * tests / share);
  }

  /** A shifted line spoils the spectrum too, but the gain says more. */
  private static Outlier cause(Outlier worst, List<Outlier> all) {
    return all.stream()
        .filter(each -> worst.quantity == Quantity.SPECTRUM && each.quantity == Quantity.GAIN)
        .filter(each -> each.kind == Kind.MONTH && each.window.equals(worst.window))
        .filter(each -> each.pValue < FLAGGED)
        .filter(each -> Math.abs(each.significance) > worst.significance / 2)
        .findFirst()
        .orElse(worst);
  }

  /** Every test of one detector; none if it has too few events or months. */
  private static List<Outlier> testsOf(MonthlyCounts data, int tests) {
    return SteadyRate.of(data.times(), data.counts(), data.trend()).optional().stream()
        .flatMap(steady -> new MonthTests(data, steady).findings.stream())
        .map(
            each ->
                outlier(
                    data.detector().name(),
                    data.months().get(each.month()).toString(),
                    each.sigmas(),
                    each.quantity(),
                    each.kind(),
                    tests))
        .toList();
  }

  private static MonthlyCounts without(MonthlyCounts data, Outlier month) {
    return data.without(data.months().indexOf(YearMonth.parse(month.window)));
  }

  /**
   * A bad month drags the trend away from its neighbours, most of all at either end, and they may
   * then lie further out than it does. The one to blame leaves the rest steadiest when it goes.
   */
  private static Outlier toBlame(MonthlyCounts data, List<Outlier> found, int tests) {
    Outlier worst = Collections.min(found, LEAST_LIKELY);
    if (worst.pValue >= FLAGGED || worst.kind == Kind.STEP) {
      return worst;
    }
    Map<String, Outlier> suspects = new LinkedHashMap<>();
    found.stream()
        .filter(each -> each.kind == Kind.MONTH && each.pValue < FLAGGED)
        .sorted(LEAST_LIKELY)
        .forEach(each -> suspects.putIfAbsent(each.window, each));
    return suspects.values().stream()
        .limit(MOST_SUSPECTS)
        .min(Comparator.comparingDouble(each -> unrest(testsOf(without(data, each), tests))))
        .orElseThrow();
  }

  private static double unrest(List<Outlier> found) {
    return found.stream()
        .filter(each -> each.kind == Kind.MONTH)
        .mapToDouble(each -> each.significance * each.significance)
        .sum();
  }

  /** A month that stands out is set aside, and the others are tested anew. */
  private static OfDetector test(MonthlyCounts all, int tests) {
    List<Outlier> furthest = new ArrayList<>();
    SortedMap<String, Double> pulls = new TreeMap<>();
    MonthlyCounts rest = all;
    while (furthest.size() < MOST_OF_ONE) {
      List<Outlier> found = testsOf(rest, tests);
      if (found.isEmpty()) {
        break;
      }
      found.stream()
          .filter(each -> each.kind == Kind.MONTH && each.quantity == Quantity.RATE)
          .forEach(each -> pulls.put(each.window, each.significance));
      Outlier worst = cause(toBlame(rest, found, tests), found);
      furthest.add(worst);
      if (worst.pValue >= FLAGGED || worst.kind == Kind.STEP) {
        break;
      }
      rest = without(rest, worst);
    }
    return new OfDetector(all.detector().name(), furthest, pulls);
  }
}
