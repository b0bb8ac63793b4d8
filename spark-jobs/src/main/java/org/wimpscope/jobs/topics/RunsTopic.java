package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.analysis.TimeResult;
import org.wimpscope.engine.estimate.limits.FitInTime;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rounding;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** Each detector's runs, and the fit of its rate against time. */
final class RunsTopic implements Topic<AnalyzeResults> {
  /** More runs than this are drawn as the means of neighbours. */
  private static final int MOST_POINTS = 500;

  /** A smaller gain from the times is not worth a line. */
  private static final double WORTHWHILE = 1.1;

  private static <T> Optional<T> part(
      Results.DetectorResult detector, Function<TimeResult, @Nullable T> part) {
    return Optional.ofNullable(detector.time()).map(part);
  }

  private static <T> Map<String, T> parts(
      AnalyzeResults results, Function<TimeResult, @Nullable T> part) {
    Map<String, T> named = new LinkedHashMap<>();
    results
        .analysis()
        .detectors()
        .forEach((name, each) -> part(each, part).ifPresent(found -> named.put(name, found)));
    return named;
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    List<Answer> answers = new ArrayList<>();
    Collection<TimeResult.OfRuns> runs = parts(results, TimeResult::runs).values();
    Map<String, TimeResult.Fit> fits = parts(results, TimeResult::timeFit);
    if (!runs.isEmpty()) {
      answers.add(
          new Answer(
              "Runs",
              Rounding.count(runs.stream().mapToLong(TimeResult.OfRuns::used).sum())
                  + " used and "
                  + Rounding.count(runs.stream().mapToLong(TimeResult.OfRuns::rejected).sum())
                  + " rejected"
                  + (runs.size() > 1 ? ", over " + runs.size() + " detectors." : ".")));
    }
    if (!fits.isEmpty()) {
      answers.add(new Answer("Fit in time", words(fits)));
    }
    parts(results, TimeResult::timeGain).entrySet().stream()
        .filter(each -> each.getValue().factor() > WORTHWHILE)
        .max(Comparator.comparingDouble(each -> each.getValue().factor()))
        .ifPresent(
            each ->
                answers.add(
                    new Answer(
                        "Decays",
                        "the half-lives do not act on the limits. With likelihood: time-and-energy,"
                            + " the expected limit of "
                            + each.getKey()
                            + " would be "
                            + Digits.of(each.getValue().factor(), 2)
                            + " times lower at "
                            + Digits.of(each.getValue().mass(), 3)
                            + " GeV.")));
    return answers;
  }

  private static String words(Map<String, TimeResult.Fit> fits) {
    List<String> failed =
        fits.keySet().stream()
            .filter(name -> requireNonNull(fits.get(name)).test().misfit() != null)
            .toList();
    List<String> halfLives = new ArrayList<>();
    fits.forEach(
        (detector, fit) ->
            fit.halfLives()
                .forEach(
                    (name, days) ->
                        halfLives.add(
                            " The half-life of "
                                + name
                                + (fits.size() > 1 ? " in " + detector : "")
                                + " is "
                                + Digits.of(days.value(), 3)
                                + " days (68%: "
                                + Digits.of(days.interval68().low(), 3)
                                + " to "
                                + Digits.of(days.interval68().high(), 3)
                                + ").")));
    return failed.isEmpty()
        ? "the model fits the times of the events"
            + (fits.values().stream().allMatch(TimeResult.Fit::used)
                ? ", and the verdict and the limits use them."
                : "; limits use them where the spectrum fits too.")
            + String.join("", halfLives.subList(0, Math.min(3, halfLives.size())))
        : "the model does not fit the times of "
            + failed.get(0)
            + (failed.size() > 1 ? " and " + (failed.size() - 1) + " more" : "")
            + " (p < 0.001): "
            + requireNonNull(requireNonNull(fits.get(failed.get(0))).test().misfit()).words()
            + ".";
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        Detectors.table(
            "runs",
            (each, rows) ->
                part(each, TimeResult::runs).ifPresent(runs -> rows.addAll(runs.each()))),
        Detectors.table(
            "time-fit",
            (each, rows) ->
                part(each, TimeResult::timeFit).ifPresent(fit -> rows.addAll(fit.steps()))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    List<Section> sections =
        new ArrayList<>(
            Detectors.sections(
                parts(results, TimeResult::timeFit),
                fit ->
                    Section.of(
                        "Fit in time",
                        "All energies together, in the steps of the likelihood.",
                        components(fit.steps()))));
    sections.addAll(
        Detectors.sections(
            parts(results, TimeResult::runs),
            runs ->
                Section.of(
                    "Runs",
                    "The conditions that the table of runs states, and the rate of each run."
                        + (runs.used() > MOST_POINTS
                            ? " Each point is the mean of neighbouring runs."
                            : ""),
                    conditions(runs.each()))));
    return sections;
  }

  private static Plot components(List<FitInTime.Step> steps) {
    ToDoubleFunction<FitInTime.Step> middle = step -> (step.start() + step.end()) / 2;
    BiFunction<String, ToDoubleFunction<FitInTime.Step>, Trace<FitInTime.Step>> line =
        (name, events) ->
            Trace.line(name, steps, middle, step -> events.applyAsDouble(step) / step.liveDays());
    Plot plot =
        new Plot(
                "Rate against time, with its fitted components",
                "time-fit",
                Axis.date(),
                Axis.linear("rate (events per live day)"))
            .wide()
            .add(
                Trace.points("measured", steps, middle, step -> step.events() / step.liveDays())
                    .error(step -> Math.sqrt(step.fit()) / step.liveDays())
                    .span(FitInTime.Step::start, FitInTime.Step::end)
                    .colour(Trace.BLACK))
            .add(line.apply("fit", FitInTime.Step::fit).colour(0));
    if (steps.stream().anyMatch(step -> step.signal() > 0)) {
      plot.add(line.apply("WIMP", FitInTime.Step::signal).colour(1));
    }
    List<String> names = List.copyOf(steps.get(0).backgrounds().keySet());
    int colours = Trace.BLACK - 2;
    for (int c = 0; c < names.size(); c++) {
      String name = names.get(c);
      plot.add(
          line.apply(name, step -> requireNonNull(step.backgrounds().get(name)))
              .colour(2 + c % colours)
              .dash(1 + c / colours % 2));
    }
    return plot;
  }

  private static double day(String time) {
    return Times.days(Times.of(Instant.parse(time)));
  }

  private static Figure[] conditions(List<TimeResult.OfRun> runs) {
    int size = (runs.size() - 1) / MOST_POINTS + 1;
    List<List<TimeResult.OfRun>> groups =
        IntStream.iterate(0, from -> from < runs.size(), from -> from + size)
            .mapToObj(from -> runs.subList(from, Math.min(runs.size(), from + size)))
            .toList();
    ToDoubleFunction<List<TimeResult.OfRun>> start = group -> day(group.get(0).start());
    ToDoubleFunction<List<TimeResult.OfRun>> end = group -> day(group.get(group.size() - 1).end());
    ToDoubleFunction<List<TimeResult.OfRun>> middle =
        group -> (start.applyAsDouble(group) + end.applyAsDouble(group)) / 2;
    List<Figure> figures = new ArrayList<>();
    figures.add(
        new Plot("Rate of each run", "runs", Axis.date(), Axis.linear("rate (events per live day)"))
            .wide()
            .add(
                Trace.points(
                        "measured",
                        groups,
                        middle,
                        group -> perDay(group, run -> (double) run.events()))
                    .error(
                        group ->
                            Math.sqrt(
                                perDay(group, run -> (double) run.events()) / liveDays(group)))
                    .colour(Trace.BLACK))
            .add(
                Trace.line(
                        "fit",
                        groups,
                        middle,
                        group -> perDay(group, run -> Trace.number(run.expectedEvents())))
                    .colour(0)));
    Map<String, ToDoubleFunction<TimeResult.OfRun>> values = new LinkedHashMap<>();
    values.put(
        "live fraction",
        run -> Math.rint(1e6 * run.liveDays() / (day(run.end()) - day(run.start()))) / 1e6);
    runs.get(0)
        .values()
        .keySet()
        .forEach(
            column ->
                values.put(
                    column,
                    run ->
                        run.values().get(column) instanceof Double number ? number : Double.NaN));
    values.forEach(
        (name, value) -> {
          if (runs.stream().mapToDouble(value).distinct().limit(2).count() > 1) {
            figures.add(
                new Plot(name + " against time", "runs", Axis.date(), Axis.linear(name))
                    .add(
                        Trace.points(
                                name,
                                groups,
                                middle,
                                group ->
                                    perDay(group, run -> run.liveDays() * value.applyAsDouble(run)))
                            .span(start, end)));
          }
        });
    return figures.toArray(Figure[]::new);
  }

  private static double liveDays(List<TimeResult.OfRun> group) {
    return group.stream().mapToDouble(TimeResult.OfRun::liveDays).sum();
  }

  private static double perDay(
      List<TimeResult.OfRun> group, ToDoubleFunction<TimeResult.OfRun> amount) {
    return group.stream().mapToDouble(amount).sum() / liveDays(group);
  }
}
