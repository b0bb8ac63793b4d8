package org.wimpscope.engine.estimate.limits;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * Yellin's statistic (physics/0203002). For each count n, the gap is the interval that holds the
 * largest share of the signal among those with at most n events. The statistic is the least chance,
 * over all n, that signal alone leaves so large a gap: 1 − C_max in his notation.
 */
final class Gaps {
  /** Every count is tried up to this, and beyond it each is this factor above the last. */
  static final int EVERY_COUNT = 40;

  private static final double GROWTH = 1.08;

  /**
   * Between these means the statistic passes to Yellin's form for many events (arXiv:0709.2701),
   * which published limits use. It takes counts as normal. A sudden change would spoil the coverage
   * just above it.
   */
  private static final double EXACT_UP_TO = 50;

  private static final double NORMAL_FROM = 100;

  /** An interval's events, and its share of the signal. */
  record Gap(double events, double share) {
    double chance(double mean) {
      return Gaps.chance(events, share * mean, mean);
    }
  }

  private final List<Gap> gaps = new ArrayList<>();

  /**
   * From the places that hold events, in order.
   *
   * @param starts the share of the signal below each place
   * @param ends the same with the place's own
   */
  Gaps(double[] starts, double[] ends, double[] counts) {
    double[] below = Vectors.cumulative(counts);
    int size = counts.length;
    for (double most = 0; ; most = most < EVERY_COUNT ? most + 1 : Math.ceil(most * GROWTH)) {
      double widest = 0;
      double held = 0;
      for (int from = 0, to = 0; from <= size; from++) {
        to = Math.max(to, from);
        while (to < size && below[to + 1] - below[from] <= most) {
          to++;
        }
        double share = (to == size ? 1 : starts[to]) - (from == 0 ? 0 : ends[from - 1]);
        if (share > widest) {
          widest = share;
          held = below[to] - below[from];
        }
      }
      if (widest > (gaps.isEmpty() ? 0 : gaps.get(gaps.size() - 1).share)) {
        gaps.add(new Gap(held, widest));
      }
      if (most >= below[size]) {
        return;
      }
    }
  }

  /** From cells. An interval never ends inside one, which errs on the safe side. */
  static Gaps of(double[] signal, double[] counts) {
    double[] below = Vectors.cumulative(signal);
    double total = below[signal.length];
    int[] held =
        IntStream.range(0, signal.length).filter(i -> counts[i] > 0 && signal[i] > 0).toArray();
    return new Gaps(
        Vectors.tabulate(held.length, i -> below[held[i]] / total),
        Vectors.tabulate(held.length, i -> below[held[i] + 1] / total),
        Vectors.tabulate(held.length, i -> counts[held[i]]));
  }

  /** The gap that a signal of some mean would least often leave. */
  Gap optimum(double mean) {
    Gap best = gaps.get(0);
    double least = 2;
    for (Gap gap : gaps) {
      double chance = gap.chance(mean);
      best = chance < least ? gap : best;
      least = Math.min(least, chance);
    }
    return best;
  }

  /** No signal of a smaller mean expects more in any gap than that holds. */
  double leastMean() {
    return gaps.stream().mapToDouble(gap -> gap.events / gap.share).min().orElseThrow();
  }

  /**
   * The chance that some interval which expects x events holds at most n, where the whole range
   * expects a mean: 1 − C_n. As the interval slides along, its count is a random walk; new lows
   * come as a Poisson process. This is close, and only weighs one n against another, since the
   * calibration is simulated.
   */
  static double chance(double n, double x, double mean) {
    if (n >= x) {
      return 1;
    }
    double way = Math.max(0, mean - x);
    double ratio = n / x;
    double drift = (1 - ratio) * way;
    // The walk's mean greatest fall: right for a short way, for no drift and for a long way.
    double fall = drift + ratio * way / Math.sqrt(1 + Math.PI / 4 * ratio * way + drift * drift);
    double normal =
        Math.max(
            0, Math.min(1, Math.log(mean / EXACT_UP_TO) / Math.log(NORMAL_FROM / EXACT_UP_TO)));
    double y = (x - n) / Math.sqrt(x);
    return (normal < 1
            ? Math.pow(somewhere(Poisson.atMost(n, x), Poisson.chance(n, x) * fall), 1 - normal)
            : 1)
        * (normal > 0
            ? Math.pow(
                somewhere(
                    Tails.twoSided(y) / 2,
                    Math.exp(-y * y / 2) / Math.sqrt(2 * Math.PI * x) * fall),
                normal)
            : 1);
  }

  /** From the chance of a low count at the start, and the mean number of later ones. */
  private static double somewhere(double atStart, double later) {
    return atStart - (1 - atStart) * Math.expm1(-later / (1 - atStart));
  }
}
