package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import org.wimpscope.engine.fit.Basis;
import org.wimpscope.engine.math.Vectors;

/**
 * Components of a halo, any sum of which with positive weights is a halo. Each is a hat over the
 * falls of η from one spline's coefficient to the next. The first hat stays level below its peak;
 * falls beyond the last index that the detectors see are counted at that index.
 */
final class HaloBasis implements Basis {
  /** Speeds that give less than this share of the most signal are taken as unseen. */
  private static final double UNSEEN = 1e-7;

  /** Hats start where a speed gives this share of the most signal. */
  private static final double FAINT = 1e-3;

  private final int splines;
  private final int size;

  /** By index of a fall: the hat below it, and the share that goes to the one above. */
  private final int[] hats;

  private final double[] shares;

  /** Hats with peaks at equal steps, which are no less than 1, over the falls [0, end). */
  private HaloBasis(int splines, int end, double first, double step, int size) {
    this.splines = splines;
    this.size = size;
    hats = new int[end];
    shares = new double[end];
    for (int j = 0; j < end; j++) {
      double place = Math.max(0, Math.min(size - 1, (j - first) / step));
      hats[j] = (int) place;
      shares[j] = place - hats[j];
    }
  }

  /** One component for each fall that gives signal, given that of each spline. */
  static HaloBasis fine(double[] signalOfSplines) {
    return coarse(signalOfSplines, signalOfSplines.length);
  }

  /**
   * About so many components over the speeds that give signal; all of them if that is nearly so.
   */
  static HaloBasis coarse(double[] signalOfSplines, int wanted) {
    int splines = signalOfSplines.length;
    double[] below = Vectors.cumulative(signalOfSplines);
    double total = below[splines];
    if (!(total > 0)) {
      return new HaloBasis(splines, 0, 0, 1, 0);
    }
    int end = Math.min(splines, (int) Vectors.placeOf(below, (1 - UNSEEN) * total) + 2);
    if (2 * wanted >= splines) {
      int first = (int) Vectors.placeOf(below, UNSEEN * total);
      return new HaloBasis(splines, end, first, 1, end - first);
    }
    double first = Vectors.placeOf(below, FAINT * total);
    double step =
        Math.max(
            1,
            (Math.min(splines - 1, Vectors.placeOf(below, (1 - FAINT) * total)) - first)
                / (wanted - 1));
    return new HaloBasis(
        splines,
        end,
        first,
        step,
        (int) Math.max(1, Math.min(wanted, 1 + Math.ceil((end - 1 - first) / step))));
  }

  @Override
  public int coefficientCount() {
    return splines;
  }

  @Override
  public int size() {
    return size;
  }

  /** The falls at each index, from the components' weights at the start of an array. */
  double[] falls(double[] weights) {
    double[] falls = new double[splines];
    for (int j = 0; j < hats.length; j++) {
      falls[j] =
          (1 - shares[j]) * weights[hats[j]]
              + (shares[j] > 0 ? shares[j] * weights[hats[j] + 1] : 0);
    }
    return falls;
  }

  @Override
  public double[] coefficients(double[] weights) {
    double[] sums = falls(weights);
    for (int j = splines - 2; j >= 0; j--) {
      sums[j] += sums[j + 1];
    }
    return sums;
  }

  /** From a linear quantity's value for each unit fall, its value for each component. */
  double[] ofFalls(double[] values) {
    double[] totals = new double[size];
    for (int j = 0; j < hats.length; j++) {
      totals[hats[j]] += (1 - shares[j]) * values[j];
      if (shares[j] > 0) {
        totals[hats[j] + 1] += shares[j] * values[j];
      }
    }
    return totals;
  }

  @Override
  public double[] byAmplitude(double[] values) {
    double[] running = Arrays.copyOf(values, hats.length);
    for (int j = 1; j < running.length; j++) {
      running[j] += running[j - 1];
    }
    return ofFalls(running);
  }

  @Override
  public double[][] byAmplitude(double[][] lower) {
    double[][] half = new double[size][hats.length];
    double[] running = new double[hats.length];
    for (int j = 0; j < hats.length; j++) {
      for (int i = 0; i < hats.length; i++) {
        running[i] += i <= j ? lower[j][i] : lower[i][j];
      }
      Vectors.addScaled(half[hats[j]], 1 - shares[j], running);
      if (shares[j] > 0) {
        Vectors.addScaled(half[hats[j] + 1], shares[j], running);
      }
    }
    Arrays.setAll(half, k -> byAmplitude(half[k]));
    return half;
  }
}
