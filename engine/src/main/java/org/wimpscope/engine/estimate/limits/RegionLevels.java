package org.wimpscope.engine.estimate.limits;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import org.apache.commons.math3.util.MathArrays;
import org.wimpscope.engine.inference.Distribution;
import org.wimpscope.engine.inference.GaussianToys;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * How far χ² must rise for a region to cover, with normal errors. A χ² of two degrees would be
 * right if the signal changed evenly with the mass. But in a compound it turns back on itself, and
 * noise then finds a better fit at another mass. So the rise is taken from simulated noise, at the
 * signal's own strength. Nuisance parameters are left out of that.
 */
final class RegionLevels {
  private static final int TOYS = 4000;

  /** Strengths are rounded to powers of this, so that neighbouring masses share their toys. */
  private static final double ROUNDING = 1.1;

  /** Neighbouring signals that differ by less than this, squared, are one. */
  private static final double FLAT = 1e-13;

  private final double[] masses;

  /** Of each two signals, as unit vectors. */
  private final double[][] cosines;

  /** Half the squared distance of each from the next. */
  private final double[] steps;

  /** By toy and mass: the noise along that signal. */
  private final List<double[]> noise;

  private final Map<List<Long>, double[]> known = new HashMap<>();

  /** From the signals at some rising masses, in units of the errors and of length 1. */
  RegionLevels(SortedMap<Double, double[]> signals) {
    masses = signals.keySet().stream().mapToDouble(mass -> mass).toArray();
    List<double[]> all = List.copyOf(signals.values());
    cosines =
        all.stream()
            .map(each -> Vectors.tabulate(all.size(), j -> Vectors.dot(each, all.get(j))))
            .toArray(double[][]::new);
    steps =
        Vectors.tabulate(
            all.size() - 1, j -> Math.pow(MathArrays.distance(all.get(j), all.get(j + 1)), 2) / 2);
    noise = GaussianToys.along(all, TOYS);
  }

  /** For the 68% and the 95% region, at a mass in GeV and a signal of so many errors. */
  double[] at(double mass, double strength) {
    int found = Arrays.binarySearch(masses, mass);
    int above = Math.min(masses.length - 1, found >= 0 ? found : -found - 1);
    int below = Math.max(0, above - 1);
    double share =
        above == below
            ? 1
            : Math.min(1, Math.log(mass / masses[below]) / Math.log(masses[above] / masses[below]));
    double[] rises = Vectors.times(atNode(above, strength), share);
    Vectors.addScaled(rises, 1 - share, atNode(below, strength));
    return rises;
  }

  private double[] atNode(int node, double strength) {
    long power = Math.round(Math.log1p(strength) / Math.log(ROUNDING));
    return known.computeIfAbsent(
        List.of((long) node, power),
        key -> {
          Distribution gains =
              new Distribution(
                  noise.stream()
                      .mapToDouble(toy -> gain(toy, node, Math.pow(ROUNDING, (double) power) - 1)));
          return new double[] {gains.quantile(1 - Tails.twoSided(1)), gains.quantile(0.95)};
        });
  }

  /** The χ² by which the best fit beats the truth. Between two masses the signal follows an arc. */
  private double gain(double[] toy, int truth, double strength) {
    double best = 0;
    double last = 0;
    for (int j = 0; j < masses.length; j++) {
      double along = toy[j] + strength * cosines[truth][j];
      best = Math.max(best, along > 0 ? along * along : 0);
      double step = j == 0 ? 0 : steps[j - 1];
      if (step > FLAT && step < 1 && last > (1 - step) * along && along > (1 - step) * last) {
        best =
            Math.max(
                best,
                ((along - last) * (along - last) + 2 * step * along * last) / (step * (2 - step)));
      }
      last = along;
    }
    return best - strength * (strength + 2 * toy[truth]);
  }
}
