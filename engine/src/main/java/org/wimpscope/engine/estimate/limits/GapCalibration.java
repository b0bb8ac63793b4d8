package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.SplitMix64;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Vectors;

/**
 * How often signal alone gives a value of the {@link Gaps}' statistic. With few events that jumps
 * with the mean, so experiments of each size are simulated once and weighed for any mean. With more
 * it is smooth, and comes from a table of simulations, which GapCalibrationTest makes and checks.
 */
final class GapCalibration {
  /**
   * The means of the table's rows; beyond the last, cells limit the intervals that can be tried.
   */
  static final double[] MEANS = {30, 50, 70, 100, 400, 1600, 6400, 25_600};

  /** The shares of experiments of the table's columns. */
  static final double[] SHARES = {0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.01, 0.005};

  /** The statistic that so many experiments fall below. */
  static final double[][] TABLE = {
    {0.219, 0.112, 0.0677, 0.0302, 0.0139, 0.0053, 0.00257, 0.00123},
    {0.197, 0.0967, 0.0578, 0.0246, 0.0109, 0.00394, 0.00187, 8.83e-4},
    {0.208, 0.11, 0.0682, 0.0316, 0.0151, 0.00574, 0.00307, 0.00151},
    {0.226, 0.122, 0.0806, 0.0395, 0.0201, 0.00835, 0.00449, 0.00267},
    {0.194, 0.102, 0.0646, 0.0291, 0.0144, 0.00565, 0.00277, 0.00127},
    {0.155, 0.0766, 0.0469, 0.0211, 0.00983, 0.00354, 0.00187, 0.00101},
    {0.126, 0.0622, 0.0378, 0.0169, 0.00762, 0.00275, 0.00126, 6.32e-4},
    {0.0977, 0.0471, 0.0286, 0.0124, 0.00574, 0.00219, 9.12e-4, 4.11e-4},
  };

  /**
   * Below the last column the statistic falls as the share to this power, a little faster than
   * within.
   */
  private static final double BEYOND = 1.15;

  private static final int TOYS = 4000;

  /** A number of events that is rarer than this counts as a small statistic, unsimulated. */
  private static final double RARE = 2e-5;

  /** By the number of events, then by toy and by n: the largest share with at most n of them. */
  private static final Map<Integer, float[][]> GAPS = new ConcurrentHashMap<>();

  /** Trying every n costs a factor between 1 and this, so most cases are plain. */
  private static final double MOST_TRIALS = 20;

  /**
   * From this mean on the critical statistic is worked out once, at these steps in the mean's
   * logarithm.
   */
  private static final double KEPT_FROM = 5;

  private static final double KEPT_STEP = 0.01;
  private static final Map<List<Object>, Double> CRITICAL = new ConcurrentHashMap<>();

  private GapCalibration() {}

  /**
   * Positive if a signal of some mean gives at most this statistic in fewer than a share of
   * experiments.
   */
  static double margin(double statistic, double mean, double share) {
    double bounded = Math.max(Double.MIN_NORMAL, statistic);
    if (mean > MEANS[0]) {
      return Math.log(tabulated(mean, share) / bounded);
    }
    if (statistic > 2 * share || statistic < share / MOST_TRIALS) {
      return Math.log(share / bounded);
    }
    if (mean < KEPT_FROM) {
      return Math.log(share / simulated(statistic, mean));
    }
    double place = Math.log(mean / KEPT_FROM) / KEPT_STEP;
    double beyond = place - Math.floor(place);
    return (1 - beyond) * logCritical((int) place, share)
        + beyond * logCritical((int) place + 1, share)
        - Math.log(bounded);
  }

  /**
   * A little on the safe side, so that experiments which tie at the critical value are not
   * excluded.
   */
  private static double logCritical(int step, double share) {
    double mean = KEPT_FROM * Math.exp(step * KEPT_STEP);
    DoubleUnaryOperator excess = log -> simulated(Math.exp(log), mean) - share;
    double low = Math.log(share / MOST_TRIALS);
    return CRITICAL.computeIfAbsent(
        List.of(step, share),
        key ->
            excess.applyAsDouble(low) >= 0
                ? low
                : Roots.between(excess, low, Math.log(Math.min(0.9, 1.5 * share)), 1e-3) - 2e-3);
  }

  private static double tabulated(double mean, double share) {
    double[] levels = Vectors.tabulate(SHARES.length, i -> -Math.log(SHARES[i]));
    double[] rows =
        Arrays.stream(TABLE)
            .mapToDouble(row -> new Curve(levels, logs(row)).at(-Math.log(share)))
            .toArray();
    return Math.exp(new Curve(logs(MEANS), rows).at(Math.log(mean)))
        * Math.pow(Math.min(1, share / SHARES[SHARES.length - 1]), BEYOND);
  }

  private static double[] logs(double[] values) {
    return Arrays.stream(values).map(Math::log).toArray();
  }

  /** The share of experiments with at most a statistic. */
  static double simulated(double statistic, double mean) {
    double most = statistic * (1 + 1e-9);
    float[] needed =
        new float
            [(int)
                IntStream.rangeClosed(0, Gaps.EVERY_COUNT)
                    .takeWhile(n -> Gaps.chance(n, mean, mean) <= most)
                    .count()];
    for (int n = 0; n < needed.length; n++) {
      int count = n;
      needed[n] =
          (float)
              (Roots.between(x -> Gaps.chance(count, x, mean) - most, count, mean, 1e-5) / mean);
    }
    double share = 0;
    for (int events = 0; events < mean || Poisson.chance(events, mean) > RARE; events++) {
      double chance = Poisson.chance(events, mean);
      share +=
          chance
              * (events < needed.length || (chance < RARE && events < mean)
                  ? 1
                  : reaching(events, needed));
    }
    return share;
  }

  private static double reaching(int events, float[] needed) {
    int reached = 0;
    for (float[] gaps : GAPS.computeIfAbsent(events, GapCalibration::draw)) {
      int n = 0;
      while (n < needed.length && gaps[n] < needed[n]) {
        n++;
      }
      reached += n < needed.length ? 1 : 0;
    }
    return (double) reached / TOYS;
  }

  private static float[][] draw(int events) {
    UniformRandomProvider random = new SplitMix64(new SplitMix64(events).nextLong());
    float[][] gaps = new float[TOYS][Math.min(events, (int) MEANS[0])];
    double[] places = new double[events + 2];
    for (float[] toy : gaps) {
      for (int i = 1; i < places.length; i++) {
        places[i] = places[i - 1] - Math.log1p(-random.nextDouble());
      }
      for (int n = 0; n < toy.length; n++) {
        double widest = 0;
        for (int i = n + 1; i < places.length; i++) {
          double width = places[i] - places[i - n - 1];
          widest = width > widest ? width : widest;
        }
        toy[n] = (float) (widest / places[events + 1]);
      }
    }
    return gaps;
  }
}
