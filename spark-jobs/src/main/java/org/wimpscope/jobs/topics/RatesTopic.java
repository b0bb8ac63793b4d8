package org.wimpscope.jobs.topics;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.predict.Prediction;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.PredictResults;
import org.wimpscope.jobs.study.CrossSectionKind;

/** The spectrum and the rate that each detector should see. */
final class RatesTopic implements Topic<PredictResults> {
  /** A spectrum of fewer energies than this shows each of them. */
  private static final int FEW_ENERGIES = 20;

  @Override
  public List<Answer> answers(PredictResults results) {
    List<Answer> answers = new ArrayList<>();
    answers.add(
        new Answer(
            "WIMP",
            Digits.of(results.wimpMass())
                + " GeV, "
                + Digits.of(results.crossSection(), 3)
                + " "
                + results.crossSectionKind().unit()
                + (results.crossSectionKind() == CrossSectionKind.AS_GIVEN
                    ? ", with the signal that the study gives."
                    : " on a nucleon, " + Digits.of(results.density(), 3) + " GeV/cm³.")));
    answers.addAll(
        Answer.ofEach(
            "detectors",
            results.detectors(),
            (name, each) -> List.of(new Answer(name, words(each)))));
    return answers;
  }

  private static String words(Prediction rates) {
    return Digits.of(rates.totalRate(), 3)
        + " counts/day/kg in its range"
        + rates
            .modulationFraction()
            .optional()
            .map(share -> ", modulated by " + Digits.of(100 * share, 2) + "%")
            .orElse("")
        + rates
            .expectedEvents()
            .optional()
            .map(events -> "; " + Digits.of(events, 3) + " events expected.")
            .orElse(".");
  }

  @Override
  public List<ResultTable<PredictResults>> tables() {
    return List.of(
        new ResultTable<>(
            "detectors", (results, rows) -> rows.addAll("detector", results.detectors())),
        table("spectrum", Prediction::spectrum),
        new ResultTable<>(
            "signal",
            (results, rows) ->
                results
                    .signals()
                    .forEach((name, each) -> rows.with("detector", name).addAll(each.get()))),
        table("through-year", Prediction::throughYear));
  }

  private static ResultTable<PredictResults> table(
      String name, Function<Prediction, List<?>> list) {
    return new ResultTable<>(
        name,
        (results, rows) ->
            results
                .detectors()
                .forEach((key, each) -> rows.with("detector", key).addAll(list.apply(each))));
  }

  @Override
  public List<Section> sections(PredictResults results) {
    return Detectors.sections(
        results.detectors(),
        each ->
            Section.of(
                "Rates",
                "The spectrum is that of the deposits, before any effect of the detector. The rate"
                    + " through the year is as recorded.",
                againstEnergy(
                    "Spectrum", Axis.log("rate (counts/day/kg/keV)"), each, Prediction.Point::rate),
                againstEnergy(
                        "Modulated share",
                        Axis.linear("modulated share of the rate (%)"),
                        each,
                        point -> point.rate() > 0 ? 100 * point.modulationFraction() : Double.NaN)
                    .levels(0),
                new Plot(
                        "Through the year",
                        "through-year",
                        Axis.linear("time (days after 1 January)"),
                        Axis.linear("rate (counts/day/kg)"))
                    .add(
                        Trace.line(
                            "rate", each.throughYear(), Prediction.Day::day, Prediction.Day::rate)),
                againstEnergy(
                    "Form factor",
                    Axis.log("squared form factor F²"),
                    each,
                    Prediction.Point::formFactorSquared)));
  }

  private static Plot againstEnergy(
      String title, Axis axis, Prediction rates, ToDoubleFunction<Prediction.Point> value) {
    Trace<Prediction.Point> line =
        Trace.line(title, rates.spectrum(), Prediction.Point::energy, value);
    return new Plot(title, "spectrum", Axis.linear("true energy (keV)"), axis)
        .add(rates.spectrum().size() < FEW_ENERGIES ? line.with(Trace.Style.MARKS) : line);
  }
}
