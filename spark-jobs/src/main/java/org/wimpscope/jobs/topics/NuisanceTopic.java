package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.NuisanceResult;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** The nuisance parameters' pulls, and their impacts on the limit and the mass. */
final class NuisanceTopic implements Topic<AnalyzeResults> {
  /** The page ranks so many; the table holds all. */
  private static final int SHOWN = 30;

  private static Map<String, NuisanceResult> all(AnalyzeResults results) {
    return requireNonNullElse(results.analysis().nuisances(), Map.of());
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>("nuisances", (results, rows) -> rows.addAll("name", all(results))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    Map<String, NuisanceResult> all = all(results);
    return all.isEmpty()
        ? List.of()
        : List.of(
            Section.of(
                "What is not known",
                "A pull is the fitted value of a nuisance parameter in standard deviations of its"
                    + " constraint. An error below 1 means that the data measure it. An impact is"
                    + " how far a result moves with the parameter."
                    + (all.size() > SHOWN
                        ? " Each list has the " + SHOWN + " largest; the table holds all."
                        : ""),
                ranked("Pulls", all, NuisanceResult::value)
                    .column(
                        "pull",
                        row -> new Measurement(row.getValue().value(), row.getValue().error())),
                ranked("Impacts on the lowest limit", all, NuisanceResult::impactOnLimit)
                    .column(
                        "% for one fitted error",
                        row -> rounded(100 * requireNonNull(row.getValue().impactOnLimit()))),
                ranked("Impacts on the mass", all, NuisanceResult::impactOnMass)
                    .column(
                        "GeV for one stated error",
                        row -> rounded(requireNonNull(row.getValue().impactOnMass())))));
  }

  private static double rounded(double value) {
    return Double.parseDouble(Digits.of(value, 2));
  }

  private static Listing<Map.Entry<String, NuisanceResult>> ranked(
      String title,
      Map<String, NuisanceResult> all,
      Function<NuisanceResult, @Nullable Double> size) {
    List<Map.Entry<String, NuisanceResult>> rows =
        all.entrySet().stream()
            .filter(row -> Double.isFinite(Trace.number(size.apply(row.getValue()))))
            .sorted(
                Comparator.comparingDouble(
                    row -> -Math.abs(Trace.number(size.apply(row.getValue())))))
            .limit(SHOWN)
            .toList();
    return new Listing<>(title, "nuisances", rows).column("parameter", Map.Entry::getKey);
  }
}
