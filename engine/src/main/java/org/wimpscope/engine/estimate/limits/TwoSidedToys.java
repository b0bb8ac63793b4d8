package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.inference.Calibration;
import org.wimpscope.engine.inference.Distribution;
import org.wimpscope.engine.inference.ToyBatch;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/**
 * The critical values of the two-sided statistic t̃ at some signals, and the limits that they give
 * to experiments without a signal. A toy draws the counts and the global observables.
 */
final class TwoSidedToys implements Calibration {
  static final int BATCH = 250;

  /** In events, rising from 0. */
  final double[] signals;

  final Distribution limits;
  private final Curve critical;
  private final double asymptotic;

  /**
   * A toy gives t̃ with each signal as the truth, and then t̃ of one experiment without any at each
   * signal; negative below the best fit.
   *
   * @param points each signal with its nuisance parameters
   * @param none the background alone
   */
  record Experiment(Model model, List<double[]> points, double[] none)
      implements ToyBatch.Experiment {
    @Override
    public IntFunction<double[]> toys() {
      Toys toys = new Toys(model, model.edges());
      Profile profile = new Profile(model);
      return toy ->
          DoubleStream.concat(
                  points.stream()
                      .mapToDouble(
                          truth ->
                              Math.abs(
                                  statistics(
                                      profile,
                                      toys.drawWithConstraints(truth, Toys.stream(toy)),
                                      truth,
                                      List.of(truth))[0])),
                  Arrays.stream(
                      statistics(
                          profile,
                          toys.drawWithConstraints(none, Toys.stream(~toy)),
                          none,
                          points)))
              .toArray();
    }

    private double[] statistics(
        Profile profile, Data drawn, double[] truth, List<double[]> tested) {
      Data toy = drawn.compacted(model);
      double[] statistics = new double[tested.size()];
      try {
        Fit last = profile.at(toy, truth[0], truth);
        Fit best = profile.best(toy, last);
        for (int i = 0; i < statistics.length; i++) {
          double events = tested.get(i)[0];
          last = events == last.values()[0] ? last : profile.at(toy, events, last.values());
          statistics[i] =
              Math.copySign(last.deviance() - best.deviance(), events - best.values()[0]);
        }
      } catch (Profile.NoConvergence failed) {
        Arrays.fill(statistics, Double.NaN);
      }
      return statistics;
    }
  }

  /** Beyond the last signal the asymptotic critical value serves. */
  TwoSidedToys(Experiment experiment, List<double[]> toys, double confidence, double asymptotic) {
    this.asymptotic = asymptotic;
    signals = experiment.points.stream().mapToDouble(point -> point[0]).toArray();
    critical =
        new Curve(
            signals,
            Vectors.tabulate(
                signals.length, i -> criticalOf(Distribution.ofColumn(toys, i), confidence)));
    limits =
        new Distribution(
            toys.stream()
                .filter(toy -> !Double.isNaN(toy[signals.length]))
                .mapToDouble(this::limitOf));
  }

  private static double criticalOf(Distribution statistic, double confidence) {
    if (Double.isNaN(statistic.quantile(confidence))) {
      throw new Profile.NoConvergence();
    }
    return statistic.quantile(confidence) + Distribution.TIE;
  }

  /** Beyond the last signal that passes; √t̃ is nearly linear. */
  private double limitOf(double[] toy) {
    double[] excess =
        Vectors.tabulate(
            signals.length,
            i ->
                Math.copySign(Math.sqrt(Math.abs(toy[signals.length + i])), toy[signals.length + i])
                    - Math.sqrt(critical.y()[i]));
    int last = IntStream.range(0, signals.length).filter(i -> excess[i] <= 0).max().orElse(0);
    return Vectors.interpolate(
        signals,
        last + 1 == signals.length
            ? last
            : last + excess[last] / (excess[last] - excess[last + 1]));
  }

  @Override
  public double excess(double events, double statistic) {
    return statistic - (events > critical.last() ? asymptotic : critical.at(events));
  }
}
