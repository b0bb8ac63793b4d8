package org.wimpscope.engine.simulate;

import java.util.List;
import java.util.function.IntFunction;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.SolarFlux;
import org.wimpscope.engine.physics.Times;

/** A detector's background components, in groups that change alike. There is always a group. */
final class Decays {
  /** The half-life is in days. */
  private record Course(double halfLife, boolean isSolar) {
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
                        each.isSolar()))
            .toList();
    ofGroup =
        ofComponent.isEmpty()
            ? List.of(new Course(Double.POSITIVE_INFINITY, false))
            : ofComponent.stream().distinct().toList();
  }

  int groups() {
    return ofGroup.size();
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

  /** By group and slice: the rate over its mean in all of some slices of live time. */
  double[][] shares(List<LiveTime.Period> slices) {
    long start = slices.get(0).start();
    double[] live = slices.stream().mapToDouble(LiveTime.Period::liveDays).toArray();
    return ofGroup.stream()
        .map(course -> slices.stream().mapToDouble(each -> course.at(each, start)).toArray())
        .map(left -> Vectors.times(left, Vectors.sum(live) / Vectors.dot(left, live)))
        .toArray(double[][]::new);
  }
}
