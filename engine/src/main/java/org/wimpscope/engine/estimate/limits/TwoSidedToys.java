package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;

/**
 * The thresholds of the two-sided statistic t̃ at some signals, and the limits that they give to
 * experiments without a signal. A toy draws the counts and the centres of the constraints.
 */
final class TwoSidedToys {
  private static final int BLOCK = 250;

  /** In events, rising from 0. */
  final double[] signals;

  private final Curve thresholds;

  /** Rising. */
  private final double[] limits;

  /** The points hold each signal with its nuisance parameters, and `none` the background alone. */
  static List<Workers.Simulation> blocks(
      Model model, List<double[]> points, double[] none, int toys) {
    return IntStream.iterate(0, first -> first < toys, first -> first + BLOCK)
        .<Workers.Simulation>mapToObj(
            first -> new Block(model, points, none, first, Math.min(toys, first + BLOCK)))
        .toList();
  }

  /**
   * For each toy it gives t̃ with each signal as the truth, and then t̃ of one experiment without
   * any at each signal; negative below the best fit. NaN marks a fit that does not converge.
   */
  private record Block(Model model, List<double[]> points, double[] none, int first, int end)
      implements Workers.Simulation {
    @Override
    public boolean isLong() {
      return true;
    }

    @Override
    public double[] run() {
      Toys toys = new Toys(model, model.edges());
      Profile profile = new Profile(model);
      DoubleStream.Builder all = DoubleStream.builder();
      for (long toy = first; toy < end; toy++) {
        for (double[] truth : points) {
          all.add(
              Math.abs(
                  statistics(
                      profile,
                      toys.drawWithConstraints(truth, Toys.stream(toy)),
                      truth,
                      List.of(truth))[0]));
        }

        Arrays.stream(
                statistics(
                    profile, toys.drawWithConstraints(none, Toys.stream(~toy)), none, points))
            .forEach(all);
      }
      return all.build().toArray();
    }

    private static double[] statistics(
        Profile profile, Data drawn, double[] truth, List<double[]> tested) {
      Data toy = drawn.compacted();
      try {
        Fit last = profile.at(toy, truth[0], truth);
        Fit best = profile.best(toy, last);
        double[] statistics = new double[tested.size()];
        for (int i = 0; i < statistics.length; i++) {
          double events = tested.get(i)[0];
          last = events == last.values()[0] ? last : profile.at(toy, events, last.values());
          statistics[i] =
              Math.copySign(last.deviance() - best.deviance(), events - best.values()[0]);
        }
        return statistics;
      } catch (Profile.NoConvergence failed) {
        return Vectors.tabulate(tested.size(), i -> Double.NaN);
      }
    }
  }

  /** From the results of all blocks. */
  TwoSidedToys(double[] signals, List<double[]> blocks, double confidence) {
    this.signals = signals;
    int size = signals.length;
    double[] all = blocks.stream().flatMapToDouble(Arrays::stream).toArray();
    int toys = all.length / (2 * size);
    // NaN is sorted last, and so counts against an exclusion.
    double[] levels =
        Vectors.tabulate(
            size,
            i ->
                ClsToys.TIE
                    + quantile(
                        IntStream.range(0, toys)
                            .mapToDouble(toy -> all[2 * size * toy + i])
                            .sorted()
                            .toArray(),
                        confidence));
    if (Double.isNaN(Vectors.sum(levels))) {
      throw new Profile.NoConvergence();
    }
    thresholds = new Curve(signals, levels);
    limits =
        IntStream.range(0, toys)
            .mapToObj(toy -> Arrays.copyOfRange(all, (2 * toy + 1) * size, (2 * toy + 2) * size))
            .filter(statistics -> !Double.isNaN(statistics[0]))
            .mapToDouble(this::limitOf)
            .sorted()
            .toArray();
  }

  private static double quantile(double[] rising, double share) {
    return rising.length == 0
        ? Double.NaN
        : rising[Math.min(rising.length - 1, (int) (share * rising.length))];
  }

  /** Beyond the last signal that passes; √t̃ is nearly straight. */
  private double limitOf(double[] statistics) {
    IntToDoubleFunction excess =
        i ->
            Math.copySign(Math.sqrt(Math.abs(statistics[i])), statistics[i])
                - Math.sqrt(thresholds.y()[i]);
    int last = signals.length - 1;
    while (last > 0 && excess.applyAsDouble(last) > 0) {
      last--;
    }
    if (last + 1 == signals.length) {
      return signals[last];
    }
    double below = excess.applyAsDouble(last);
    return signals[last]
        + (signals[last + 1] - signals[last]) * below / (below - excess.applyAsDouble(last + 1));
  }

  /** Straight between the signals; another one serves beyond them. */
  double threshold(double events, double beyond) {
    return events > thresholds.last() ? beyond : thresholds.at(events);
  }

  /** The limit that a share of the experiments without a signal stay below. */
  double limitAt(double share) {
    return quantile(limits, share);
  }
}
