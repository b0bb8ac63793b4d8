package org.wimpscope.engine.simulate;

import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Background;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.detector.Runs;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SolarFlux;
import org.wimpscope.engine.physics.Times;

/** A detector's background components, in groups that change alike. There is always a group. */
final class Decays {
  /**
   * The half-life is in days.
   *
   * @param byRun the component if its runs change what is recorded of it; else null
   */
  private record Course(double halfLife, boolean isSolar, @Nullable Background byRun) {
    double at(LiveTime.Period slice, long start) {
      return isSolar
          ? SolarFlux.between(slice.start(), slice.end())
          : Math.pow(0.5, Times.days(slice.middle() - start) / halfLife);
    }
  }

  private final List<Course> ofComponent;
  private final List<Course> ofGroup;

  Decays(Response response) {
    ofComponent =
        response.backgrounds().stream()
            .map(
                each ->
                    new Course(
                        Double.isFinite(each.halfLife()) || each.isOfNeutrinos()
                            ? each.halfLife()
                            : response.backgroundHalfLife(),
                        each.isSolar(),
                        response.changesWithRuns() ? each : null))
            .toList();
    ofGroup =
        ofComponent.isEmpty()
            ? List.of(new Course(Double.POSITIVE_INFINITY, false, null))
            : ofComponent.stream().distinct().toList();
  }

  int groups() {
    return ofGroup.size();
  }

  boolean passesTrigger(int group) {
    Background component = ofGroup.get(group).byRun;
    return component != null && component.passesTrigger();
  }

  boolean holds(int group, int component) {
    return ofComponent.get(component).equals(ofGroup.get(group));
  }

  /** By group and cell: the sum of the components' events. */
  double[][] sum(IntFunction<double[]> events, int cells) {
    double[][] sums = new double[groups()][cells];
    for (int c = 0; c < ofComponent.size(); c++) {
      Vectors.addScaled(sums[ofGroup.indexOf(ofComponent.get(c))], 1, events.apply(c));
    }
    return sums;
  }

  /**
   * By group and slice: the rate for each kg over its mean, in all of some slices of live time with
   * their masses.
   */
  double[][] shares(List<LiveTime.Period> slices, double[] masses, Runs runs) {
    long start = slices.get(0).start();
    double[] exposures = Vectors.tabulate(masses.length, i -> masses[i] * slices.get(i).liveDays());
    return ofGroup.stream()
        .map(
            course -> {
              double[] left = slices.stream().mapToDouble(each -> course.at(each, start)).toArray();
              double unit = Vectors.sum(exposures) / Vectors.dot(left, exposures);
              return Vectors.tabulate(
                  left.length,
                  i ->
                      unit
                          * left[i]
                          * (course.byRun == null
                              ? 1
                              : runs.of(slices.get(i)).sizeOf(course.byRun)));
            })
        .toArray(double[][]::new);
  }
}
