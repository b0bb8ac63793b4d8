package org.wimpscope.jobs.topics;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.published.PublishedMass;
import org.wimpscope.engine.estimate.published.PublishedModulation;
import org.wimpscope.engine.estimate.published.PublishedMoments;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** The thesis's estimators, for comparison. */
final class PublishedTopic implements Topic<AnalyzeResults> {
  @Override
  public List<Answer> answers(AnalyzeResults results) {
    return results.analysis().published().mass().stream()
        .filter(each -> VerdictTopic.isExcess(results))
        .filter(each -> each.order() == 1 && each.thresholdTerms() && each.estimate().isKnown())
        .limit(1)
        .map(
            each ->
                new Answer(
                    "Published mass",
                    Rounding.withError(each.estimate().get())
                        + " GeV by the thesis's formula (order 1, threshold terms), for"
                        + " comparison."))
        .toList();
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>(
            "published-mass",
            (results, rows) -> rows.addAll(results.analysis().published().mass())),
        new ResultTable<>(
            "published-mass-by-year",
            (results, rows) ->
                results
                    .analysis()
                    .years()
                    .forEach(
                        (name, year) -> rows.with("year", name).addAll(year.published().mass()))),
        Detectors.table(
            "published-moments", (each, rows) -> rows.addAll("order", moments(each.published()))),
        Detectors.table(
            "published-moments-by-year",
            (each, rows) ->
                each.years()
                    .forEach(
                        (name, year) ->
                            rows.with("year", name).addAll("order", moments(year.published())))),
        Detectors.list(
            "published-velocity", each -> each.published().velocity().map(Velocity::points)),
        Detectors.list("published-slopes", each -> each.published().slopes()),
        Detectors.list(
            "published-eta", each -> each.published().modulation().map(PublishedModulation::eta)),
        Detectors.list(
            "phase-scan",
            each -> each.published().modulation().map(PublishedModulation::phaseScan)));
  }

  private static Map<String, PublishedMoments.Moment> moments(Results.Published published) {
    return published.moments().optional().orElse(Map.of());
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    List<Section> sections =
        new ArrayList<>(
            Detectors.sections(results.analysis().detectors(), each -> section(each.published())));
    List<PublishedMass> masses = results.analysis().published().mass();
    if (masses.stream().anyMatch(each -> each.estimate().isKnown())) {
      sections.add(
          Section.of(
              "The thesis's masses",
              "For comparison only.",
              new Listing<>("Pairs of detectors", "published-mass", masses)
                  .wide()
                  .column("detectors", row -> String.join(" + ", row.detectors()))
                  .column(
                      "estimator",
                      row -> "order " + row.order() + (row.thresholdTerms() ? ", threshold" : ""))
                  .column("mass (GeV)", PublishedMass::estimate)));
    }
    return sections;
  }

  private static Section section(Results.Published published) {
    List<PublishedModulation.Phase> phases =
        Detectors.orNone(published.modulation().map(PublishedModulation::phaseScan));
    return Section.of(
        "The thesis's estimators",
        "For comparison only. The phase scan allows for neither live time nor a trend.",
        new Plot(
                "Phase scan",
                "phase-scan",
                Axis.linear("assumed peak (days after 1 January)"),
                Axis.linear("mean of cos ω(t − peak)"))
            .levels(0)
            .add(
                Trace.measured(
                    "Δt",
                    phases,
                    PublishedModulation.Phase::day,
                    phase -> Outcome.of(phase.deltaT()))),
        new Listing<>("Moments", "published-moments", moments(published).entrySet())
            .column("moment", row -> Labels.moment(row.getKey()))
            .column(
                "above the threshold",
                row -> new Measurement(row.getValue().value(), row.getValue().error())));
  }
}
