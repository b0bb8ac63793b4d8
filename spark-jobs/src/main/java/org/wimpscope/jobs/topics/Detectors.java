package org.wimpscope.jobs.topics;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rows;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** Tables and sections that repeat for each detector of an analysis. */
final class Detectors {
  private Detectors() {}

  static ResultTable<AnalyzeResults> table(
      String name, BiConsumer<Results.DetectorResult, Rows> fill) {
    return new ResultTable<>(
        name,
        (results, rows) ->
            results
                .analysis()
                .detectors()
                .forEach((key, each) -> fill.accept(each, rows.with("detector", key))));
  }

  /** A table of a list that a detector may have. */
  static ResultTable<AnalyzeResults> list(
      String name, Function<Results.DetectorResult, Outcome<? extends List<?>>> list) {
    return table(name, (detector, rows) -> list.apply(detector).ifKnown(rows::addAll));
  }

  static <T> List<Section> sections(Map<String, T> detectors, Function<T, Section> section) {
    return detectors.entrySet().stream()
        .map(each -> section.apply(each.getValue()).forChoice(each.getKey()))
        .toList();
  }

  static <T> List<T> orNone(Outcome<List<T>> list) {
    return list.optional().orElse(List.of());
  }

  /** As many names as one plot can tell apart; the rest stand in the tables. */
  static List<String> drawn(Collection<String> names) {
    return names.stream().limit(Trace.BLACK).toList();
  }
}
