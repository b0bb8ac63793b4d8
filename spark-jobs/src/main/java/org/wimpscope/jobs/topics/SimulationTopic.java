package org.wimpscope.jobs.topics;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.SimulateResults;

/** The events that were drawn. */
final class SimulationTopic implements Topic<SimulateResults> {
  @Override
  public List<Answer> answers(SimulateResults results) {
    List<Answer> answers = new ArrayList<>();
    answers.add(
        new Answer(
            "Simulated",
            "a WIMP of "
                + Digits.of(results.wimpMass())
                + " GeV. Analyse the events with study.yaml in the output folder."));
    answers.addAll(
        Answer.ofEach(
            "detectors",
            results.detectors(),
            (name, drawn) ->
                List.of(
                    new Answer(
                        name,
                        Rounding.count(drawn.events(), "event")
                            + ", where "
                            + Digits.of(drawn.expectedEvents())
                            + " were expected."))));
    return answers;
  }

  @Override
  public List<ResultTable<SimulateResults>> tables() {
    return List.of(
        new ResultTable<>(
            "detectors", (results, rows) -> rows.addAll("detector", results.detectors())),
        new ResultTable<>(
            "spectrum",
            (results, rows) ->
                results
                    .detectors()
                    .forEach(
                        (name, drawn) -> rows.with("detector", name).addAll(drawn.spectrum()))));
  }

  @Override
  public List<Section> sections(SimulateResults results) {
    List<Section> sections =
        new ArrayList<>(
            Detectors.sections(
                results.detectors(),
                drawn ->
                    Section.of(
                        "Simulated events",
                        "",
                        new Plot(
                                "The spectrum that they were drawn from",
                                "spectrum",
                                Labels.recorded(drawn.observable()),
                                Labels.spectrum(drawn.observable()))
                            .add(
                                Trace.line(
                                    "expected",
                                    drawn.spectrum(),
                                    bin -> (bin.low() + bin.high()) / 2,
                                    bin -> bin.expectedEvents() / (bin.high() - bin.low()))))));
    sections.add(
        Section.of(
            "All detectors",
            "",
            new Listing<>("Events", "detectors", results.detectors().entrySet())
                .column("detector", Map.Entry::getKey)
                .column("target", row -> row.getValue().target())
                .column("drawn", row -> row.getValue().events())
                .column("expected", row -> row.getValue().expectedEvents())));
    return sections;
  }
}
