package org.wimpscope.jobs.topics;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.ensemble.EnsembleTally.Performance;
import org.wimpscope.engine.ensemble.EnsembleTally.Power;
import org.wimpscope.engine.ensemble.LimitFigures;
import org.wimpscope.engine.ensemble.Trial;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.SummaryTable;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.EnsembleResults;
import org.wimpscope.jobs.results.EnsembleResults.Entry;

/** An ensemble's main figures, with a row for each point of its grid. */
final class EnsembleSummary implements Topic<EnsembleResults> {
  private static final int MAX_POINTS = 16;

  /** In place of a coverage of 0, which would say that every interval missed. */
  private static final String NO_ESTIMATE = "no estimate";

  @Override
  public List<Answer> answers(EnsembleResults results) {
    int points = results.grid().size();
    return List.of(
        new Answer(
            "Ensemble",
            Rounding.count(results.experiments(), "experiment")
                + (points == 1 ? "" : " at each of " + points + " points")
                + (points > MAX_POINTS ? ", of which the first " + MAX_POINTS + " follow" : "")
                + ". Shares are in per cent of the experiments."
                + (results.grid().get(0).figures().estimators().isEmpty()
                    ? ""
                    : " The 68% and 95% intervals of an exact estimator cover 68 / 95.")));
  }

  @Override
  public List<SummaryTable<?>> summaryTables(EnsembleResults results) {
    SummaryTable<Entry> table =
        new SummaryTable<>(results.grid().stream().limit(MAX_POINTS).toList())
            .column("GeV", row -> Digits.of(row.point().wimpMass()))
            .column("events", row -> Digits.of(row.point().events(), 3))
            .column("mass covers", row -> coverage(row, Trial.MASS))
            .column(
                "median",
                row -> cell(row.figures().estimators().get(Trial.MASS), EnsembleSummary::median))
            .column("calibrated", row -> coverage(row, Trial.MASS_CALIBRATED))
            .column("with rates", row -> coverage(row, Trial.MASS_WITH_RATES));
    others(results.grid().get(0).figures().estimators())
        .forEach(id -> table.column(id + " covers", row -> coverage(row, id)));
    return List.of(
        table
            .column(
                "modulation 3σ / 5σ",
                row ->
                    cell(row.figures().tests().get(Trial.MODULATION), EnsembleSummary::detections))
            .column(
                "seen",
                row ->
                    cell(
                        row.figures().tests().get(Trial.MODULATION_SEEN),
                        each -> percent(each.threeSigma().value())))
            .column(
                "its limit covers",
                row -> cell(row.figures().modulationLimit(), EnsembleSummary::coverage))
            .column(
                "excess",
                row -> cell(row.figures().tests().get(Trial.EXCESS), EnsembleSummary::excesses))
            .column(
                "limit covers",
                row -> cell(row.figures().limits(), each -> coverage(each.combined())))
            .column(
                "two-sided covers",
                row ->
                    cell(
                        row.figures().limits(),
                        each -> cell(each.twoSided(), EnsembleSummary::coverage)))
            .column(
                "limit (" + results.crossSectionKind().unit() + ")",
                row ->
                    cell(
                        row.figures().limits(),
                        each -> cell(each.combined().median(), median -> Digits.of(median, 3)))));
  }

  /** The fitted couplings and regions; without those or a mass, whatever comes first. */
  private static List<String> others(Map<String, Performance> estimators) {
    List<String> couplings =
        estimators.keySet().stream()
            .filter(id -> id.startsWith("couplings.") || id.equals(Trial.MODULATION_REGION))
            .toList();
    return couplings.isEmpty() && !estimators.containsKey(Trial.MASS)
        ? estimators.keySet().stream().sorted(EnsembleTopic.OWN_FIRST).limit(1).toList()
        : couplings;
  }

  private static <T> String cell(@Nullable T figures, Function<T, String> words) {
    return figures == null ? "" : words.apply(figures);
  }

  private static String coverage(Entry row, String id) {
    return cell(
        row.figures().estimators().get(id),
        each ->
            each.unavailable() == 1 && each.open() == 0 && each.coverage95() == 0
                ? NO_ESTIMATE
                : percent(each.coverage68()) + " / " + percent(each.coverage95()));
  }

  private static String coverage(LimitFigures.OfLimit limit) {
    return limit.unavailable() == 1 ? NO_ESTIMATE : percent(limit.coverage());
  }

  private static String median(Performance each) {
    return cell(each.median(), median -> Rounding.to(median, Trace.number(each.typicalError())));
  }

  private static String detections(Power test) {
    return percent(test.threeSigma().value()) + " / " + percent(test.fiveSigma().value());
  }

  private static String excesses(Power test) {
    return test.unavailable() < 1 ? Digits.of(100 * test.threeSigma().value(), 3) : "";
  }

  private static String percent(double share) {
    return Rounding.to(100 * share, 1);
  }
}
