package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** The statistic q of one signal in simulated experiments: with that signal, and without any. */
final class ClsToys implements Serializable {
  private static final long serialVersionUID = 1;
  private static final int TOYS = 2000;

  /** CLs is a ratio of two tails. It is held level beyond where this many toys are left. */
  private static final int FEWEST = 30;

  /** Values of q this close are the same outcome, but for the fits' tolerance. */
  static final double TIE = 1e-3;

  private final double[] without = new double[TOYS];
  private final double[] with = new double[TOYS];

  /** By toy: the chance that the signal adds no event, and so leaves q as it is without. */
  private final double[] unseen = new double[TOYS];

  private final double[] sorted;

  ClsToys(List<Channel> channels, Signal signal, double events, List<Double> freeEvents) {
    for (int i = 0; i < TOYS; i++) {
      Toy toy = new Toy(channels, freeEvents, i);
      without[i] = statistic(toy.likelihood(), signal, events, toy.start());
      unseen[i] = toy.addSignal(signal, events, (i + 0.5) / TOYS);
      with[i] = statistic(toy.likelihood(), signal, events, toy.start());
    }
    sorted = Arrays.stream(without).sorted().toArray();
  }

  static double statistic(Likelihood data, Signal signal, double events, Likelihood.Fit start) {
    Likelihood.Fit tested = data.at(signal, events, start);
    Likelihood.Fit best = data.best(signal, tested);
    return best.events() < events ? tested.deviance() - best.deviance() : 0;
  }

  /** The q that a share of the experiments without a signal exceed. */
  double exceededBy(double share) {
    return sorted[(int) ((1 - share) * TOYS)];
  }

  /** The chance of at least this q with the signal, over that without. */
  double cls(double q) {
    double least = Math.min(q, sorted[TOYS - FEWEST]) - TIE;
    double withSignal = 0;
    int withoutSignal = 0;
    for (int i = 0; i < TOYS; i++) {
      withoutSignal += without[i] >= least ? 1 : 0;
      withSignal += (without[i] >= least ? unseen[i] : 0) + (with[i] >= least ? 1 - unseen[i] : 0);
    }
    return withSignal / withoutSignal;
  }
}
