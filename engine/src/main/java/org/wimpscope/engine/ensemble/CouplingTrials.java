package org.wimpscope.engine.ensemble;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.MassEstimates;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.folded.Ratio;
import org.wimpscope.engine.estimate.folded.RatioEstimate;
import org.wimpscope.engine.estimate.folded.SplittingEstimate;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Wimp;

/** The trials of one experiment on the ratios of couplings and on the splitting. */
final class CouplingTrials {
  private CouplingTrials() {}

  /** Those ratios that the truth has a value of; of its admixture only if there is one. */
  static void addRatios(List<Trial> trials, MassEstimates mass, Interaction truth) {
    for (Ratio ratio : Ratio.values()) {
      Double value = ratio.in(truth);
      if (value != null
          && Double.isFinite(value)
          && (value > 0 || ratio == Ratio.FN_FP || ratio == Ratio.AN_AP)) {
        String id = "couplings." + ratio.key();
        trials.add(
            mass.ratio(ratio)
                .optional()
                .map(
                    found ->
                        inPieces(
                            id,
                            value,
                            nearest(
                                found.solutions().stream()
                                    .map(RatioEstimate.Solution::value)
                                    .toList(),
                                each -> Math.abs(each - value)),
                            found.pieces68(),
                            found.pieces95()))
                .orElseGet(() -> Trial.of(id, value, Outcome.unavailable("no fit"))));
      }
    }
  }

  /** The joint region is judged by the truth's distance from the estimate, in errors. */
  static void addSplitting(List<Trial> trials, MassEstimates mass, Wimp truth) {
    double splitting = truth.interaction().splitting();
    Optional<SplittingEstimate> fit = mass.splitting().optional();
    trials.add(
        fit.map(
                found ->
                    inPieces(
                        "couplings.splitting",
                        splitting,
                        found.value(),
                        found.pieces68(),
                        found.pieces95()))
            .orElseGet(
                () -> Trial.of("couplings.splitting", splitting, Outcome.unavailable("no fit"))));
    double distance =
        fit.map(found -> Math.min(100, found.distance(truth.mass(), splitting))).orElse(Double.NaN);
    DoubleFunction<@Nullable Interval> around =
        reach -> fit.isEmpty() ? null : new Interval(distance - reach, distance + reach);
    trials.add(
        new Trial(
            "couplings.mass_and_splitting",
            false,
            0,
            distance,
            Double.NaN,
            around.apply(SplittingEstimate.REACH_68),
            around.apply(SplittingEstimate.REACH_95),
            Double.NaN));
  }

  private static <T> T nearest(List<T> all, ToDoubleFunction<T> distance) {
    return Collections.min(all, Comparator.comparingDouble(distance));
  }

  /** A region covers if any of its pieces does, so the piece nearest to the truth stands for it. */
  private static Trial inPieces(
      String id, double truth, double value, List<Interval> pieces68, List<Interval> pieces95) {
    Function<List<Interval>, @Nullable Interval> piece =
        all ->
            all.isEmpty()
                ? null
                : nearest(all, each -> Math.max(each.low() - truth, truth - each.high()));
    Interval inner = piece.apply(pieces68);
    return new Trial(
        id,
        false,
        truth,
        value,
        inner == null ? Double.NaN : inner.width() / 2,
        inner,
        piece.apply(pieces95),
        Double.NaN);
  }
}
