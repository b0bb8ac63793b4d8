package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.rng.RandomProviderState;
import org.apache.commons.rng.RestorableUniformRandomProvider;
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

  /** One experiment without a signal and its best fit, which serve every signal that is tested. */
  record Background(Data toy, Fit best, double[][] perEvent, RandomProviderState random) {
    static List<Background> draw(SignalModel signal, int[][] edges, List<Double> around) {
      Toys toys = new Toys(signal.model(), edges);
      Profile profile = new Profile(signal.model());
      List<Background> all = new ArrayList<>();
      for (int i = 0; i < TOYS; i++) {
        RestorableUniformRandomProvider random = Toys.stream(i);
        double[] truth = signal.vary(around, random);
        Data toy = toys.draw(truth, random);
        Fit best = profile.best(toy, profile.at(toy, 0, truth));
        all.add(new Background(toy, best, toys.signalPerEvent(), random.saveState()));
      }
      return all;
    }
  }

  ClsToys(SignalModel signal, double events, List<Background> backgrounds) {
    Profile profile = new Profile(signal.model());
    RestorableUniformRandomProvider random = Toys.stream(0);
    for (int i = 0; i < TOYS; i++) {
      Background drawn = backgrounds.get(i);
      double[] start = drawn.best.values();
      without[i] =
          start[0] < events
              ? profile.at(drawn.toy, events, start).deviance() - drawn.best.deviance()
              : 0;
      random.restoreState(drawn.random);
      Data toy = drawn.toy.copy();
      unseen[i] = Toys.addSignal(toy, drawn.perEvent, events, (i + 0.5) / TOYS, random);
      with[i] = profile.upperStatistic(toy, events, start);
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
