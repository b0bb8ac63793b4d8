package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.estimate.published.PublishedMass;
import org.wimpscope.engine.estimate.published.PublishedModulation;
import org.wimpscope.engine.estimate.published.PublishedMoments;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.results.AnalyzeResults;

/** The thesis's estimators, for comparison. */
final class PublishedTopic implements Topic<AnalyzeResults> {
  private record Moment(String detector, String order, Measurement estimate) {}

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

  /** The phase scan is left to its table: it ignores live time, so outages look like a signal. */
  @Override
  public List<Section> sections(AnalyzeResults results) {
    Results.PublishedMasses published = results.analysis().published();
    List<PublishedMass> masses =
        published.mass().stream().filter(each -> each.estimate().isKnown()).toList();
    List<Moment> moments = new ArrayList<>();
    for (String name : Detectors.drawn(results.analysis().detectors().keySet())) {
      moments(requireNonNull(results.analysis().detectors().get(name)).published())
          .forEach(
              (order, each) ->
                  moments.add(
                      new Moment(name, order, new Measurement(each.value(), each.error()))));
    }
    if (masses.isEmpty() && moments.isEmpty()) {
      return List.of();
    }
    return List.of(
        Section.of(
            "Shan (2007), for comparison",
            "These are the estimators of C.-L. Shan's thesis, Theoretical Interpretation of"
                + " Experimental Data from Direct Dark Matter Detection, as printed there. They"
                + " assume a perfect detector that sees all speeds, so quote the results above"
                + " instead. A mass of order n makes two detectors agree on ⟨vⁿ⟩; threshold terms"
                + " correct that in part for the events below the threshold.",
            new Figure.Notes(
                "Where they mislead on these data",
                requireNonNullElse(published.caveats(), List.of())),
            new Listing<>("Masses", "published-mass", masses)
                .column("detectors", row -> String.join(" + ", row.detectors()))
                .column("order", PublishedMass::order)
                .column("threshold terms", row -> row.thresholdTerms() ? "yes" : "no")
                .column("mass (GeV)", PublishedMass::estimate),
            new Listing<>("Moments", "published-moments", moments)
                .column("detector", Moment::detector)
                .column("moment", row -> Labels.moment(row.order()))
                .column("above the threshold", Moment::estimate)));
  }
}
