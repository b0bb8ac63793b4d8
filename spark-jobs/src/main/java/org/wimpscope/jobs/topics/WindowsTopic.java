package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Limits;
import org.wimpscope.engine.analysis.WindowResult;
import org.wimpscope.engine.analysis.WindowResults;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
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
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.study.CrossSectionKind;

/** The windows in time and energy, and the growth with the exposure. */
final class WindowsTopic implements Topic<AnalyzeResults> {
  /** The page lists so many; the tables hold all. */
  private static final int MAX_LISTED = 300;

  private static final int NAMED = 3;

  private static List<WindowResult> windows(AnalyzeResults results) {
    return results.windows() == null ? List.of() : results.windows().windows();
  }

  private static List<WindowResults.Growth> growth(AnalyzeResults results) {
    return results.windows() == null
        ? List.of()
        : requireNonNullElse(results.windows().growth(), List.of());
  }

  private static Optional<Limits.AtMass> lowest(WindowResult window) {
    return Detectors.orNone(window.limits().crossSection()).stream()
        .min(Comparator.comparingDouble(each -> each.limit().value()));
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    WindowResults all = results.windows();
    if (all == null) {
      return List.of();
    }
    WindowResults.Best best = all.bestWindow();
    return List.of(
        new Answer(
            "Windows",
            Rounding.count(all.windows().size())
                + "."
                + (best == null
                    ? ""
                    : " The most significant is "
                        + best.name()
                        + ": "
                        + best.state().word().replace('-', ' ')
                        + ", with p = "
                        + Digits.of(best.pValue(), 2)
                        + " over all windows ("
                        + Digits.of(best.localPValue(), 2)
                        + " alone).")
                + named(
                    " A modulation is seen in ",
                    all.windows(),
                    window ->
                        window
                            .modulation()
                            .optional()
                            .filter(each -> each.state() == ModulationClaim.State.SEEN)
                            .isPresent())
                + named(
                    " The stated background does not fit in ",
                    all.windows(),
                    window -> !requireNonNullElse(window.verdict().misfits(), List.of()).isEmpty())
                + " Quote the limit of a window only if you chose it beforehand."));
  }

  private static String named(
      String lead, List<WindowResult> all, Predicate<WindowResult> isNamed) {
    List<String> names = all.stream().filter(isNamed).map(WindowResult::words).toList();
    return names.isEmpty()
        ? ""
        : lead
            + names.stream().limit(NAMED).collect(Collectors.joining("; "))
            + (names.size() > NAMED ? "; and " + (names.size() - NAMED) + " more." : ".");
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        table(
            "window-results",
            (window, rows) ->
                rows.with("events", events(window))
                    .with("verdict", window.verdict().state())
                    .with("p_value", window.verdict().pValue())
                    .with("local_p_value", window.localPValue())
                    .with("limit", lowest(window).orElse(null))
                    .with("modulation", window.modulation().optional().orElse(null))
                    .with(
                        "fraction",
                        window
                            .modulation()
                            .flatMap(WindowResult.Modulation::fraction)
                            .optional()
                            .orElse(null))
                    .with(
                        "mass",
                        window.mass() == null ? null : window.mass().optional().orElse(null))
                    .add()),
        table(
            "window-detectors",
            (window, rows) ->
                window.detectors().forEach((name, own) -> rows.with("detector", name).add(own))),
        table(
            "window-limits",
            (window, rows) -> window.limits().crossSection().ifKnown(rows::addAll)),
        table(
            "window-moments",
            (window, rows) ->
                requireNonNullElse(
                        window.moments(), Map.<String, Outcome<Map<String, Measurement>>>of())
                    .forEach(
                        (target, moments) ->
                            moments.ifKnown(
                                known -> rows.with("target", target).addAll("order", known)))),
        new ResultTable<>("growth", (results, rows) -> rows.addAll(growth(results))));
  }

  private static long events(WindowResult window) {
    return window.detectors().values().stream().mapToLong(WindowResult.OfDetector::events).sum();
  }

  private static ResultTable<AnalyzeResults> table(
      String name, BiConsumer<WindowResult, Rows> fill) {
    return new ResultTable<>(
        name,
        (results, rows) ->
            windows(results)
                .forEach(
                    window ->
                        fill.accept(
                            window,
                            rows.with("time", window.time()).with("window", window.energy()))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    List<WindowResult> all = windows(results);
    return List.of(
        Section.of(
            "Windows",
            "Each verdict allows for the search over all windows. Each limit is the window's"
                + " lowest.",
            againstTime(
                all,
                "Rate",
                "window-detectors",
                Axis.linear("events per live day, all detectors"),
                WindowsTopic::rate),
            againstTime(
                all,
                "Limit",
                "window-results",
                Labels.crossSection(results.crossSectionKind()),
                window ->
                    new Measurement(
                        lowest(window).map(each -> each.limit().value()).orElse(Double.NaN), 0)),
            new Listing<>(
                    all.size() > MAX_LISTED ? "The first windows" : "All windows",
                    "window-results",
                    all.subList(0, Math.min(MAX_LISTED, all.size())))
                .column("window", WindowResult::words)
                .column("events", WindowsTopic::events)
                .column("verdict", window -> window.verdict().state().word())
                .column("p, over all", window -> window.verdict().pValue())
                .column(
                    "limit (" + results.crossSectionKind().unit() + ")",
                    window -> lowest(window).map(each -> each.limit().value()).orElse(null))
                .column("at GeV", window -> lowest(window).map(Limits.AtMass::mass).orElse(null))
                .column(
                    "modulation",
                    window ->
                        window
                            .modulation()
                            .optional()
                            .map(each -> each.state().word())
                            .orElse(null))
                .column(
                    "mass (GeV)",
                    window ->
                        window.mass() == null
                            ? null
                            : window.mass().optional().map(WindowResult.Mass::value).orElse(null))
                .wide()),
        growthSection(growth(results), results.crossSectionKind()));
  }

  /** Of all its detectors that have one. */
  private static Measurement rate(WindowResult window) {
    double sum = 0;
    double variance = 0;
    for (WindowResult.OfDetector each : window.detectors().values()) {
      if (each.rate() != null && each.rateError() != null) {
        sum += each.rate();
        variance += each.rateError() * each.rateError();
      }
    }
    return new Measurement(sum, Math.sqrt(variance));
  }

  private static Plot againstTime(
      List<WindowResult> all,
      String title,
      String csv,
      Axis y,
      Function<WindowResult, Measurement> value) {
    Map<String, List<WindowResult>> byRange = new LinkedHashMap<>();
    for (WindowResult window : all) {
      Interval range = window.energy();
      if (window.time().start() != null && !window.detectors().isEmpty()) {
        byRange
            .computeIfAbsent(
                range == null
                    ? "all energies"
                    : Digits.of(range.low()) + " to " + Digits.of(range.high()) + " keV",
                key -> new ArrayList<>())
            .add(window);
      }
    }
    Plot plot = new Plot(title + " against time", csv, Axis.date(), y);
    for (String name : Detectors.drawn(byRange.keySet())) {
      plot.add(
          Trace.measured(
                  name,
                  requireNonNull(byRange.get(name)),
                  window -> (day(window.time().start()) + day(window.time().end())) / 2,
                  window -> Outcome.of(value.apply(window)))
              .span(window -> day(window.time().start()), window -> day(window.time().end())));
    }
    return plot;
  }

  private static double day(@Nullable String time) {
    return Times.days(Times.of(Instant.parse(requireNonNull(time))));
  }

  private static Section growthSection(List<WindowResults.Growth> points, CrossSectionKind kind) {
    boolean hasExposure = points.stream().allMatch(each -> each.exposureKgDays() != null);
    ToDoubleFunction<WindowResults.Growth> x =
        each -> hasExposure ? requireNonNull(each.exposureKgDays()) : day(each.until());
    Axis axis = hasExposure ? Axis.linear("exposure so far (kg days)") : Axis.date();
    List<WindowResults.Growth> limited =
        points.stream().filter(each -> each.limit() != null).toList();
    Function<WindowResults.Growth, Limit> limit = each -> requireNonNull(each.limit()).limit();
    Plot plot =
        new Plot(
            "Limit"
                + (limited.isEmpty()
                    ? ""
                    : " at " + Digits.of(requireNonNull(limited.get(0).limit()).mass()) + " GeV"),
            "growth",
            axis,
            Labels.crossSection(kind));
    ExclusionPlot.addExpected(
        plot,
        limited.stream().filter(each -> limit.apply(each).expected() != null).toList(),
        x,
        each -> requireNonNull(limit.apply(each).expected()));
    return Section.of(
        "Growth",
        "All data up to the end of a window. A true signal's significance grows as the root of the"
            + " exposure. The highest of many looks overstates it.",
        plot.add(
            Trace.line("observed", limited, x, each -> limit.apply(each).value())
                .colour(Trace.BLACK)
                .with(Trace.Style.MARKS)),
        new Plot("Significance", "growth", axis, Axis.linear("significance (σ)"))
            .add(
                Trace.line("significance", points, x, each -> Trace.number(each.significance()))
                    .with(Trace.Style.MARKS)));
  }
}
