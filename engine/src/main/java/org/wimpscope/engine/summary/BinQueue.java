package org.wimpscope.engine.summary;

import java.util.Arrays;
import org.wimpscope.engine.math.Vectors;

/**
 * Events of one year and one energy bin that wait to be summed. Summing a run of them keeps the
 * sums in registers, which is about twice as fast as adding each event to memory.
 */
final class BinQueue {
  /** Queues start small, since most experiments of an ensemble have few events. */
  private static final int FIRST_CAPACITY = 8;

  private static final int FULL_CAPACITY = 256;

  /** cos and sin come from a table at the centres of equal steps, and the addition theorem. */
  private static final int ANGLE_BITS = 10;

  private static final int ANGLES = 1 << ANGLE_BITS;
  private static final long ONE = Double.doubleToLongBits(1);

  private static final double ANGLE_STEP = 2 * Math.PI / ANGLES;
  private static final double[] COS =
      Vectors.tabulate(ANGLES, i -> Math.cos((i + 0.5) * ANGLE_STEP));
  private static final double[] SIN =
      Vectors.tabulate(ANGLES, i -> Math.sin((i + 0.5) * ANGLE_STEP));

  private final FoldPlan plan;
  private final double centre;
  private final boolean isDated;
  private final double[] sums;
  private final int at;
  private double[] energies = new double[FIRST_CAPACITY];
  private double[] roots = new double[FIRST_CAPACITY];
  private double[] inverses = new double[FIRST_CAPACITY];
  private long[] times = new long[FIRST_CAPACITY];
  private int size;

  /** Adds to one bin's part of an array of all bins' sums. */
  BinQueue(FoldPlan plan, int bin, boolean isDated, double[] sums) {
    this.plan = plan;
    this.isDated = isDated;
    this.sums = sums;
    centre = plan.setup.bins().centre(bin);
    at = bin * BinSums.SIZE;
  }

  void add(double energy, double root, long time) {
    int next = size;
    energies[next] = energy;
    roots[next] = root;
    times[next] = time;
    size = next + 1;
    if (next + 1 == energies.length) {
      makeRoom();
    }
  }

  private void makeRoom() {
    if (size == FULL_CAPACITY) {
      drain();
    } else {
      energies = Arrays.copyOf(energies, 2 * size);
      roots = Arrays.copyOf(roots, 2 * size);
      inverses = new double[2 * size];
      times = Arrays.copyOf(times, 2 * size);
    }
  }

  void drain() {
    sumPowers();
    for (int i = 0; i < size; i++) {
      // An event at exactly 0 keV would have an infinite weight 1/√Q.
      inverses[i] =
          energies[i] < plan.weightLimit && energies[i] > 0
              ? plan.inverseFormFactor.at(roots[i])
              : 0;
    }
    sumWeights();
    if (isDated) {
      sumPhases();
    }
    size = 0;
  }

  private void sumPowers() {
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    double x4 = 0;
    for (int i = 0; i < size; i++) {
      double x = energies[i] - centre;
      double square = x * x;
      x1 += x;
      x2 += square;
      x3 += square * x;
      x4 += square * square;
    }
    addTo(BinSums.POWER, size, x1, x2);
    addTo(BinSums.POWER + 2, 0, x3, x4);
  }

  /** With w_n = Q^((n−1)/2) / F². */
  private void sumWeights() {
    double w0 = 0;
    double w1 = 0;
    double w2 = 0;
    double w3 = 0;
    double w4 = 0;
    double w00 = 0;
    double w01 = 0;
    double w11 = 0;
    double w12 = 0;
    double w22 = 0;
    double fourth0 = 0;
    double fourth1 = 0;
    double fourth2 = 0;
    for (int i = 0; i < size; i++) {
      double energy = energies[i];
      double one = inverses[i];
      if (one != 0) {
        double zero = one / roots[i];
        double two = one * roots[i];
        double square0 = zero * zero;
        double square1 = one * one;
        double square2 = two * two;
        w0 += zero;
        w1 += one;
        w2 += two;
        w3 += one * energy;
        w4 += two * energy;
        w00 += square0;
        w01 += zero * one;
        w11 += square1;
        w12 += one * two;
        w22 += square2;
        fourth0 += square0 * square0;
        fourth1 += square1 * square1;
        fourth2 += square2 * square2;
      }
    }
    addTo(BinSums.WEIGHT, w0, w1, w2);
    addTo(BinSums.WEIGHT + 2, 0, w3, w4);
    addTo(BinSums.WEIGHT_SQUARED, w00, w01, w11);
    addTo(BinSums.WEIGHT_SQUARED + 2, 0, w12, w22);
    addTo(BinSums.WEIGHT_FOURTH, fourth0, fourth1, fourth2);
  }

  /** The digit in each name is the power of x. */
  private void sumPhases() {
    double c0 = 0;
    double c1 = 0;
    double c2 = 0;
    double c3 = 0;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    double cc0 = 0;
    double cc1 = 0;
    double cc2 = 0;
    double cs0 = 0;
    double cs1 = 0;
    double cs2 = 0;
    long peak = plan.setup.cycle().peak();
    long whole = plan.phaseRateWhole;
    long fraction = plan.phaseRateFraction;
    for (int i = 0; i < size; i++) {
      // The phase in units of 2⁻⁶⁴ turns. Converting the time to a double would stall the loop.
      long phase = (times[i] - peak) * whole + Math.multiplyHigh(times[i] - peak, fraction);
      int angle = (int) (phase >>> (Long.SIZE - ANGLE_BITS));
      // The remaining bits become the mantissa of a number from 1 to 2. |d| ≤ π/1024, so the
      // series are exact to 1e-14.
      double d = (Double.longBitsToDouble(ONE | (phase << ANGLE_BITS >>> 12)) - 1.5) * ANGLE_STEP;
      double d2 = d * d;
      double cosD = 1 - d2 * (0.5 - d2 * (1.0 / 24));
      double sinD = d - d * d2 * (1.0 / 6);
      double cos = COS[angle] * cosD - SIN[angle] * sinD;
      double sin = SIN[angle] * cosD + COS[angle] * sinD;
      double x = energies[i] - centre;
      double xc = x * cos;
      double xs = x * sin;
      double xxc = x * xc;
      double xxs = x * xs;
      c0 += cos;
      c1 += xc;
      c2 += xxc;
      c3 += x * xxc;
      s0 += sin;
      s1 += xs;
      s2 += xxs;
      s3 += x * xxs;
      cc0 += cos * cos;
      cc1 += xc * cos;
      cc2 += xc * xc;
      cs0 += cos * sin;
      cs1 += xc * sin;
      cs2 += xc * xs;
    }
    addTo(BinSums.COS, c0, c1, c2);
    addTo(BinSums.SIN, s0, s1, s2);
    sums[at + BinSums.COS + 3] += c3;
    sums[at + BinSums.SIN + 3] += s3;
    addTo(BinSums.COS_COS, cc0, cc1, cc2);
    addTo(BinSums.COS_SIN, cs0, cs1, cs2);
  }

  private void addTo(int index, double first, double second, double third) {
    sums[at + index] += first;
    sums[at + index + 1] += second;
    sums[at + index + 2] += third;
  }
}
