package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.predict.Inversion;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rows;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.InvertResults;
import org.wimpscope.jobs.study.FigureKind;

/** The speeds behind a known spectrum. */
final class InversionTopic implements Topic<InvertResults> {
  @Override
  public List<Answer> answers(InvertResults results) {
    return Answer.ofEach(
        "detectors",
        results.detectors(),
        (name, each) -> List.of(Answer.of(name, each.aboveThreshold(), InversionTopic::words)));
  }

  private static String words(Inversion inversion) {
    return "mean speed "
        + Digits.of(requireNonNull(inversion.moments().get("1")), 5)
        + " km/s, rms "
        + Digits.of(Math.sqrt(requireNonNull(inversion.moments().get("2"))), 5)
        + " km/s, among WIMPs faster than "
        + Digits.of(inversion.speedRange().low(), 3)
        + " km/s.";
  }

  @Override
  public List<ResultTable<InvertResults>> tables() {
    BiConsumer<Inversion, Rows> velocity = (inversion, rows) -> rows.addAll(inversion.velocity());
    BiConsumer<Inversion, Rows> moments =
        (inversion, rows) -> rows.addAll("order", inversion.moments());
    return List.of(
        table("velocity", InvertResults.Inverted::aboveThreshold, velocity),
        table("velocity-without-threshold", InvertResults.Inverted::withoutThreshold, velocity),
        table("moments", InvertResults.Inverted::aboveThreshold, moments),
        table("moments-without-threshold", InvertResults.Inverted::withoutThreshold, moments));
  }

  private static ResultTable<InvertResults> table(
      String name,
      Function<InvertResults.Inverted, Outcome<Inversion>> which,
      BiConsumer<Inversion, Rows> fill) {
    return new ResultTable<>(
        name,
        (results, rows) ->
            results
                .detectors()
                .forEach(
                    (key, each) ->
                        which
                            .apply(each)
                            .ifKnown(
                                inversion -> fill.accept(inversion, rows.with("detector", key)))));
  }

  @Override
  public List<Section> sections(InvertResults results) {
    return Detectors.sections(
        results.detectors(),
        each ->
            Section.of(
                "Speeds",
                "Each curve has unit area over the speeds that it covers.",
                new Plot("Speed distribution", "velocity", Labels.SPEED, Labels.F1)
                    .main(
                        FigureKind.SPEEDS,
                        "The distribution of the WIMPs' speeds in the laboratory that gives the"
                            + " stated spectrum.")
                    .add(curve("above the threshold", each.aboveThreshold()))
                    .add(curve("without a threshold", each.withoutThreshold()).dash(1)),
                new Listing<>("Moments", "moments", moments(each.aboveThreshold()).keySet())
                    .column("moment", Labels::moment)
                    .column("above the threshold", moments(each.aboveThreshold())::get)
                    .column("without a threshold", moments(each.withoutThreshold())::get)));
  }

  private static Map<String, Double> moments(Outcome<Inversion> inversion) {
    return inversion.optional().map(Inversion::moments).orElse(Map.of());
  }

  private static Trace<Inversion.Point> curve(String name, Outcome<Inversion> inversion) {
    return Trace.line(
        name,
        Detectors.orNone(inversion.map(Inversion::velocity)),
        Inversion.Point::speed,
        point -> Labels.MILLI * point.value());
  }
}
