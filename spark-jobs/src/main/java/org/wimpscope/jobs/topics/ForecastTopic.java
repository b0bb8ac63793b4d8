package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.predict.MassForecast;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Listing;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Rows;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.PredictResults;

/** The mass, and its error, that exactly the expected spectra would give. */
final class ForecastTopic implements Topic<PredictResults> {
  private static final String TITLE = "Mass to expect";
  private static final String OF_SHAN =
      " Shan (2007) is the estimator of C.-L. Shan's thesis that compares mean speeds; it is"
          + " there for comparison.";

  private static List<MassForecast> forecasts(PredictResults results) {
    return requireNonNullElse(results.forecast(), List.of());
  }

  @Override
  public List<Answer> answers(PredictResults results) {
    return forecasts(results).stream()
        .filter(
            each ->
                Objects.equals(each.wimpMass(), results.wimpMass()) && each.upperEnergy() == null)
        .flatMap(
            each ->
                Stream.of(
                    Answer.of(TITLE, each.mass(), ForecastTopic::words),
                    Answer.of("With the rates", withRates(each), ForecastTopic::words)))
        .toList();
  }

  private static String words(MassForecast.Matched mass) {
    return "68%: " + interval(mass) + ".";
  }

  private static String interval(MassForecast.Matched mass) {
    return Rounding.interval(mass.interval68(), Trace.number(mass.error()), " GeV");
  }

  private static Outcome<MassForecast.Matched> withRates(MassForecast forecast) {
    return forecast.mass().flatMap(mass -> requireNonNull(mass.withRates()));
  }

  @Override
  public List<ResultTable<PredictResults>> tables() {
    return List.of(
        new ResultTable<>("forecast", (results, rows) -> rows.addAll(forecasts(results))),
        new ResultTable<>(
            "forecast-with-rates",
            (results, rows) ->
                forecasts(results).forEach(each -> labelled(rows, each).add(withRates(each)))),
        new ResultTable<>(
            "published-forecast",
            (results, rows) ->
                forecasts(results).forEach(each -> labelled(rows, each).addAll(each.published()))));
  }

  private static Rows labelled(Rows rows, MassForecast forecast) {
    return rows.with("wimp_mass", forecast.wimpMass()).with("upper_energy", forecast.upperEnergy());
  }

  @Override
  public List<Section> sections(PredictResults results) {
    if (forecasts(results).stream().map(MassForecast::wimpMass).distinct().count() == 1) {
      return List.of(
          Section.of(
              TITLE,
              "These are the fits to exactly the expected spectra." + OF_SHAN,
              listing(forecasts(results))));
    }
    Axis mass = Axis.linear("true " + Labels.MASS);
    Plot errors = new Plot("Relative error", "forecast", mass, Axis.log("error / true mass"));
    Plot bias =
        new Plot(
                "Bias of the estimator of Shan (2007)",
                "published-forecast",
                mass,
                Axis.linear("mass found / true mass"))
            .levels(1);
    Map<String, List<MassForecast>> byRange =
        forecasts(results).stream()
            .collect(
                Collectors.groupingBy(
                    ForecastTopic::range, LinkedHashMap::new, Collectors.toList()));
    int colour = 0;
    for (Map.Entry<String, List<MassForecast>> range : byRange.entrySet()) {
      String name = range.getKey();
      List<MassForecast> rows = range.getValue();
      errors.add(
          relative(name, rows, each -> each.mass().map(fit -> Trace.number(fit.error())))
              .colour(colour));
      errors.add(
          relative(
                  "with rates, " + name,
                  rows,
                  each -> withRates(each).map(fit -> Trace.number(fit.error())))
              .colour(colour)
              .dash(2));
      errors.add(
          relative("Shan (2007), " + name, rows, each -> published(each).map(Measurement::error))
              .colour(colour)
              .dash(1));
      bias.add(relative(name, rows, each -> published(each).map(Measurement::value)).dash(1));
      colour++;
    }
    return List.of(
        Section.of(
            TITLE,
            "These are the fits to exactly the expected spectra. A curve ends where the 68%"
                + " interval would be open on one side, or where there would be no estimate."
                + OF_SHAN,
            errors,
            bias));
  }

  private static String range(MassForecast forecast) {
    return forecast.upperEnergy() == null
        ? "own ranges"
        : "to " + Digits.of(forecast.upperEnergy()) + " keV";
  }

  /** For one true mass, which would make plots of single dots. */
  private static Listing<MassForecast> listing(List<MassForecast> rows) {
    return new Listing<>("The 68% intervals", "forecast", rows)
        .column("energies", ForecastTopic::range)
        .column("from the shapes", each -> each.mass().map(ForecastTopic::interval))
        .column("with the rates", each -> withRates(each).map(ForecastTopic::interval))
        .column("Shan (2007), GeV", ForecastTopic::published)
        .wide();
  }

  private static Outcome<Measurement> published(MassForecast forecast) {
    return forecast.published().stream()
        .filter(each -> each.order() == 1 && each.thresholdTerms())
        .map(MassForecast.Published::estimate)
        .findFirst()
        .orElse(Outcome.unavailable("no pair of detectors"));
  }

  private static Trace<MassForecast> relative(
      String name, List<MassForecast> rows, Function<MassForecast, Outcome<Double>> gev) {
    return Trace.line(
            name,
            rows,
            MassForecast::wimpMass,
            each -> Trace.number(gev.apply(each)) / each.wimpMass())
        .with(Trace.Style.MARKS);
  }
}
