package org.wimpscope.engine.model;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Times;

/**
 * What a decay of unknown half-life makes of a steady background with as many events: a factor in
 * each step of time, for all its bins of energy. The half-life is a quarter of the data's span,
 * times exp(2.5 t) for a unit Gaussian t. Data that show the decay outweigh that constraint, and
 * without it a fit could not end where the background is absent.
 */
record FreeDecay(
    Parameter parameter, List<Stretch> stretches, long origin, double spanDays, int steps, int bins)
    implements Template, Serializable {
  private static final double LOG_ERROR = 2.5;
  private static final double STEP = 1e-5;

  /** The events that the steady background has in a part of one step. */
  record Stretch(int step, LiveTime.Period period, double events) implements Serializable {}

  static FreeDecay of(String name, List<Stretch> all, int steps, int bins) {
    long origin = all.stream().mapToLong(each -> each.period.start()).min().orElseThrow();
    long end = all.stream().mapToLong(each -> each.period.end()).max().orElseThrow();
    return new FreeDecay(
        Parameter.unitGaussian(name, -2, 3), all, origin, Times.days(end - origin), steps, bins);
  }

  /** In days. */
  double halfLife(double value) {
    return spanDays / 4 * Math.exp(LOG_ERROR * value);
  }

  @Override
  public List<Parameter> parameters() {
    return List.of(parameter);
  }

  private double[] factors(double value) {
    double[] steady = new double[steps];
    double[] decayed = new double[steps];
    double halfLife = halfLife(value);
    for (Stretch each : stretches) {
      steady[each.step] += each.events;
      decayed[each.step] += each.events * each.period.meanDecay(halfLife, origin);
    }
    double unit = Vectors.sum(steady) / Vectors.sum(decayed);
    return Vectors.tabulate(steps, j -> decayed[j] > 0 ? unit * decayed[j] / steady[j] : 0);
  }

  /** In all its bins; the edges play no part. */
  @Override
  public void expect(Expectation into) {
    double[] here = factors(into.values[0]);
    double[] moved = factors(into.values[0] + STEP);
    for (int j = 0; j < steps; j++) {
      Arrays.fill(into.means, j * bins, (j + 1) * bins, here[j]);
      Arrays.fill(into.slopes[0], j * bins, (j + 1) * bins, (moved[j] - here[j]) / STEP);
    }
  }
}
