package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Limits;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.jobs.report.Answer;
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
import org.wimpscope.jobs.study.FigureKind;

/** The limits on the cross section, and the regions that fit an excess. */
final class LimitTopic implements Topic<AnalyzeResults> {
  /** A region whose masses span less than this factor gets linear axes. */
  private static final double NARROW = 10;

  private static Limits limits(AnalyzeResults results) {
    return requireNonNull(results.analysis().limits());
  }

  private static List<Limits.AtMass> curve(@Nullable Limits limits) {
    return Detectors.orNone(requireNonNull(limits).crossSection());
  }

  private static Optional<Regions> regions(AnalyzeResults results) {
    return Optional.ofNullable(results.analysis().regions()).flatMap(Outcome::optional);
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    List<Answer> answers = new ArrayList<>();
    regions(results)
        .ifPresent(
            regions ->
                answers.add(
                    new Answer("In the chosen halo", words(regions, results.crossSectionKind()))));
    Limits limits = limits(results);
    if (limits.crossSection().isKnown() || !ModulationCurves.hasCurve(results)) {
      answers.add(
          Answer.of(
              "Limit",
              limits.crossSection(),
              curve -> words(curve, limits.confidence(), results.crossSectionKind())));
    }
    answers.addAll(OverlayRatios.answers(results));
    return answers;
  }

  static String words(List<Limits.AtMass> curve, double confidence, CrossSectionKind kind) {
    Limits.AtMass best =
        Collections.min(curve, Comparator.comparingDouble(each -> each.limit().value()));
    Limit.Expected expected = best.limit().expected();
    return "the cross section is below "
        + Digits.of(best.limit().value(), 2)
        + " "
        + kind.unit()
        + " at "
        + Digits.of(best.mass())
        + " GeV ("
        + Digits.of(100 * confidence)
        + "% confidence, "
        + method(best.limit())
        + (expected == null ? "" : "; expected " + Digits.of(expected.median(), 2))
        + ")."
        + (curve.size() == 1
            ? ""
            : " That is the lowest point from "
                + Digits.of(curve.get(0).mass())
                + " to "
                + Digits.of(curve.get(curve.size() - 1).mass())
                + " GeV.");
  }

  private static String method(Limit limit) {
    Double unconstrained = limit.unconstrained();
    return unconstrained == null
        ? limit.method().replace('-', ' ')
        : limit.method()
            + (unconstrained < limit.value() ? ", raised by the power constraint" : "");
  }

  private static String words(Regions regions, CrossSectionKind kind) {
    List<Regions.Slice> slices = regions.region95();
    double high =
        regions.isOpen() ? Double.POSITIVE_INFINITY : slices.get(slices.size() - 1).mass();
    Interval masses = new Interval(slices.get(0).mass(), high);
    double error = regions.mass() - masses.low();
    return "the best fit is "
        + Rounding.to(regions.mass(), error)
        + " GeV and "
        + Digits.of(regions.crossSection(), 3)
        + " "
        + kind.unit()
        + ". The 95% region has masses "
        + (masses.isOpen() ? "" : "of ")
        + Rounding.interval(masses, error, " GeV")
        + ".";
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>("limits", (results, rows) -> rows.addAll(curve(limits(results)))),
        Detectors.table("detector-limits", (each, rows) -> rows.addAll(curve(each.limits()))),
        OverlayRatios.TABLE,
        new ResultTable<>(
            "regions",
            (results, rows) -> regions(results).ifPresent(regions -> addRows(regions, rows))));
  }

  static void addRows(Regions regions, Rows rows) {
    rows.with("level", 68).addAll(regions.region68());
    rows.with("level", 95).addAll(regions.region95());
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    Limits limits = limits(results);
    Plot plot =
        ExclusionPlot.of(
                "Upper limit at " + Digits.of(100 * limits.confidence()) + "% confidence",
                "limits",
                results.crossSectionKind())
            .main(FigureKind.LIMIT, caption(results) + ModulationCurves.caption(results));
    ExclusionPlot.addExpected(
        plot,
        curve(limits).stream().filter(each -> each.limit().expected() != null).toList(),
        Limits.AtMass::mass,
        each -> requireNonNull(each.limit().expected()));
    Map<String, Results.DetectorResult> detectors = results.analysis().detectors();
    int colour = 0;
    for (String name : Detectors.drawn(detectors.size() > 1 ? detectors.keySet() : Set.of())) {
      plot.add(
          trace(name, curve(requireNonNull(detectors.get(name)).limits()))
              .colour(colour++ % Trace.BLACK));
    }
    plot.add(
        trace(detectors.size() > 1 ? "all detectors" : "observed", curve(limits))
            .colour(Trace.BLACK));
    ModulationCurves.addTo(plot, results);

    Section section =
        Section.of(
            "Limit",
            "Cross sections above a line are excluded, in the chosen halo. A line starts at the"
                + " lightest WIMP that its detector can see. The interaction is "
                + results.analysis().interaction()
                + ".",
            ExclusionPlot.finish(plot, results.overlays()),
            OverlayRatios.plot(results));
    return Stream.concat(
            regions(results).map(regions -> section(regions, results.crossSectionKind())).stream(),
            Stream.of(section)
                .filter(
                    each -> limits.crossSection().isKnown() || ModulationCurves.hasCurve(results)))
        .toList();
  }

  private static String caption(AnalyzeResults results) {
    Limits limits = limits(results);
    List<String> names = requireNonNullElse(limits.detectors(), List.of());
    List<Results.DetectorResult> detectors =
        names.stream()
            .map(name -> requireNonNull(results.analysis().detectors().get(name)))
            .toList();
    double kgDays =
        detectors.stream().mapToDouble(each -> Trace.number(each.exposureKgDays())).sum();
    List<Limit> curve = curve(limits).stream().map(Limits.AtMass::limit).toList();
    return "Upper limit at "
        + Digits.of(100 * limits.confidence())
        + "% confidence on the "
        + results.crossSectionKind().quantity()
        + (curve.isEmpty()
            ? ", from the modulation."
            : ", from "
                + (kgDays > 0 ? exposure(kgDays) + " of " : "")
                + listed(detectors.stream().map(Results.DetectorResult::target).distinct().toList())
                + (names.size() > 1 ? " in " + names.size() + " detectors" : "")
                + curve.stream()
                    .map(each -> methodInFull(each.method()))
                    .distinct()
                    .collect(Collectors.joining(" or ", ", by ", ".")))
        + (curve.stream()
                .anyMatch(
                    each -> each.unconstrained() != null && each.unconstrained() < each.value())
            ? " A power constraint keeps it from falling far below its median."
            : "")
        + (curve.stream().anyMatch(each -> each.expected() != null)
            ? " The black dashed line is the median limit of background alone, and the bands hold"
                + " its central 68% and 95%."
            : "");
  }

  /** In the unit that the field uses at that size. */
  private static String exposure(double kgDays) {
    double tonneYears = kgDays / (1000 * Cycle.ANNUAL.periodDays());
    return tonneYears < 0.1
        ? Digits.of(kgDays, 3) + " kg days"
        : Digits.of(tonneYears, 3) + " tonne years";
  }

  private static String listed(List<String> names) {
    int last = names.size() - 1;
    return last < 1
        ? String.join("", names)
        : String.join(", ", names.subList(0, last)) + " and " + names.get(last);
  }

  private static String methodInFull(String method) {
    return switch (method) {
      case Limit.OPTIMUM_INTERVAL -> "the optimum interval method";
      case Limit.PROFILE_LIKELIHOOD -> "the profile likelihood with CLs";
      case Limit.TWO_SIDED -> "the profile likelihood with two-sided intervals";
      default -> "counting events";
    };
  }

  static Trace<Limits.AtMass> trace(String name, List<Limits.AtMass> curve) {
    Trace<Limits.AtMass> line =
        Trace.line(name, curve, Limits.AtMass::mass, each -> each.limit().value());
    return curve.size() == 1 ? line.with(Trace.Style.MARKS) : line;
  }

  private static Section section(Regions regions, CrossSectionKind kind) {
    List<Regions.Slice> outer = regions.region95();
    Function<String, Axis> axis =
        outer.get(outer.size() - 1).mass() < NARROW * outer.get(0).mass()
            ? Axis::linear
            : Axis::log;
    Plot plot =
        new Plot(
                "Regions that fit the excess",
                "regions",
                axis.apply(Labels.MASS),
                axis.apply(kind.label()))
            .main(
                FigureKind.REGIONS,
                "The WIMP masses and the "
                    + kind.quantity()
                    + " that fit the excess, at 68% and 95% confidence.")
            .add(area("95%", regions.region95()).colour(5))
            .add(area("68%", regions.region68()).colour(0))
            .add(
                Trace.points("best fit", List.of(regions), Regions::mass, Regions::crossSection)
                    .colour(Trace.BLACK));
    return Section.of(
        "Mass and cross section", "For the assumed interaction, in the chosen halo.", plot);
  }

  static Trace<?> area(String name, List<Regions.Slice> slices) {
    return Trace.area(
        name, slices, Regions.Slice::mass, slice -> new Interval(slice.low(), slice.high()));
  }
}
