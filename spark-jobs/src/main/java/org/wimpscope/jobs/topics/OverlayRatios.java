package org.wimpscope.jobs.topics;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** The limit over each curve that the study overlays. */
final class OverlayRatios {
  static final ResultTable<AnalyzeResults> TABLE =
      new ResultTable<>(
          "overlay-ratios",
          (results, rows) ->
              results
                  .overlayRatios()
                  .forEach((name, own) -> rows.with("overlay", name).addAll(own)));

  private OverlayRatios() {}

  static List<Answer> answers(AnalyzeResults results) {
    return Answer.ofEach(
        "overlays",
        results.overlayRatios(),
        (name, own) -> List.of(new Answer("Against " + name, words(own))));
  }

  private static String words(List<AnalyzeResults.OverlayRatio> ratios) {
    if (ratios.isEmpty()) {
      return "no ratio, since that curve is closed, or reaches no mass of the limit.";
    }
    DoubleSummaryStatistics all =
        ratios.stream().mapToDouble(AnalyzeResults.OverlayRatio::ratio).summaryStatistics();
    String first = Digits.of(ratios.get(0).mass());
    return "the limit is "
        + Digits.of(all.getMin(), 3)
        + (ratios.size() == 1
            ? " times that curve at " + first
            : " to "
                + Digits.of(all.getMax(), 3)
                + " times that curve, from "
                + first
                + " to "
                + Digits.of(ratios.get(ratios.size() - 1).mass()))
        + " GeV.";
  }

  static Plot plot(AnalyzeResults results) {
    boolean isNear =
        results.overlayRatios().values().stream()
            .flatMap(List::stream)
            .allMatch(each -> each.ratio() > 0.2 && each.ratio() < 5);
    String label = "limit / overlay";
    Plot plot =
        new Plot(
                "Ratio to each overlay",
                TABLE.name(),
                Axis.log(Labels.MASS),
                isNear ? Axis.linear(label) : Axis.log(label))
            .levels(1);
    results
        .overlayRatios()
        .forEach(
            (name, own) ->
                plot.add(
                    Trace.line(
                            name,
                            own,
                            AnalyzeResults.OverlayRatio::mass,
                            AnalyzeResults.OverlayRatio::ratio)
                        .with(Trace.Style.MARKS)));
    return plot;
  }
}
