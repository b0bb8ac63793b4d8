package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.NeutrinoFloor;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.predict.Sensitivity;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.PredictResults;
import org.wimpscope.jobs.study.CrossSectionKind;
import org.wimpscope.jobs.study.FigureKind;

/** The limit to expect, and the cross sections that could be discovered. */
final class SensitivityTopic implements Topic<PredictResults> {
  private static List<Sensitivity> all(PredictResults results) {
    return requireNonNullElse(results.sensitivity(), List.of());
  }

  private static List<Sensitivity> at(PredictResults results, double exposure) {
    return all(results).stream()
        .filter(each -> each.exposure() == exposure && each.limit().isKnown())
        .toList();
  }

  private static List<NeutrinoFloor> floor(PredictResults results) {
    return requireNonNullElse(results.neutrinoFloor(), List.of());
  }

  private static double height(NeutrinoFloor floor) {
    return Trace.number(floor.crossing().map(NeutrinoFloor.Crossing::crossSection));
  }

  /** At the truth's mass, or else at the nearest. */
  private static Optional<Answer> floorAnswer(PredictResults results) {
    double mass =
        results.wimpMass() != null
            ? results.wimpMass()
            : best(results).map(Sensitivity::mass).orElse(1.0);
    return floor(results).stream()
        .min(Comparator.comparingDouble(each -> Math.abs(Math.log(each.mass() / mass))))
        .map(
            each ->
                Answer.of(
                    "Neutrino floor",
                    each.crossing(),
                    found ->
                        "neutrinos begin to hide a WIMP of "
                            + Digits.of(each.mass())
                            + " GeV at "
                            + Digits.of(found.crossSection(), 2)
                            + " "
                            + results.crossSectionKind().unit()
                            + ", after "
                            + Digits.of(found.exposure(), 2)
                            + " times the stated exposure."));
  }

  private static double median(Sensitivity row) {
    return Trace.number(row.limit().map(Limit.Expected::median));
  }

  private static Optional<Sensitivity> best(PredictResults results) {
    return at(results, 1).stream().min(Comparator.comparingDouble(SensitivityTopic::median));
  }

  @Override
  public List<Answer> answers(PredictResults results) {
    return Stream.concat(reach(results).stream(), floorAnswer(results).stream()).toList();
  }

  private static List<Answer> reach(PredictResults results) {
    return best(results).stream()
        .flatMap(
            best -> {
              String mass =
                  " "
                      + results.crossSectionKind().unit()
                      + " at "
                      + Digits.of(best.mass())
                      + " GeV";
              return Stream.of(
                  new Answer(
                      "Limit to expect",
                      Digits.of(median(best), 2) + mass + ", where it is lowest."),
                  Answer.of(
                      "Discovery",
                      best.discovery3()
                          .flatMap(
                              three ->
                                  best.discovery5()
                                      .map(
                                          five ->
                                              "3 σ from "
                                                  + Digits.of(three, 2)
                                                  + ", and 5 σ from "
                                                  + Digits.of(five, 2))),
                      words -> words + mass + ", in half of all experiments."));
            })
        .toList();
  }

  @Override
  public List<ResultTable<PredictResults>> tables() {
    return List.of(
        new ResultTable<>("sensitivity", (results, rows) -> rows.addAll(all(results))),
        new ResultTable<>("neutrino-floor", (results, rows) -> rows.addAll(floor(results))));
  }

  @Override
  public List<Section> sections(PredictResults results) {
    return best(results).stream()
        .map(
            best ->
                Section.of(
                    "Limit and discovery to expect",
                    "For the assumed interaction. The backgrounds grow with the exposure, and keep"
                        + " their relative uncertainties.",
                    againstMass(results),
                    againstExposure(
                        results.crossSectionKind(),
                        all(results).stream().filter(each -> each.mass() == best.mass()).toList())))
        .toList();
  }

  private static Plot againstMass(PredictResults results) {
    List<Sensitivity> rows = at(results, 1);
    Function<Sensitivity, Limit.Expected> expected = each -> each.limit().get();
    Plot plot =
        ExclusionPlot.of(
                "Sensitivity at the stated exposure", "sensitivity", results.crossSectionKind())
            .main(
                FigureKind.SENSITIVITY,
                "The upper limit on the "
                    + results.crossSectionKind().quantity()
                    + " that background alone would give at the stated exposure: its median"
                    + " (dashed)"
                    + (ExclusionPlot.hasBands(rows, expected)
                        ? " and its central 68% and 95% (bands)."
                        : ".")
                    + (rows.stream().anyMatch(each -> each.discovery3().isKnown())
                        ? " At the lines of discovery, half of all experiments would see a WIMP at"
                            + " 3 σ or 5 σ."
                        : ""));
    ExclusionPlot.addExpected(plot, rows, Sensitivity::mass, expected);
    addDiscoveries(plot, rows, Sensitivity::mass);
    if (!floor(results).isEmpty()) {
      plot.add(
          Trace.line(
                  "neutrino floor", floor(results), NeutrinoFloor::mass, SensitivityTopic::height)
              .colour(3));
    }
    return ExclusionPlot.finish(plot, results.overlays());
  }

  private static Plot againstExposure(CrossSectionKind kind, List<Sensitivity> rows) {
    Plot plot =
        new Plot(
                "At " + Digits.of(rows.get(0).mass()) + " GeV",
                "sensitivity",
                Axis.log("exposure / stated exposure"),
                Labels.crossSection(kind))
            .add(
                Trace.line("expected limit", rows, Sensitivity::exposure, SensitivityTopic::median)
                    .colour(Trace.BLACK)
                    .dash(1));
    addDiscoveries(plot, rows, Sensitivity::exposure);
    return plot;
  }

  private static void addDiscoveries(
      Plot plot, List<Sensitivity> rows, ToDoubleFunction<Sensitivity> x) {
    plot.add(
            Trace.line("3 σ discovery", rows, x, each -> Trace.number(each.discovery3())).colour(0))
        .add(
            Trace.line("5 σ discovery", rows, x, each -> Trace.number(each.discovery5()))
                .colour(1));
  }
}
