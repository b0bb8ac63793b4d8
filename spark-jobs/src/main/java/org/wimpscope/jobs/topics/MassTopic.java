package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.CalibratedMass;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassFit;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.study.FigureKind;

/** The WIMP mass. */
final class MassTopic implements Topic<AnalyzeResults> {
  @Override
  public List<Answer> answers(AnalyzeResults results) {
    List<Answer> answers =
        new ArrayList<>(
            List.of(
                Answer.of("WIMP mass", results.analysis().mass(), mass -> words(mass, results))));
    results
        .analysis()
        .mass()
        .optional()
        .map(Results.Mass::calibrated)
        .ifPresent(
            calibrated -> answers.add(Answer.of("Calibrated", calibrated, MassTopic::words)));
    withRates(results.analysis().mass())
        .ifKnown(mass -> answers.add(new Answer("With the rates", words(mass, results))));
    results
        .analysis()
        .mass()
        .optional()
        .flatMap(mass -> toQuote(mass, results))
        .ifPresent(words -> answers.add(new Answer("Mass to quote", words)));
    return answers;
  }

  /** Empty if the summary gives no mass. */
  private static Optional<String> toQuote(Results.Mass mass, AnalyzeResults results) {
    boolean withRates =
        withRates(Outcome.of(mass)).optional().map(Results.Mass::interval95).isPresent();
    if (mass.interval95() == null && !withRates) {
      return Optional.empty();
    }
    if (!VerdictTopic.isExcess(results)) {
      return Optional.of(
          "none, since no excess over a stated background has been shown."
              + (requireNonNull(results.analysis().limits()).crossSection().isKnown()
                  ? " Quote the limit."
                  : ""));
    }
    boolean isCalibrated = mass.calibrated() != null && mass.calibrated().isKnown();
    String intervals = isCalibrated ? "the calibrated intervals" : "its intervals";
    return Optional.of(
        (mass.estimate().isKnown()
                ? "the first, with "
                    + intervals
                    + ". It rests on the shapes of the spectra, and on no halo."
                : "no single value, but "
                    + (isCalibrated ? intervals : "the first intervals")
                    + ", which rest on no halo.")
            + (withRates
                ? " The one with the rates also trusts the exposures and the couplings."
                : ""));
  }

  private static Outcome<Results.Mass> withRates(Outcome<Results.Mass> shapes) {
    return shapes.flatMap(mass -> requireNonNull(mass.withRates()));
  }

  private static String words(CalibratedMass mass) {
    Interval inner = mass.interval68();
    double error = inner == null ? Double.NaN : mass.simulatedAt() - inner.low();
    return "68%: "
        + Rounding.interval(inner, error, " GeV")
        + "; 95%: "
        + Rounding.interval(mass.interval95(), error, " GeV")
        + ", from "
        + Rounding.count(mass.experiments(), "experiment")
        + " simulated at the best fit.";
  }

  private static String words(Results.Mass mass, AnalyzeResults results) {
    Interval inner = mass.interval68();
    double value = Trace.number(mass.estimate().map(Results.Value::value));
    double error = inner == null ? Double.NaN : value - inner.low();
    String intervals =
        " 68%: "
            + Rounding.interval(inner, error, " GeV")
            + "; 95%: "
            + Rounding.interval(mass.interval95(), error, " GeV")
            + ".";
    return Answer.of(
                "",
                mass.estimate(),
                known -> Rounding.to(value, error) + " GeV" + VerdictTopic.proviso(results) + ".")
            .text()
        + (mass.estimate().isKnown() || mass.interval95() != null ? intervals : "");
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>(
            "mass-curve",
            (results, rows) ->
                results.analysis().mass().ifKnown(mass -> rows.addAll(mass.curve()))),
        new ResultTable<>(
            "mass-curve-with-rates",
            (results, rows) ->
                withRates(results.analysis().mass()).ifKnown(mass -> rows.addAll(mass.curve()))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    return results.analysis().mass().optional().stream()
        .map(
            mass ->
                Section.of(
                        "WIMP mass" + VerdictTopic.proviso(results),
                        "At the true mass, all targets see the same speeds. z is their disagreement"
                            + " at a trial mass, in standard deviations, so the mass is where z"
                            + " passes 0. The shaded ranges are the 68% interval, |z| < 1, and the"
                            + " 95% one, |z| < 1.96. A curve ends where the targets no longer see"
                            + " any speed in common.",
                        curve(mass, VerdictTopic.proviso(results)))
                    .explaining("No mass", mass.estimate()))
        .toList();
  }

  private static Plot curve(Results.Mass mass, String proviso) {
    List<MassFit.Point> curve = mass.curve();
    Interval search = new Interval(curve.get(0).mass(), curve.get(curve.size() - 1).mass());
    Plot plot =
        new Plot(
                "z against the trial mass" + (proviso.isEmpty() ? "" : ", without a tested signal"),
                "mass-curve",
                axis(mass.interval95(), search),
                Axis.linear("z (standard deviations)").between(-4, 4))
            .main(
                FigureKind.MASS,
                "The disagreement z of the targets on the halo's speeds, against the trial mass of"
                    + " the WIMP"
                    + proviso
                    + ". The shaded ranges are the 68% and 95% intervals of the mass, from the"
                    + " shapes of the spectra.")
            .levels(-Tails.SIGMAS_95, -1, 0, 1, Tails.SIGMAS_95)
            .bands(
                Stream.of(mass.interval95(), mass.interval68())
                    .filter(Objects::nonNull)
                    .map(
                        band ->
                            new Interval(
                                Math.max(search.low(), band.low()),
                                Math.min(search.high(), band.high())))
                    .toList())
            .add(trace("from the shapes", mass));
    withRates(Outcome.of(mass)).ifKnown(rates -> plot.add(trace("with the rates", rates).dash(1)));
    return plot;
  }

  private static Trace<MassFit.Point> trace(String name, Results.Mass mass) {
    return Trace.line(name, mass.curve(), MassFit.Point::mass, point -> Trace.number(point.z()))
        .with(Trace.Style.GAPS);
  }

  /** Three times the width of a narrow interval, between round numbers; else the whole search. */
  private static Axis axis(@Nullable Interval near, Interval search) {
    if (near == null || near.isOpen() || near.high() >= 2 * near.low()) {
      return Axis.log(Labels.MASS).between(search.low(), search.high());
    }
    double step = Math.pow(10, Math.floor(Math.log10(near.width())));
    return Axis.linear(Labels.MASS)
        .between(
            step * Math.floor((near.low() - near.width()) / step),
            step * Math.ceil((near.high() + near.width()) / step));
  }
}
