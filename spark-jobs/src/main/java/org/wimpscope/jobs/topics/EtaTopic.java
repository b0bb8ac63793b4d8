package org.wimpscope.jobs.topics;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Limits;
import org.wimpscope.engine.analysis.Results;
import org.wimpscope.engine.estimate.Velocity;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Figure;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Rows;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;
import org.wimpscope.jobs.study.FigureKind;

/** η̃(v) in absolute units: what each detector measures, against what each allows in any halo. */
final class EtaTopic implements Topic<AnalyzeResults> {
  private static final double HEADROOM = 100;

  private static List<Limits.Eta> bounds(@Nullable Limits limits) {
    return Detectors.orNone(requireNonNull(limits).eta());
  }

  @Override
  public List<ResultTable<AnalyzeResults>> tables() {
    BiConsumer<@Nullable Limits, Rows> fill =
        (limits, rows) ->
            bounds(limits).forEach(each -> rows.with("mass", each.mass()).addAll(each.points()));
    return List.of(
        new ResultTable<>(
            "eta-limits", (results, rows) -> fill.accept(results.analysis().limits(), rows)),
        Detectors.table("detector-eta-limits", (each, rows) -> fill.accept(each.limits(), rows)));
  }

  @Override
  public List<Section> sections(AnalyzeResults results) {
    return List.of(
        Section.of(
            "The halo in absolute units",
            "η̃ = c² ρ σ η(v) / m never rises with the speed, and is the same for all targets at"
                + " the true mass. The lines are upper bounds for every halo. Points take the"
                + " events above the stated background for WIMPs; one above another detector's line"
                + " contradicts that detector. A line starts at the least speed that its detector"
                + " can see.",
            bounds(results.analysis().limits()).stream()
                .map(each -> plot(results, each))
                .toArray(Figure[]::new)));
  }

  private static Plot plot(AnalyzeResults results, Limits.Eta combined) {
    double mass = combined.mass();
    Plot plot =
        new Plot(
                "η̃ for a WIMP of " + Digits.of(mass, 3) + " GeV",
                "detector-eta-limits",
                Axis.linear("least speed (km/s)"),
                axis(results, mass))
            .main(
                FigureKind.ETA,
                Digits.of(mass, 3) + "GeV",
                "Upper bounds at "
                    + Digits.of(100 * requireNonNull(results.analysis().limits()).confidence())
                    + "% confidence on η̃ = c² ρ σ η(v) / m, for a WIMP of "
                    + Digits.of(mass, 3)
                    + " GeV."
                    + (combined.isMeasured()
                        ? " The points take the events above the stated background for WIMPs."
                        : ""));
    Map<String, Results.DetectorResult> detectors = results.analysis().detectors();
    int colour = 0;
    for (String name : Detectors.drawn(detectors.keySet())) {
      Results.DetectorResult detector = requireNonNull(detectors.get(name));
      for (Limits.Eta own : bounds(detector.limits())) {
        if (own.mass() == mass) {
          plot.add(bound("bound, " + name, own).colour(colour));
        }
      }
      if (combined.isMeasured()) {
        List<Velocity.Point> points =
            Detectors.orNone(detector.speeds().eta().map(Velocity::points));
        plot.add(
            Trace.points(name, points, Velocity.Point::speed, Velocity.Point::value)
                .error(Velocity.Point::error)
                .colour(colour));
      }
      colour++;
    }
    return detectors.size() > colour
        ? plot.add(bound("bound, all detectors", combined).colour(Trace.BLACK))
        : plot;
  }

  /**
   * Near its threshold a bound rises without end, so the axis stops above the weakest one's lowest
   * point.
   */
  private static Axis axis(AnalyzeResults results, double mass) {
    double weakest =
        results.analysis().detectors().values().stream()
            .limit(Trace.BLACK)
            .flatMap(detector -> bounds(detector.limits()).stream())
            .filter(own -> own.mass() == mass)
            .flatMapToDouble(
                own ->
                    own.points().stream().mapToDouble(each -> each.limit().value()).min().stream())
            .max()
            .orElse(Double.NaN);
    return Axis.log("halo integral η̃ (1/day)")
        .between(Double.NEGATIVE_INFINITY, HEADROOM * weakest);
  }

  private static Trace<Limits.AtSpeed> bound(String name, Limits.Eta bounds) {
    return Trace.line(name, bounds.points(), Limits.AtSpeed::speed, each -> each.limit().value());
  }
}
