package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.predict.Prediction;
import org.wimpscope.engine.predict.RecordedBin;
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

/** The spectrum and the rate that each detector should see. */
final class RatesTopic implements Topic<PredictResults> {
  /** A spectrum of fewer energies than this shows each of them. */
  private static final int FEW_ENERGIES = 20;

  /** Of the fall of a signal or a background, so many are shown. */
  private static final int DECADES = 3;

  @Override
  public List<Answer> answers(PredictResults results) {
    List<Answer> answers = new ArrayList<>();
    answers.add(
        new Answer(
            "WIMP",
            Digits.of(requireNonNull(results.wimpMass()))
                + " GeV, "
                + Digits.of(requireNonNull(results.crossSection()), 3)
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
            .map(
                events ->
                    "; "
                        + Digits.of(events, 3)
                        + " events expected"
                        + onBackground(rates.expectedBackground().get()))
            .orElse(".");
  }

  private static String onBackground(double events) {
    return events > 0
        ? ", on a background of " + Digits.of(events, 3) + "."
        : "; no background is stated.";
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
        new ResultTable<>(
            "recorded-spectrum",
            (results, rows) ->
                results
                    .recorded()
                    .forEach((name, each) -> rows.with("detector", name).addAll(each.bins()))),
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
    return results.detectors().entrySet().stream()
        .map(
            each ->
                section(each.getValue(), requireNonNull(results.recorded().get(each.getKey())))
                    .forChoice(each.getKey()))
        .toList();
  }

  private static Plot recorded(Prediction rates, PredictResults.Recorded recorded) {
    String observable = recorded.observable();
    ToDoubleFunction<RecordedBin> centre = bin -> (bin.low() + bin.high()) / 2;
    String signal = Digits.of(rates.expectedEvents().optional().orElse(0.0), 3) + " events";
    String background = Digits.of(rates.expectedBackground().optional().orElse(0.0), 3) + " events";
    return new Plot(
            "Signal against background",
            "recorded-spectrum",
            Labels.recorded(observable),
            Labels.spectrum(observable))
        .main(
            FigureKind.SPECTRUM,
            "The events that the detector should record: "
                + signal
                + " of signal, and "
                + background
                + " of background.")
        .add(
            Trace.line(
                    "signal, " + signal,
                    recorded.bins(),
                    centre,
                    bin -> bin.signal() / (bin.high() - bin.low()))
                .colour(1))
        .add(
            Trace.line(
                    "background, " + background,
                    recorded.bins(),
                    centre,
                    bin -> bin.background() / (bin.high() - bin.low()))
                .colour(0)
                .dash(1))
        .showHighest(DECADES);
  }

  private static Section section(Prediction each, PredictResults.Recorded recorded) {
    return Section.of(
        "Rates",
        "The spectrum is that of the deposits, before any effect of the detector. The signal"
            + " against the background and the rate through the year are as recorded.",
        recorded(each, recorded),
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
            .add(Trace.line("rate", each.throughYear(), Prediction.Day::day, Prediction.Day::rate)),
        againstEnergy(
            "Form factor",
            Axis.log("squared form factor F²"),
            each,
            Prediction.Point::formFactorSquared));
  }

  private static Plot againstEnergy(
      String title, Axis axis, Prediction rates, ToDoubleFunction<Prediction.Point> value) {
    Trace<Prediction.Point> line =
        Trace.line(title, rates.spectrum(), Prediction.Point::energy, value);
    return new Plot(title, "spectrum", Axis.linear("true energy (keV)"), axis)
        .add(rates.spectrum().size() < FEW_ENERGIES ? line.with(Trace.Style.MARKS) : line);
  }
}
