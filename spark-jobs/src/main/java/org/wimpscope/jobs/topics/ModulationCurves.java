package org.wimpscope.jobs.topics;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.wimpscope.engine.analysis.ModulatedWimp;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.limits.AmplitudeFit;
import org.wimpscope.engine.estimate.limits.Regions;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.AnalyzeResults;

/** What the amplitudes add to an exclusion plot: their regions, or else their limits. */
final class ModulationCurves {
  private ModulationCurves() {}

  /** True if {@link #addTo} has anything to draw. */
  static boolean hasCurve(AnalyzeResults results) {
    return drawn(results).values().stream()
        .anyMatch(fit -> fit.regions().isKnown() || fit.limits().crossSection().isKnown());
  }

  /** What a caption must say of all that {@link #addTo} draws. */
  static String caption(AnalyzeResults results) {
    Collection<ModulatedWimp> fits = drawn(results).values();
    return (fits.stream()
                .anyMatch(fit -> !fit.regions().isKnown() && fit.limits().crossSection().isKnown())
            ? " A coloured dashed line is a limit from the amplitudes of the modulation alone."
            : "")
        + (fits.stream().anyMatch(fit -> fit.regions().isKnown())
            ? " The blue regions fit a modulation, if it is real, at 68% and 95% confidence."
            : "");
  }

  /** Each detector's if they differ in what they find, and else the one of all. */
  private static Map<String, ModulatedWimp> drawn(AnalyzeResults results) {
    Map<String, ModulatedWimp> fits = ModulatedWimpTopic.fits(results);
    boolean differ =
        fits.values().stream().map(each -> each.regions().isKnown()).distinct().count() > 1;
    fits.keySet().removeIf(name -> name.equals(ModulatedWimpTopic.ALL) == differ);
    return fits;
  }

  /** Draws the regions on an exclusion plot, or else the limits. */
  static void addTo(Plot plot, AnalyzeResults results) {
    int colour = 1;
    for (Map.Entry<String, ModulatedWimp> each : drawn(results).entrySet()) {
      String name =
          "modulation" + (each.getKey().equals(ModulatedWimpTopic.ALL) ? "" : ", " + each.getKey());
      ModulatedWimp fit = each.getValue();
      if (fit.regions().isKnown()) {
        AmplitudeFit.Islands islands = fit.regions().get();
        addParts(plot, name + ", 95%", islands.regions().region95(), islands.parts95(), 5);
        addParts(plot, name + ", 68%", islands.regions().region68(), islands.parts68(), 0);
      } else {
        plot.add(
            LimitTopic.trace(name, Detectors.orNone(fit.limits().crossSection()))
                .colour(colour++ % Trace.BLACK)
                .dash(1));
      }
    }
  }

  private static void addParts(
      Plot plot, String name, List<Regions.Slice> slices, List<Interval> parts, int colour) {
    for (Interval part : parts) {
      plot.add(
          LimitTopic.area(
                  name, slices.stream().filter(slice -> part.contains(slice.mass())).toList())
              .colour(colour));
    }
  }
}
