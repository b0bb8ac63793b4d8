package org.wimpscope.jobs.topics;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.wimpscope.engine.estimate.limits.Limit;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.study.CrossSectionKind;
import org.wimpscope.jobs.study.Overlay;

/** Parts of the plots of cross section against mass. */
final class ExclusionPlot {
  private static final int GREEN = 2;
  private static final int YELLOW = 4;

  /** A limit rises without end towards its lightest WIMP. So many decades of that are shown. */
  private static final int RISE = 4;

  private ExclusionPlot() {}

  /** {@link #finish} completes it. */
  static Plot of(String title, String csv, CrossSectionKind kind) {
    return new Plot(title, csv, Axis.log(Labels.MASS), Labels.crossSection(kind));
  }

  /** Without any background the bands have no width, and are not drawn. */
  static <T> boolean hasBands(List<T> rows, Function<T, Limit.Expected> expected) {
    return rows.stream().anyMatch(row -> expected.apply(row).band95().width() > 0);
  }

  /** The median limit of background alone, and its bands in the field's colours. */
  static <T> void addExpected(
      Plot plot, List<T> rows, ToDoubleFunction<T> mass, Function<T, Limit.Expected> expected) {
    if (hasBands(rows, expected)) {
      plot.add(
              Trace.area("expected, 95%", rows, mass, row -> expected.apply(row).band95())
                  .colour(YELLOW))
          .add(
              Trace.area("expected, 68%", rows, mass, row -> expected.apply(row).band68())
                  .colour(GREEN));
    }
    plot.add(
        Trace.line("expected", rows, mass, row -> expected.apply(row).median())
            .colour(Trace.BLACK)
            .dash(1));
  }

  /** Adds others' curves, as far as they lie among the masses of the study's own. */
  static Plot finish(Plot plot, Map<String, Overlay> overlays) {
    plot.holdX();
    int colour = Trace.BLACK - 1;
    for (Map.Entry<String, Overlay> each : overlays.entrySet()) {
      plot.add(
          Trace.line(each.getKey(), each.getValue().masses(), each.getValue().crossSections())
              .colour(Math.floorMod(colour, Trace.BLACK))
              .dash(2));
      colour -= colour % 2 == 0 ? 1 : 2;
    }
    return plot.showLowest(RISE);
  }
}
