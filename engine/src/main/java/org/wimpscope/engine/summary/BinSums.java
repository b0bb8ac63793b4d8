package org.wimpscope.engine.summary;

/**
 * The sums over the events of one energy bin. With x = Q − bin centre, c = cos ω(t − peak) and s
 * the sine, they hold all that the published estimators need. Their order is the stored format.
 */
public final class BinSums {
  /** Σ xᵏ, k = 0..4. */
  public static final int POWER = 0;

  /** Σ xᵏ c, k = 0..3. */
  public static final int COS = 5;

  /** Σ xᵏ s, k = 0..3. */
  public static final int SIN = 9;

  /** Σ xᵏ c², k = 0..2. */
  public static final int COS_COS = 13;

  /** Σ xᵏ c s, k = 0..2. */
  public static final int COS_SIN = 16;

  /** I_n = Σ Q^((n−1)/2) / F², n = 0..4 (Shan Eq. 4.53). */
  public static final int WEIGHT = 19;

  /** cov(I_n, I_m) = Σ Q^((n+m−2)/2) / F⁴, n + m = 0..4 (Shan Eq. 4.54). */
  public static final int WEIGHT_SQUARED = 24;

  /** Σ Q^(2n−2) / F⁸, n = 0..2 (Shan Eq. 4.65). */
  public static final int WEIGHT_FOURTH = 29;

  public static final int SIZE = 32;

  private final double[] sums;

  /** Takes {@link #SIZE} sums. */
  public BinSums(double[] sums) {
    this.sums = sums;
  }

  /** The sum at one of the constants above, plus k or n. */
  public double get(int index) {
    return sums[index];
  }

  public double count() {
    return sums[POWER];
  }

  /** The sum at an index over the number of events. */
  public double mean(int index) {
    return sums[index] / count();
  }

  /** The variance of Q within the bin, with divisor N. */
  public double variance() {
    return Math.max(0, mean(POWER + 2) - mean(POWER + 1) * mean(POWER + 1));
  }

  /** Adds `events` events at the offset x to the powers of the bin that starts at `at`. */
  public static void addPowers(double[] sums, int at, double events, double x) {
    double x2 = x * x;
    sums[at + POWER] += events;
    sums[at + POWER + 1] += events * x;
    sums[at + POWER + 2] += events * x2;
    sums[at + POWER + 3] += events * x2 * x;
    sums[at + POWER + 4] += events * x2 * x2;
  }

  /** Adds `events` events at √Q = root, with 1/F² = inverse, to the weighted sums. */
  public static void addWeights(double[] sums, int at, double events, double root, double inverse) {
    double w0 = inverse / root;
    double w2 = inverse * root;
    double w3 = w2 * root;
    sums[at + WEIGHT] += events * w0;
    sums[at + WEIGHT + 1] += events * inverse;
    sums[at + WEIGHT + 2] += events * w2;
    sums[at + WEIGHT + 3] += events * w3;
    sums[at + WEIGHT + 4] += events * w3 * root;
    double square0 = w0 * w0;
    double square1 = inverse * inverse;
    double square2 = w2 * w2;
    sums[at + WEIGHT_SQUARED] += events * square0;
    sums[at + WEIGHT_SQUARED + 1] += events * w0 * inverse;
    sums[at + WEIGHT_SQUARED + 2] += events * square1;
    sums[at + WEIGHT_SQUARED + 3] += events * inverse * w2;
    sums[at + WEIGHT_SQUARED + 4] += events * square2;
    sums[at + WEIGHT_FOURTH] += events * square0 * square0;
    sums[at + WEIGHT_FOURTH + 1] += events * square1 * square1;
    sums[at + WEIGHT_FOURTH + 2] += events * square2 * square2;
  }
}
