package org.wimpscope.jobs.topics;

import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.StabilityAnalysis;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.stability.Stability;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.results.AnalyzeResults;

/** Whether the detectors are steady, and a map of their rates against time. */
final class StabilityTopic implements Topic<AnalyzeResults> {
  /** More would make the page too large; those with outliers come first. */
  private static final int MAX_ROWS = 100;

  private static Optional<Stability> stability(AnalyzeResults results) {
    return Optional.ofNullable(results.stability()).flatMap(Outcome::optional);
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    return stability(results).map(each -> new Answer("Stability", words(each))).stream().toList();
  }

  private static String words(Stability stability) {
    List<Stability.Outlier> all = stability.outliers();
    String p = Rounding.pValue(stability.pValue()) + " over all detectors and months";
    return all.isEmpty()
        ? "steady, " + p + "."
        : "not steady, "
            + p
            + ": "
            + StabilityAnalysis.words(all.get(0))
            + (all.size() > 1 ? "; the report lists all " + all.size() + " findings." : ".");
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>(
            "stability-outliers",
            (results, rows) -> stability(results).ifPresent(each -> rows.addAll(each.outliers()))),
        new ResultTable<>(
            "stability",
            (results, rows) ->
                stability(results)
                    .map(Stability::pulls)
                    .orElse(Map.of())
                    .forEach(
                        (name, months) ->
                            months.forEach(
                                (month, pull) ->
                                    rows.with("detector", name)
                                        .with("month", month)
                                        .with("pull", pull)
                                        .add()))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    return stability(results).stream()
        .map(
            each ->
                Section.of(
                    "Stability",
                    "Each month's rate against the detector's own trend and cycle. Among many"
                        + " months, some reach 3 or 4 σ by chance.",
                    map(each),
                    new Listing<>("What stands out", "stability-outliers", each.outliers())
                        .column("finding", StabilityAnalysis::words)
                        .column("p, over all tests", Stability.Outlier::pValue)))
        .toList();
  }

  private static Figure map(Stability stability) {
    Map<String, SortedMap<String, Double>> pulls = stability.pulls();
    Set<String> drawn =
        Stream.concat(
                stability.outliers().stream().map(Stability.Outlier::detector),
                pulls.keySet().stream())
            .distinct()
            .limit(MAX_ROWS)
            .collect(Collectors.toSet());
    List<String> rows = pulls.keySet().stream().filter(drawn::contains).toList();
    TreeSet<String> known =
        pulls.values().stream()
            .flatMap(each -> each.keySet().stream())
            .collect(Collectors.toCollection(TreeSet::new));
    List<String> months =
        known.isEmpty()
            ? List.of()
            : Stream.iterate(
                    YearMonth.parse(known.first()),
                    month -> !month.isAfter(YearMonth.parse(known.last())),
                    month -> month.plusMonths(1))
                .map(YearMonth::toString)
                .toList();
    return new Figure.PullMap(
        "Detectors against time",
        "stability",
        rows,
        months,
        rows.stream()
            .map(pulls::get)
            .map(
                own ->
                    months.stream()
                        .mapToDouble(month -> own.getOrDefault(month, Double.NaN))
                        .toArray())
            .toArray(double[][]::new),
        true);
  }
}
