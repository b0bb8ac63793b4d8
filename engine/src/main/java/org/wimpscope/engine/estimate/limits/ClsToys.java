package org.wimpscope.engine.estimate.limits;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.commons.rng.RandomProviderState;
import org.apache.commons.rng.RestorableUniformRandomProvider;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Fit;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Profile;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.inference.Distribution;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Vectors;

/**
 * The distributions of the statistic q̃ of one signal: with that signal, and without any. Both come
 * from the same outcomes, each weighted by its likelihood ratio, so that their tails have the right
 * ratio even where few toys lie.
 */
record ClsToys(Distribution with, Distribution without) implements Serializable {
  private static final int TOYS = 2000;

  /** A tail of the experiments without a signal that is smaller than this is not sampled. */
  private static final double RAREST = 1e-4;

  /** Without nuisance parameters, up to so many outcomes are enumerated in place of toys. */
  private static final int MOST_OUTCOMES = 4000;

  /** The enumeration leaves out counts that are rarer than this. */
  private static final double NEGLIGIBLE = 1e-6;

  /**
   * One toy without a signal and its best fit, which serve every signal that is tested.
   *
   * @param means by channel and bin, with the nuisance parameters as they were drawn
   * @param perEvent what one event of signal adds to them
   */
  record Background(
      Data toy, Fit best, double[][] means, double[][] perEvent, RandomProviderState random) {
    /** A toy whose fit fails is left out. */
    static List<Background> draw(SignalModel signal, Data fitted, List<Double> around) {
      Toys toys = new Toys(signal.model(), fitted);
      Profile profile = new Profile(signal.model());
      List<Background> all = new ArrayList<>();
      for (int i = 0; i < TOYS; i++) {
        RestorableUniformRandomProvider random = Toys.stream(i);
        double[] truth = signal.vary(around, random);
        Data toy = toys.draw(truth, random);
        Profile.orElse(
            () ->
                all.add(
                    new Background(
                        toy,
                        profile.best(toy, profile.at(toy, 0, truth)),
                        toys.means(),
                        toys.signalPerEvent(),
                        random.saveState())),
            false);
      }
      return all;
    }

    /** The chance of some counts with a signal, over the sum of those with and without it. */
    double signalShare(Data outcome, double events) {
      double logRatio =
          Ragged.dot(
                  outcome.counts(),
                  Ragged.combine(perEvent, means, (each, mean) -> Math.log1p(events * each / mean)))
              - events * Arrays.stream(perEvent).mapToDouble(Vectors::sum).sum();
      return 1 / (1 + Math.exp(-logRatio));
    }
  }

  static ClsToys simulate(Model model, double events, List<Background> backgrounds) {
    Profile profile = new Profile(model);
    RestorableUniformRandomProvider random = Toys.stream(0);
    int toys = backgrounds.size();
    double[] q = new double[2 * toys];
    double[][] chances = new double[2][2 * toys];
    for (int i = 0; i < toys; i++) {
      Background drawn = backgrounds.get(i);
      double[] start = drawn.best.values();
      random.restoreState(drawn.random);
      Data toy = drawn.toy.copy();
      double none = Toys.addSignal(toy, drawn.perEvent, events, (i + 0.5) / toys, random);
      q[2 * i] =
          start[0] < events
              ? Profile.orElse(
                  () -> profile.at(drawn.toy, events, start).deviance() - drawn.best.deviance(),
                  Double.NaN)
              : 0;
      q[2 * i + 1] = Profile.orElse(() -> profile.upperStatistic(toy, events, start), Double.NaN);
      // The first toy also stands for a signal that adds no event.
      for (int j = 0; j < 2; j++) {
        double weight = (j == 0 ? 1 + none : 1 - none) / toys;
        chances[0][2 * i + j] = weight * drawn.signalShare(j == 0 ? drawn.toy : toy, events);
        chances[1][2 * i + j] = weight - chances[0][2 * i + j];
      }
    }
    return new ClsToys(new Distribution(q, chances[0]), new Distribution(q, chances[1]));
  }

  /** The exact distributions, unless there are nuisance parameters or too many outcomes. */
  static Optional<ClsToys> enumerate(Model model, int[][] edges, double events) {
    if (model.parameters().size() > 1 || model.hasFiniteSamples()) {
      return Optional.empty();
    }
    double[][] without = model.at(new double[] {0}, edges).means();
    double[][] with = model.at(new double[] {events}, edges).means();
    int[] sizes =
        Arrays.stream(with).flatMapToDouble(Arrays::stream).mapToInt(ClsToys::counts).toArray();
    double outcomes = Arrays.stream(sizes).asDoubleStream().reduce(1, (a, b) -> a * b);
    if (outcomes > MOST_OUTCOMES) {
      return Optional.empty();
    }
    Profile profile = new Profile(model);
    double[] q = new double[(int) outcomes];
    double[][] chances = {Vectors.tabulate(q.length, i -> 1), Vectors.tabulate(q.length, i -> 1)};
    double[][] counts = Ragged.map(with, mean -> 0);
    for (int i = 0; i < q.length; i++) {
      for (int k = 0, place = 0, rest = i; k < counts.length; k++) {
        for (int bin = 0; bin < counts[k].length; bin++, rest /= sizes[place++]) {
          counts[k][bin] = rest % sizes[place];
          chances[0][i] *= Poisson.chance(counts[k][bin], with[k][bin]);
          chances[1][i] *= Poisson.chance(counts[k][bin], without[k][bin]);
        }
      }
      q[i] =
          profile.upperStatistic(new Data(edges, counts, model.stated()), events, model.stated());
    }
    return Optional.of(
        new ClsToys(new Distribution(q, chances[0]), new Distribution(q, chances[1])));
  }

  /** How many counts from 0 up a bin can have. */
  private static int counts(double mean) {
    int count = (int) Math.min(MOST_OUTCOMES, mean);
    while (count < MOST_OUTCOMES && Poisson.atMost(count, mean) < 1 - NEGLIGIBLE) {
      count++;
    }
    return count + 1;
  }

  boolean reaches(double q) {
    return without.tail(q) > RAREST;
  }

  /** The chance of at least this q with the signal, over that without. */
  double cls(double q) {
    return with.tail(q) / without.tail(q);
  }
}
