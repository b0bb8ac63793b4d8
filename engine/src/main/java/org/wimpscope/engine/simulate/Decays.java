package org.wimpscope.engine.simulate;

import java.util.List;
import java.util.function.IntFunction;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;

/** A detector's background components, in groups of one half-life. There is always a group. */
final class Decays {
  /** In days, by component. */
  private final List<Double> ofComponent;

  private final List<Double> ofGroup;

  Decays(Response response) {
    ofComponent =
        response.backgrounds().stream()
            .map(
                each ->
                    Double.isFinite(each.halfLife())
                        ? each.halfLife()
                        : response.backgroundHalfLife())
            .toList();
    ofGroup =
        ofComponent.isEmpty()
            ? List.of(Double.POSITIVE_INFINITY)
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
        .map(
            halfLife ->
                slices.stream()
                    .mapToDouble(
                        each -> Math.pow(0.5, Times.days(each.middle() - start) / halfLife))
                    .toArray())
        .map(left -> Vectors.times(left, Vectors.sum(live) / Vectors.dot(left, live)))
        .toArray(double[][]::new);
  }
}
