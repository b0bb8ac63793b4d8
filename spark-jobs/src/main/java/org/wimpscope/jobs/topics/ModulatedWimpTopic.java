package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.wimpscope.engine.analysis.ModulatedWimp;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.limits.AmplitudeFit;
import org.wimpscope.engine.estimate.limits.Compatibility;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.math.Digits;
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
import org.wimpscope.jobs.study.FigureKind;

/** The WIMP that the amplitudes imply or exclude, and whether the spectra agree. */
final class ModulatedWimpTopic implements Topic<AnalyzeResults> {
  static final String ALL = "all detectors";
  private static final int MAX_SOLUTIONS = 3;

  /** What is expected is drawn only up to this multiple of the largest measurement. */
  private static final double HEADROOM = 2;

  private static Optional<ModulatedWimp.Joint> joint(AnalyzeResults results) {
    return results.analysis().modulation().optional().map(Results.JointModulation::wimp);
  }

  /** That of all detectors, and then each one's. */
  static Map<String, ModulatedWimp> fits(AnalyzeResults results) {
    Map<String, ModulatedWimp> fits = new LinkedHashMap<>();
    joint(results)
        .ifPresent(
            joint -> {
              fits.put(ALL, joint.all());
              requireNonNullElse(joint.eachDetector(), Map.<String, ModulatedWimp>of())
                  .forEach(fits::putIfAbsent);
            });
    return fits;
  }

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    List<Answer> answers = new ArrayList<>();
    Map<String, ModulatedWimp> fits = fits(results);
    boolean hasWimp = fits.values().stream().anyMatch(each -> each.regions().isKnown());
    boolean hasSpectra = requireNonNull(results.analysis().limits()).crossSection().isKnown();
    fits.forEach(
        (name, fit) -> {
          String of = name.equals(ALL) ? "" : ", " + name;
          // Beside a spectrum, the modulation speaks up only where it stands alone in a finding.
          boolean isShown = name.equals(ALL) || !hasSpectra;
          if (fit.regions().isKnown() && isShown) {
            answers.add(
                new Answer(
                    "WIMP of the modulation" + of,
                    words(
                            fit,
                            name.equals(ALL) ? fits.values() : List.of(fit),
                            results.crossSectionKind().unit())
                        + caveat(fit)));
          } else if (!hasSpectra && (name.equals(ALL) || hasWimp)) {
            fit.limits()
                .crossSection()
                .ifKnown(
                    curve ->
                        answers.add(
                            new Answer(
                                "Limit from the modulation" + of,
                                LimitTopic.words(
                                        curve,
                                        fit.limits().confidence(),
                                        results.crossSectionKind())
                                    + caveat(fit)
                                    + (fit.limits().caveat() == null
                                        ? ""
                                        : " It may be too strong: "
                                            + fit.limits().caveat()
                                            + "."))));
          }
        });
    joint(results).ifPresent(joint -> compatibility(results, joint).ifPresent(answers::add));
    return answers;
  }

  private static String caveat(ModulatedWimp fit) {
    return fit.caveat() == null ? "" : " Note that " + fit.caveat() + ".";
  }

  /** The fit counts as poor if any of some fits is. */
  private static String words(ModulatedWimp fit, Collection<ModulatedWimp> parts, String unit) {
    AmplitudeFit.Islands islands = fit.regions().get();
    String lead =
        "if it is real, a WIMP in the chosen halo fits better than none, "
            + Rounding.pValue(fit.wimpPValue().get())
            + " over all masses. ";
    if (fit.solutions() instanceof Outcome.Unavailable<?> none) {
      return lead
          + "No mass follows, since "
          + none.reason()
          + "; the least cross section is "
          + Digits.of(islands.regions().crossSection(), 2)
          + " "
          + unit
          + ".";
    }
    List<AmplitudeFit.Solution> solutions = fit.solutions().get();
    return lead
        + solutions.stream()
            .limit(MAX_SOLUTIONS)
            .map(each -> words(each, unit))
            .collect(Collectors.joining("; or ", "It has ", "."))
        + (parts.stream().anyMatch(ModulatedWimp::isPoor)
            ? " Even the best fit is poor"
                + (fit.isPoor() ? "" : " in one detector")
                + " (p < 0.001), so no such WIMP describes the amplitudes, and the regions should"
                + " not be trusted."
            : " The 95% region has masses "
                + islands.parts95().stream()
                    .map(ModulatedWimpTopic::words)
                    .collect(Collectors.joining(" and "))
                + ".");
  }

  private static String words(Interval masses) {
    return masses.high() < MassEstimate.HEAVIEST
        ? "from " + Digits.of(masses.low(), 3) + " to " + Digits.of(masses.high(), 3) + " GeV"
        : "above " + Digits.of(masses.low(), 3) + " GeV";
  }

  private static String words(AmplitudeFit.Solution solution, String unit) {
    return Digits.of(solution.mass(), 3)
        + " GeV and "
        + Digits.of(solution.crossSection(), 3)
        + " "
        + unit
        + ", with χ² = "
        + Rounding.to(solution.test().chi2(), 1)
        + " for "
        + solution.test().degreesOfFreedom();
  }

  /** Agreement is worth a line only if either side shows something. */
  private static Optional<Answer> compatibility(AnalyzeResults results, ModulatedWimp.Joint joint) {
    boolean isTelling =
        VerdictTopic.isExcess(results)
            || joint.all().regions().isKnown()
            || requireNonNull(results.analysis().modulation().get().claim()).state()
                != ModulationClaim.State.NOT_SEEN;
    List<String> words = new ArrayList<>();
    joint
        .compatibility()
        .optional()
        .filter(test -> isTelling || !test.holds())
        .ifPresent(
            test ->
                words.add(
                    (test.holds() ? "compatible" : "incompatible")
                        + " in the chosen halo, "
                        + Rounding.pValue(test.pValue())
                        + ": "
                        + test.reason()
                        + "."));
    boolean isSettled = joint.compatibility().optional().filter(Compatibility::holds).isPresent();
    joint
        .compatibilityInAnyHalo()
        .optional()
        .filter(test -> !isSettled && (isTelling || !words.isEmpty()))
        .ifPresent(
            test ->
                words.add(
                    (words.isEmpty() ? "without" : "Without")
                        + " a halo model, "
                        + test.reason()
                        + "."));
    return Optional.of(new Answer("Modulation and spectra", String.join(" ", words)))
        .filter(each -> !words.isEmpty());
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        new ResultTable<>(
            "amplitudes",
            (results, rows) ->
                joint(results)
                    .ifPresent(
                        joint ->
                            joint
                                .amplitudes()
                                .forEach(
                                    (name, ranges) -> rows.with("detector", name).addAll(ranges)))),
        table("modulation-solutions", (fit, rows) -> fit.solutions().ifKnown(rows::addAll)),
        table(
            "modulation-regions",
            (fit, rows) ->
                fit.regions().ifKnown(islands -> LimitTopic.addRows(islands.regions(), rows))),
        table(
            "modulation-limits", (fit, rows) -> fit.limits().crossSection().ifKnown(rows::addAll)));
  }

  private static ResultTable<AnalyzeResults> table(
      String name, BiConsumer<ModulatedWimp, Rows> fill) {
    return new ResultTable<>(
        name,
        (results, rows) ->
            fits(results).forEach((key, fit) -> fill.accept(fit, rows.with("of", key))));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    Map<String, List<ModulatedWimp.Range>> all =
        joint(results).map(ModulatedWimp.Joint::amplitudes).orElse(Map.of());
    return all.entrySet().stream()
        .map(
            each ->
                Section.of(
                        "Amplitudes and WIMPs",
                        "The amplitudes are at the expected phase, and need no model of the"
                            + " background. What lies far above them is not drawn.",
                        plot(results, each.getKey(), each.getValue()))
                    .mainIf(ModulationTopic.matters(results))
                    .forChoice(each.getKey()))
        .toList();
  }

  private static Plot plot(AnalyzeResults results, String name, List<ModulatedWimp.Range> ranges) {
    String observable = Labels.observable(requireNonNull(results.analysis().detectors().get(name)));
    ToDoubleFunction<ModulatedWimp.Range> middle = range -> (range.low() + range.high()) / 2;
    Plot plot =
        new Plot(
                "Measured and expected amplitudes",
                "amplitudes",
                Labels.recorded(observable),
                Axis.linear("amplitude (counts/day/kg" + (observable == null ? "/keV)" : ")")))
            .main(
                FigureKind.AMPLITUDES,
                "The amplitude of the modulation at its expected phase, beside those that WIMPs"
                    + " would give.")
            .levels(0)
            .add(
                Trace.points("measured", ranges, middle, ModulatedWimp.Range::amplitude)
                    .error(ModulatedWimp.Range::error)
                    .span(ModulatedWimp.Range::low, ModulatedWimp.Range::high)
                    .colour(Trace.BLACK));
    double top =
        HEADROOM
            * ranges.stream()
                .mapToDouble(range -> Math.abs(range.amplitude()) + range.error())
                .max()
                .orElse(0);
    String spectra =
        joint(results)
            .flatMap(joint -> joint.compatibility().optional())
            .map(
                test ->
                    (VerdictTopic.isExcess(results)
                            ? "the spectra's WIMP of "
                            : "at the spectra's limit, ")
                        + Digits.of(test.mass(), 3)
                        + " GeV")
            .orElse("");
    List<Map.Entry<String, Function<ModulatedWimp.Range, Double>>> lines =
        List.of(
            Map.entry("best fit", range -> Trace.number(range.fitted())),
            Map.entry(spectra, range -> Trace.number(range.fromSpectra())),
            Map.entry("the most of any halo", range -> Trace.number(range.anyHalo())));
    for (int i = 0; i < lines.size(); i++) {
      Function<ModulatedWimp.Range, Double> value = lines.get(i).getValue();
      List<ModulatedWimp.Range> drawn =
          ranges.stream().filter(range -> Math.abs(value.apply(range)) < top).toList();
      Trace<ModulatedWimp.Range> line =
          Trace.line(lines.get(i).getKey(), drawn, middle, value::apply).colour(i).dash(i);
      plot.add(drawn.size() == 1 ? line.with(Trace.Style.MARKS) : line);
    }
    return plot;
  }
}
