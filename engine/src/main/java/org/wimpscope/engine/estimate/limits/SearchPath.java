package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Data;
import org.wimpscope.engine.fit.Information;
import org.wimpscope.engine.fit.Jacobian;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.math.Quadrature;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * How the signal's direction turns with the mass, once all that the background can imitate is taken
 * out. With many events, that alone sets the price of searching over masses.
 */
final class SearchPath {
  /** Between the signals of neighbouring masses. */
  private final double[] angles;

  /**
   * The least, over the masses, of the background events under the signal: one over its skewness
   * squared.
   */
  final double fewestEvents;

  /** For measurements with normal errors: each signal is in units of those, and of length 1. */
  SearchPath(List<double[]> signals) {
    angles =
        Vectors.tabulate(
            signals.size() - 1,
            j ->
                Math.acos(
                    Math.max(-1, Math.min(1, Vectors.dot(signals.get(j), signals.get(j + 1))))));
    fewestEvents = Double.POSITIVE_INFINITY;
  }

  /** Around a fit of the background alone to some data, in all their bins. */
  SearchPath(List<SignalModel> signals, double[] background, Data data, boolean hasControlRegion) {
    int size = signals.size();
    double[] squares = new double[size];
    double[] neighbours = new double[size];
    double[] second = new double[size];
    double[] third = new double[size];
    Model model = signals.get(0).model();
    Jacobian nuisances = model.at(background, data);
    double[][] weights = Ragged.map(nuisances.variances(), variance -> 1 / variance);
    double[][] skews = new double[weights.length][];
    Arrays.setAll(skews, k -> Vectors.tabulate(weights[k].length, nuisances.scatter(k)::skew));
    double[] precisions = model.precisions();
    precisions[0] = Double.POSITIVE_INFINITY;
    Information information = Information.of(nuisances, weights, precisions);
    double[][] lastRest = {};
    double[] lastPulls = {};
    for (int j = 0; j < size; j++) {
      double[][] signal = signals.get(j).model().at(background).column(0);
      double[][] ratios = Ragged.product(signal, weights);
      second[j] = Ragged.dot(signal, ratios);
      third[j] = Ragged.dot(Ragged.product(skews, ratios), Ragged.product(ratios, ratios));
      double[] projection = information.solve(nuisances.gather(ratios));
      double[][] rest = Ragged.mix(1, nuisances.spread(projection), -1, signal);
      double[] pulls =
          Vectors.tabulate(
              projection.length, i -> i == 0 ? 0 : projection[i] * Math.sqrt(precisions[i]));
      double[][] weighted = Ragged.product(rest, weights);
      squares[j] = Ragged.dot(weighted, rest) + Vectors.dot(pulls, pulls);
      if (hasControlRegion && squares[j] > 0) {
        // What a control region takes up of the signal is as skewed as its own counts are.
        double[][] cubes = Ragged.map(weighted, each -> Math.pow(Math.abs(each), 3));
        third[j] =
            Math.max(third[j], Ragged.dot(skews, cubes) * Math.pow(second[j] / squares[j], 1.5));
      }
      neighbours[j] = j == 0 ? 0 : Ragged.dot(weighted, lastRest) + Vectors.dot(pulls, lastPulls);
      lastRest = rest;
      lastPulls = pulls;
    }
    angles =
        Vectors.tabulate(
            size - 1,
            j ->
                squares[j] * squares[j + 1] > 0
                    ? Math.acos(
                        Math.max(
                            -1,
                            Math.min(
                                1, neighbours[j + 1] / Math.sqrt(squares[j] * squares[j + 1]))))
                    : Math.PI);
    fewestEvents =
        IntStream.range(0, size)
            .mapToDouble(j -> Math.pow(second[j], 3) / Math.pow(third[j], 2))
            .min()
            .orElseThrow();
  }

  /**
   * The logarithm of the chance that background alone gains q at some mass. It is at most the
   * chance of that at the first mass, plus that of rising past q from each mass to the next; and it
   * is close to it.
   */
  double logChance(double q) {
    double rises =
        Arrays.stream(angles)
            .map(
                angle ->
                    Quadrature.integrate(
                            turn -> Math.exp(-q / 2 * Math.pow(Math.tan(turn), 2)),
                            0,
                            Math.min(angle / 2, 6 / Math.sqrt(q)),
                            2)
                        / Math.PI)
            .sum();
    return Math.min(0, Math.log(rises + Math.exp(Tails.logAbove(Math.sqrt(q)) + q / 2)) - q / 2);
  }
}
