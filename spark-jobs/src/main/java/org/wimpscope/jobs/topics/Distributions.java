package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.wimpscope.engine.ensemble.Spread;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.EnsembleResults;
import org.wimpscope.jobs.study.FigureKind;

/** The histograms of an ensemble's estimates and pulls. */
final class Distributions {
  /** The first points of a grid, at most so many, are drawn and listed. */
  private static final int MAX_POINTS = Trace.BLACK;

  private static final NormalDistribution NORMAL = new NormalDistribution(null, 0, 1);

  static final List<ResultTable<EnsembleResults>> TABLES =
      List.of(table("estimates", Spread::estimates), table("pulls", Spread::pulls));

  private Distributions() {}

  private static ResultTable<EnsembleResults> table(
      String name, Function<Spread, List<Spread.Bin>> bins) {
    return new ResultTable<>(
        name,
        (results, rows) ->
            results.grid().stream()
                .limit(MAX_POINTS)
                .forEach(
                    entry ->
                        entry
                            .figures()
                            .spreads()
                            .forEach(
                                (id, spread) ->
                                    EnsembleTopic.labelled(rows, entry.point())
                                        .with("estimator", id)
                                        .addAll(bins.apply(spread)))));
  }

  /** Those of one estimator. */
  static List<Plot> plots(EnsembleResults results, String id) {
    Plot estimates =
        new Plot(
            "Estimates",
            "estimates",
            Axis.linear(id.endsWith("mass") || id.startsWith("mass.") ? Labels.MASS : "estimate"),
            Axis.linear("share of the experiments (%)"));
    Plot pulls =
        new Plot(
            "Pulls",
            "pulls",
            Axis.linear("(estimate − truth) / reported error").between(-6, 6),
            Axis.linear("share of the experiments (%)"));
    List<Spread.Bin> any = List.of();
    Set<Double> truths = new HashSet<>();
    for (EnsembleResults.Entry entry : results.grid().stream().limit(MAX_POINTS).toList()) {
      Spread spread = entry.figures().spreads().get(id);
      if (spread != null) {
        String name =
            Digits.of(entry.point().wimpMass())
                + " GeV, "
                + Labels.events(entry.point().events())
                + " events";
        int colour = entry.point().point() - 1;
        estimates.add(steps(name, spread.estimates(), results.experiments()).colour(colour));
        pulls.add(steps(name, spread.pulls(), results.experiments()).colour(colour));
        any = spread.pulls().isEmpty() ? any : spread.pulls();
        truths.add(Trace.number(requireNonNull(entry.figures().estimators().get(id)).truth()));
      }
    }
    if (truths.size() == 1) {
      truths.stream().filter(Double::isFinite).forEach(truth -> estimates.markX("truth", truth));
    }
    pulls.add(
        Trace.line(
                "unit Gaussian",
                closed(any),
                bin -> (bin.low() + bin.high()) / 2,
                bin -> 100 * NORMAL.probability(bin.low(), bin.high()))
            .colour(Trace.BLACK)
            .dash(1));
    String of =
        " of " + id + " in " + Rounding.count(results.experiments(), "simulated experiment");
    return List.of(
        estimates.main(FigureKind.ESTIMATES, "The estimates" + of + ". Far tails are not drawn."),
        pulls.main(
            FigureKind.PULLS,
            "The pulls" + of + ". An exact estimator would follow the dashed line."));
  }

  private static List<Spread.Bin> closed(List<Spread.Bin> bins) {
    return bins.stream().filter(bin -> Double.isFinite(bin.high() - bin.low())).toList();
  }

  private static Trace<Integer> steps(String name, List<Spread.Bin> all, long experiments) {
    List<Spread.Bin> bins = closed(all);
    return Trace.line(
        name,
        bins.stream().flatMapToDouble(bin -> DoubleStream.of(bin.low(), bin.high())).toArray(),
        Vectors.tabulate(
            2 * bins.size(),
            i -> 100.0 * (double) bins.get(i / 2).experiments() / (double) experiments));
  }
}
