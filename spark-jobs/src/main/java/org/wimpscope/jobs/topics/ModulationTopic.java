package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.ModulatedWimp;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.Measurement;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.modulation.CycleFit;
import org.wimpscope.engine.estimate.modulation.CycleFit.CurvePoint;
import org.wimpscope.engine.estimate.modulation.Margins;
import org.wimpscope.engine.estimate.modulation.ModulatedShare;
import org.wimpscope.engine.estimate.modulation.ModulationClaim;
import org.wimpscope.engine.estimate.modulation.PeriodScan;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Figure;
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
import org.wimpscope.jobs.study.FigureKind;

/** The modulation: of each detector, and of all together. */
final class ModulationTopic implements Topic<AnalyzeResults> {
  private static final double HOURS = 24;
  private static final String AT_PHASE = " At the expected phase it is ";

  @Override
  public List<Answer> answers(AnalyzeResults results) {
    return List.of(
        Answer.of("Modulation", results.analysis().modulation(), ModulationTopic::words));
  }

  /** One statement of the two tests. That of a WIMP leads only where it finds more. */
  private static String words(Results.JointModulation joint) {
    ModulatedWimp.Joint wimp = requireNonNull(joint.wimp());
    ModulationClaim.State ofRate = requireNonNull(joint.claim()).state();
    if (ofRate != ModulationClaim.State.SEEN && wimp.wimpState() == ModulationClaim.State.SEEN) {
      return "seen in the amplitudes that a WIMP gives, "
          + Rounding.pValue(wimp.all().wimpPValue().get())
          + " over all masses."
          + margins(wimp)
          + " In the whole rate alone it is "
          + ofRate(joint);
    }
    if (ofRate == ModulationClaim.State.NOT_SEEN
        && wimp.wimpState() == ModulationClaim.State.UNRELIABLE
        && wimp.all().wimpPValue().isKnown()) {
      return "unreliable, since "
          + wimp.wimpReason()
          + ". In the whole rate alone it is "
          + ofRate(joint);
    }
    return ofRate(joint) + (ofRate == ModulationClaim.State.SEEN ? margins(wimp) : "");
  }

  /** The swings of the detector that fit the amplitudes too. */
  private static String margins(ModulatedWimp.Joint wimp) {
    List<String> fitting = new ArrayList<>();
    BiConsumer<Outcome<Margins.Swing>, DoubleFunction<String>> add =
        (swing, words) ->
            swing
                .optional()
                .filter(
                    each ->
                        !ChiSquared.isImplausible(each.goodnessOfFit())
                            && Math.abs(each.value()) > 2 * each.error())
                .ifPresent(each -> fitting.add(words.apply(Math.abs(each.value()))));
    requireNonNull(wimp.margins())
        .ifKnown(
            margins -> {
              add.accept(margins.gain(), share -> Digits.of(100 * share, 2) + "% in the gain");
              add.accept(margins.threshold(), kev -> Digits.of(kev, 2) + " keV in the threshold");
              add.accept(
                  margins.rate(), share -> Digits.of(100 * share, 2) + "% in the live fraction");
            });
    return fitting.isEmpty()
        ? ""
        : " A seasonal swing of " + String.join(", or of ", fitting) + " would fit too.";
  }

  private static String ofRate(Results.JointModulation joint) {
    ModulationClaim claim = requireNonNull(joint.claim());
    String p =
        Rounding.pValue(joint.pValue())
            + (joint.peakDelay() == null ? " for amplitudes of 0." : " for any phase.");
    return switch (claim.state()) {
          case NOT_SEEN -> "not significant, " + p;
          case SEEN ->
              (Math.max(joint.pValue(), requireNonNull(claim.flexiblePValue())) < Tails.twoSided(5)
                      ? "clearly seen, "
                      : "seen, as evidence, ")
                  + p;
          case UNRELIABLE -> "unreliable, since " + claim.reason() + ". Taken at face value, " + p;
        }
        + (joint.fraction().isKnown()
            ? phrase(
                AT_PHASE,
                joint.fraction(),
                " of the rate" + phrase(", or ", joint.amplitude(), " counts/day/kg/keV") + ".")
            : phrase(AT_PHASE, joint.amplitude(), " counts/day/kg/keV."))
        + (claim.state() == ModulationClaim.State.SEEN ? peak(joint) : "");
  }

  private static String peak(Results.JointModulation joint) {
    return new Cycle(requireNonNull(joint.periodDays()), 0).isShort()
        ? phrase(
            " It peaks ",
            requireNonNull(joint.peakDelay()).map(days -> days.times(HOURS)),
            " hours after modulation.peak.")
        : phrase(" It peaks on day ", joint.peakDay(), ".");
  }

  private static String phrase(String before, Outcome<Measurement> estimate, String after) {
    return estimate.optional().map(each -> before + Rounding.withError(each) + after).orElse("");
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    return List.of(
        Detectors.list("rate", each -> each.modulation().map(Results.Modulation::rate)),
        Detectors.list("rate-curve", each -> each.modulation().map(Results.Modulation::curve)),
        Detectors.list("rate-by-phase", each -> each.modulation().map(ModulationTopic::byPhase)),
        Detectors.list(
            "dead-periods", each -> each.modulation().map(Results.Modulation::deadPeriods)),
        Detectors.list("modulation-bins", each -> each.modulation().map(Results.Modulation::bins)),
        Detectors.list("eta", each -> each.modulation().flatMap(Results.Modulation::eta)),
        Detectors.table("modulation", (each, rows) -> overview(each.modulation(), rows)),
        Detectors.table(
            "period-scan",
            (each, rows) -> scan(each.modulation().flatMap(Results.Modulation::periodScan), rows)),
        new ResultTable<>("modulation-groups", (results, rows) -> rows.addAll(groups(results))),
        new ResultTable<>(
            "joint-period-scan",
            (results, rows) ->
                scan(
                    results.analysis().modulation().flatMap(Results.JointModulation::periodScan),
                    rows)));
  }

  private static List<CycleFit.PhasePoint> byPhase(Results.Modulation fit) {
    return requireNonNullElse(fit.byPhase(), List.of());
  }

  private static List<Results.ModulationGroup> groups(AnalyzeResults results) {
    return Detectors.orNone(results.analysis().modulation().map(Results.JointModulation::groups));
  }

  private static void overview(Outcome<Results.Modulation> outcome, Rows rows) {
    if (!outcome.isKnown()) {
      rows.add(outcome);
      return;
    }
    Results.Modulation fit = outcome.get();
    rows.with("fraction", fit.fraction())
        .with("amplitude", fit.amplitude())
        .with("p_value", fit.pValue())
        .with("peak_day", fit.peakDay())
        .with("trend_degree", fit.trendDegree())
        .with("period_scan", fit.periodScan())
        .add();
  }

  private static void scan(Outcome<PeriodScan> outcome, Rows rows) {
    outcome.ifKnown(
        scan -> {
          for (int i = 0; i < scan.chi2().length; i++) {
            rows.with("period_days", scan.periodsDays()[i]).with("chi2", scan.chi2()[i]).add();
          }
        });
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    Map<String, Results.DetectorResult> detectors = results.analysis().detectors();
    List<Section> sections =
        new ArrayList<>(
            Detectors.sections(
                detectors,
                each ->
                    Section.of(
                            "Modulation",
                            "Rates are per live time, and the fit allows for a slow trend. The"
                                + " lines in the period scan mark how high a peak must be, at any"
                                + " period, to be that significant.",
                            each.modulation()
                                .optional()
                                .map(
                                    fit ->
                                        figures(fit, each.events() == 0, Labels.observable(each)))
                                .orElse(new Figure[0]))
                        .mainIf(matters(results))
                        .explaining("No fit", each.modulation())));
    Map<String, Results.Modulation> fits = new LinkedHashMap<>();
    detectors.forEach((name, each) -> each.modulation().ifKnown(fit -> fits.put(name, fit)));
    String unit = detectors.values().stream().allMatch(each -> each.grid() == null) ? " (keV)" : "";
    Outcome<PeriodScan> joint =
        fits.size() > 1
            ? results.analysis().modulation().flatMap(Results.JointModulation::periodScan)
            : Outcome.unavailable("it is the one detector's");
    sections.add(
        Section.of(
            "Modulation of all detectors",
            "",
            new Listing<>("At the expected phase", "modulation", fits.entrySet())
                .column("detector", Map.Entry::getKey)
                .column("share of the rate", row -> row.getValue().fraction())
                .column(
                    "counts/day/kg/keV", row -> row.getValue().amplitude().optional().orElse(null))
                .column("p, any phase", row -> row.getValue().pValue())
                .column("degree of trend", row -> row.getValue().trendDegree())
                .wide(),
            new Listing<>(
                    "Detectors of one target and range together",
                    "modulation-groups",
                    groups(results).size() < fits.size()
                        ? groups(results)
                        : List.<Results.ModulationGroup>of())
                .column("target", Results.ModulationGroup::target)
                .column("from" + unit, Results.ModulationGroup::low)
                .column("to" + unit, Results.ModulationGroup::high)
                .column("counts/day/kg/keV", row -> row.amplitude().optional().orElse(null))
                .column("p, any phase", Results.ModulationGroup::pValue),
            scanPlot(joint, "joint-period-scan")));
    return sections;
  }

  /** True if a modulation is significant, or if there is no limit from spectra to lead with. */
  static boolean matters(AnalyzeResults results) {
    return !requireNonNull(results.analysis().limits()).crossSection().isKnown()
        || results
            .analysis()
            .modulation()
            .optional()
            .filter(fit -> fit.pValue() < ModulationClaim.SIGNIFICANT)
            .isPresent();
  }

  /** Only a table of rates gives a fit without any events. */
  private static Figure[] figures(
      Results.Modulation fit, boolean isPerKg, @Nullable String observable) {
    ToDoubleFunction<CycleFit.RatePoint> middle = point -> (point.start() + point.end()) / 2;
    boolean perKg = fit.bins().stream().anyMatch(bin -> bin.amplitude().isKnown());
    Axis rate = Axis.linear(isPerKg ? "rate (counts/day/kg/keV)" : "rate (events per live day)");
    ToDoubleFunction<CycleFit.PhasePoint> hours = point -> HOURS * point.phase();
    return new Figure[] {
      new Plot(
              "Rate against time"
                  + (fit.deadPeriods().isEmpty() ? "" : "; dead periods are shaded"),
              "rate",
              Axis.date(),
              rate)
          .wide()
          .main(
              FigureKind.RATE,
              "The rate of events against time, with its fitted trend and cycle. It allows for the"
                  + " live time.")
          .bands(fit.deadPeriods())
          .add(
              Trace.points("measured", fit.rate(), middle, CycleFit.RatePoint::rate)
                  .error(CycleFit.RatePoint::error)
                  .colour(Trace.BLACK))
          .add(
              (fit.curve().isEmpty()
                      ? Trace.line("trend", fit.rate(), middle, CycleFit.RatePoint::trend)
                      : Trace.line("trend", fit.curve(), CurvePoint::day, CurvePoint::trend))
                  .colour(1)
                  .dash(1))
          .add(
              Trace.line("trend and cycle", fit.curve(), CurvePoint::day, CurvePoint::fit)
                  .colour(0)),
      new Plot(
              "Rate against phase",
              "rate-by-phase",
              Axis.linear("hours after the expected peak"),
              rate)
          .add(
              Trace.points("measured", byPhase(fit), hours, CycleFit.PhasePoint::rate)
                  .error(CycleFit.PhasePoint::error)
                  .colour(Trace.BLACK))
          .add(
              Trace.line("trend and cycle", byPhase(fit), hours, CycleFit.PhasePoint::fit)
                  .colour(0)),
      new Plot(
              "Amplitude against " + requireNonNullElse(observable, "energy"),
              "modulation-bins",
              Labels.recorded(observable),
              Axis.linear(
                  perKg ? "amplitude (counts/day/kg/keV)" : "amplitude (share of the rate)"))
          .levels(0)
          .add(
              Trace.measured(
                      "amplitude",
                      fit.bins(),
                      bin -> (bin.low() + bin.high()) / 2,
                      bin -> perKg ? bin.amplitude() : bin.fraction())
                  .span(Results.BinModulation::low, Results.BinModulation::high)),
      new Plot(
              "Modulation of the speed distribution",
              "eta",
              Labels.ENERGY,
              Axis.linear("modulated share of f₁"))
          .levels(0)
          .add(
              Trace.measured(
                      "ηₙ",
                      Detectors.orNone(fit.eta()),
                      ModulatedShare::energy,
                      ModulatedShare::estimate)
                  .span(ModulatedShare::low, ModulatedShare::high)),
      scanPlot(fit.periodScan(), "period-scan")
    };
  }

  private static Plot scanPlot(Outcome<PeriodScan> outcome, String csv) {
    String best =
        outcome
            .optional()
            .map(
                scan ->
                    ": best at "
                        + Digits.of(scan.bestPeriodDays(), 3)
                        + " days, p = "
                        + Digits.of(scan.pValue(), 2)
                        + " over all periods")
            .orElse("");
    Plot plot =
        new Plot(
            "Period scan" + best,
            csv,
            Axis.log("period (days)"),
            Axis.linear("χ² gained by a cycle"));
    outcome.ifKnown(
        scan -> {
          plot.add(Trace.line("χ²", scan.periodsDays(), scan.chi2()));
          double[] levels = requireNonNull(scan.levels());
          for (int i = 0; i < levels.length; i++) {
            plot.markY(PeriodScan.SIGMAS.get(i) + " σ", levels[i]);
          }
        });
    plot.markX("one year", Cycle.ANNUAL.periodDays());
    return plot;
  }
}
