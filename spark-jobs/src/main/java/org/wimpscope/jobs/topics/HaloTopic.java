package org.wimpscope.jobs.topics;

import java.util.List;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.predict.HaloDescription;
import org.wimpscope.engine.predict.ProfileDescription;
import org.wimpscope.jobs.report.Answer;
import org.wimpscope.jobs.report.Plot;
import org.wimpscope.jobs.report.Plot.Axis;
import org.wimpscope.jobs.report.ResultTable;
import org.wimpscope.jobs.report.Section;
import org.wimpscope.jobs.report.Topic;
import org.wimpscope.jobs.report.Trace;
import org.wimpscope.jobs.results.PredictResults;

/** The truth's speeds and density profile. */
final class HaloTopic implements Topic<PredictResults> {
  private static List<ProfileDescription.Point> curve(PredictResults results) {
    return results.profile() == null ? List.of() : results.profile().curve();
  }

  @Override
  public List<Answer> answers(PredictResults results) {
    return results.profile() == null
        ? List.of()
        : List.of(
            new Answer(
                "Profile",
                "core or scale radius " + Digits.of(results.profile().scaleRadius(), 4) + " kpc."));
  }

  @Override
  public List<ResultTable<PredictResults>> tables() {
    return List.of(
        new ResultTable<>("halo", (results, rows) -> rows.addAll(results.halo().velocity())),
        new ResultTable<>("profile", (results, rows) -> rows.addAll(curve(results))));
  }

  @Override
  public List<Section> sections(PredictResults results) {
    Axis radius = Axis.linear("radius (kpc)");
    return List.of(
        Section.of(
            "Halo",
            "",
            new Plot("Speed distribution", "halo", Labels.SPEED, Labels.F1)
                .add(
                    Trace.line(
                        "f₁",
                        results.halo().velocity(),
                        HaloDescription.Point::speed,
                        point -> Labels.MILLI * point.value())),
            new Plot("Density", "profile", radius, Axis.log("density (GeV/cm³)"))
                .add(
                    Trace.line(
                        "density",
                        curve(results),
                        ProfileDescription.Point::radius,
                        ProfileDescription.Point::density)),
            new Plot("Rotation curve of the halo alone", "profile", radius, Labels.SPEED)
                .add(
                    Trace.line(
                        "speed",
                        curve(results),
                        ProfileDescription.Point::radius,
                        ProfileDescription.Point::rotationSpeed))));
  }
}
