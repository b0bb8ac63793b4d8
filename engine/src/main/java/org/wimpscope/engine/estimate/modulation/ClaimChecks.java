package org.wimpscope.engine.estimate.modulation;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Cholesky;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Cycle;

/** The tests that a significant cycle must pass before it counts as seen. */
public final class ClaimChecks {
  /** Two periods, less what the first and the last bin of a table may lack. */
  private static final double LEAST_PERIODS = 1.95;

  /** In years, or in periods if those are longer: decays that the study may have left out. */
  private static final double[] HALF_LIVES = {1.0 / 24, 1.0 / 12, 1.0 / 6, 1.0 / 3, 2.0 / 3, 1.5};

  /** Like detectors may differ by this share in their amplitudes, through mass and efficiency. */
  private static final double LIKENESS = 0.1;

  /**
   * One detector in a joint fit.
   *
   * @param own its fit alone
   * @param hasGap true if its events pause for longer than its live time explains
   */
  public record Member(String name, Outcome<JointCycle> own, boolean hasGap) {}

  private final CycleFit joint;
  private final List<List<Member>> groups;
  private final Map<String, ChiSquared> fits = new LinkedHashMap<>();
  private final Outcome<ChiSquared> together;

  private ClaimChecks(CycleFit joint, List<List<Member>> groups) {
    this.joint = joint;
    this.groups = groups;
    groups.stream()
        .flatMap(List::stream)
        .forEach(
            each ->
                each.own
                    .flatMap(own -> own.fit().goodnessOfFit())
                    .ifKnown(test -> fits.put(each.name, test)));
    together = ChiSquared.sum(fits.values());
  }

  /** The groups are those of {@link JointCycle#of}. */
  public static ModulationClaim judge(CycleFit joint, List<List<Member>> groups) {
    return judge(joint, groups, Optional::empty);
  }

  /** The same, with the words for a swing of the detectors that would explain the cycle. */
  public static ModulationClaim judge(
      CycleFit joint, List<List<Member>> groups, Supplier<Optional<String>> swing) {
    return new ClaimChecks(joint, groups).judge(swing);
  }

  private ModulationClaim judge(Supplier<Optional<String>> swing) {
    if (!(joint.pValue() < ModulationClaim.SIGNIFICANT)) {
      return claim(
          ModulationClaim.State.NOT_SEEN,
          "no cycle fits significantly better than the trend alone",
          null);
    }
    List<Series> lasting =
        joint.freePhase().series().stream().filter(ClaimChecks::spansTwoPeriods).toList();
    if (lasting.isEmpty()) {
      return claim(
          ModulationClaim.State.UNRELIABLE,
          "no detector's data span two periods, and in less time a drift or a decay can look like a"
              + " cycle",
          null);
    }
    Optional<String> fault =
        gap()
            .or(this::misfit)
            .or(() -> discord(groups))
            .or(() -> Steps.rivalling(joint.freePhase().series(), true))
            .or(swing);
    if (fault.isPresent()) {
      return claim(ModulationClaim.State.UNRELIABLE, fault.get(), null);
    }
    return withFlexibleTrends(lasting);
  }

  private ModulationClaim claim(
      ModulationClaim.State state, String reason, @Nullable Double flexible) {
    return new ModulationClaim(state, reason, together, flexible);
  }

  private Optional<String> gap() {
    return groups.stream()
        .flatMap(List::stream)
        .filter(Member::hasGap)
        .findFirst()
        .map(each -> each.name + " has a gap without events that its live time does not declare");
  }

  /** Among many detectors one fits badly by chance, so each gets its share of the threshold. */
  private Optional<String> misfit() {
    if (!together.isKnown()) {
      return Optional.of("there are too few events or bins to test the fit");
    }
    Map.Entry<String, ChiSquared> worst =
        Collections.min(
            fits.entrySet(), Comparator.comparingDouble(each -> each.getValue().pValue()));
    boolean isOne = worst.getValue().pValue() < ChiSquared.IMPLAUSIBLE / fits.size();
    ChiSquared test = isOne ? worst.getValue() : together.get();
    return Optional.of(
            "the trend and the cycle do not fit the rate of "
                + (isOne ? worst.getKey() : "the detectors together")
                + " (χ² = "
                + Digits.of(test.chi2(), 4)
                + " for "
                + test.degreesOfFreedom()
                + "), so something else changes it; check live_time and modulation.trend")
        .filter(words -> test.isImplausible());
  }

  /** Detectors of one target and range must see one amplitude for each kg. */
  public static Optional<String> discord(List<List<Member>> groups) {
    double chi2 = 0;
    int degrees = 0;
    for (List<Member> group : groups) {
      List<RateFit> own =
          group.stream()
              .flatMap(each -> each.own.optional().stream())
              .filter(each -> each.amplitude().isKnown())
              .map(each -> each.fit().freePhase())
              .toList();
      if (own.size() > 1) {
        chi2 += scatter(own, scatter(own, new double[2]).mean).chi2;
        degrees += 2 * own.size() - 2;
      }
    }
    return ChiSquared.isImplausible(ChiSquared.of(chi2, degrees))
        ? Optional.of("detectors of one target and range see different cycles (p < 0.001)")
        : Optional.empty();
  }

  private record Scatter(double[] mean, double chi2) {}

  /** Of (A, B) around their weighted mean, if each may be off by a share of some amplitudes. */
  private static Scatter scatter(List<RateFit> own, double[] common) {
    double[][] weight = new double[2][2];
    double[] weighted = new double[2];
    double squares = 0;
    for (RateFit each : own) {
      double[][] covariance = {each.covariance()[0].clone(), each.covariance()[1].clone()};
      Vectors.addOuter(covariance, LIKENESS * LIKENESS, common);
      Cholesky errors = new Cholesky(covariance);
      Vectors.addScaled(weight[0], 1, errors.solve(new double[] {1, 0}));
      Vectors.addScaled(weight[1], 1, errors.solve(new double[] {0, 1}));
      Vectors.addScaled(weighted, 1, errors.solve(each.amplitudes()));
      squares += errors.chi2(each.amplitudes());
    }
    double[] mean = new Cholesky(weight).solve(weighted);
    return new Scatter(mean, squares - Vectors.dot(mean, weighted));
  }

  public static boolean spansTwoPeriods(Series series) {
    return series.bins().spanDays() >= LEAST_PERIODS * series.bins().cycle.periodDays();
  }

  /** What a cycle must survive, by the words for it. */
  public static Map<String, UnaryOperator<Series>> flexibleTrends(Cycle cycle) {
    Map<String, UnaryOperator<Series>> trends = new LinkedHashMap<>();
    trends.put("one more degree in the trend", each -> each.with(each.trend().withOneMoreDegree()));
    double year = Math.max(Cycle.ANNUAL.periodDays(), cycle.periodDays());
    for (double share : HALF_LIVES) {
      trends.put(
          "a decay with a half-life of " + Digits.of(share * year, 2) + " days",
          each -> each.with(each.trend().withDecay(share * year)));
    }
    return trends;
  }

  private ModulationClaim withFlexibleTrends(List<Series> lasting) {
    String others =
        lasting.size() < joint.freePhase().series().size()
            ? ", and without the detectors that span less than two periods"
            : "";
    double largest = 0;
    for (Map.Entry<String, UnaryOperator<Series>> each :
        flexibleTrends(lasting.get(0).bins().cycle).entrySet()) {
      Outcome<Double> p =
          CycleFit.joint(
                  lasting.stream()
                      .map(own -> own.joined(Series.FINE))
                      .map(each.getValue())
                      .toList())
              .map(CycleFit::pValue);
      if (!p.isKnown() || p.get() >= ModulationClaim.SIGNIFICANT) {
        return claim(
            ModulationClaim.State.UNRELIABLE,
            "with "
                + each.getKey()
                + others
                + (p.isKnown() ? ", it falls below 3 σ" : ", no cycle can be fitted"),
            p.optional().orElse(null));
      }
      largest = Math.max(largest, p.get());
    }
    return claim(
        ModulationClaim.State.SEEN,
        "the data span two periods, the fit is good, and the cycle survives more flexible trends",
        largest);
  }
}
