package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.UniformRandomProvider;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Toys;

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

  /** By toy without a signal: its best fit, which serves every signal that is tested. */
  record BestFits(double[] events, double[] deviances) {
    static BestFits of(SignalModel signal, int[][] edges, List<Double> around) {
      Toys toys = new Toys(signal.model(), edges);
      Profile profile = new Profile(signal.model());
      BestFits fits = new BestFits(new double[TOYS], new double[TOYS]);
      for (int i = 0; i < TOYS; i++) {
        UniformRandomProvider random = Toys.stream(i);
        double[] truth = signal.vary(around, random);
        Data toy = toys.draw(truth, random);
        Fit best = profile.best(toy, profile.at(toy, 0, truth));
        fits.events[i] = best.values()[0];
        fits.deviances[i] = best.deviance();
      }
      return fits;
    }
  }

  ClsToys(SignalModel signal, int[][] edges, double events, List<Double> around, BestFits best) {
    Toys toys = new Toys(signal.model(), edges);
    Profile profile = new Profile(signal.model());
    for (int i = 0; i < TOYS; i++) {
      UniformRandomProvider random = Toys.stream(i);
      double[] truth = signal.vary(around, random);
      Data toy = toys.draw(truth, random);
      without[i] =
          best.events[i] < events
              ? profile.at(toy, events, truth).deviance() - best.deviances[i]
              : 0;
      unseen[i] = toys.addSignal(toy, events, (i + 0.5) / TOYS, random);
      with[i] = profile.upperStatistic(toy, events, truth);
    }
    sorted = Arrays.stream(without).sorted().toArray();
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
