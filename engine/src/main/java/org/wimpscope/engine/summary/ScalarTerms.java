package org.wimpscope.engine.summary;

/** The sums in plain loops. Each factor has a loop of its own, which the compiler can vectorise. */
final class ScalarTerms implements Terms {
  private final FoldPlan plan;
  private final double[] energies = new double[Buckets.FULL];
  private final long[] times = new long[Buckets.FULL];
  private final double[] roots = new double[Buckets.FULL];
  private final double[] inverses = new double[Buckets.FULL];
  private final double[] cosines = new double[Buckets.FULL];
  private final double[] sines = new double[Buckets.FULL];

  ScalarTerms(FoldPlan plan) {
    this.plan = plan;
  }

  @Override
  public void add(Buckets buckets, int bin) {
    int count = takeEnergies(buckets, bin);
    double centre = plan.setup.bins().centre(bin);
    int at = bin * BinSums.SIZE;
    addWeights(buckets.sums, at, count);
    addPowers(buckets.sums, at, centre, count);
    if (buckets.isDated) {
      System.arraycopy(buckets.times, buckets.from(bin), times, 0, count);
      plan.phases.fill(times, count, Span.of(times, count), cosines, sines);
      addPhases(buckets.sums, at, centre, count);
    }
  }

  /** Only the sums with 1/F². */
  void addWeights(Buckets buckets, int bin) {
    addWeights(buckets.sums, bin * BinSums.SIZE, takeEnergies(buckets, bin));
  }

  /** Copies them to the start of an array, where the loops are fastest. Returns their number. */
  private int takeEnergies(Buckets buckets, int bin) {
    int count = buckets.to(bin) - buckets.from(bin);
    System.arraycopy(buckets.energies, buckets.from(bin), energies, 0, count);
    return count;
  }

  private void addPowers(double[] sums, int at, double centre, int count) {
    double x1 = 0;
    double x2 = 0;
    double x3 = 0;
    double x4 = 0;
    for (int i = 0; i < count; i++) {
      double x = energies[i] - centre;
      double square = x * x;
      x1 += x;
      x2 += square;
      x3 += square * x;
      x4 += square * square;
    }
    add(sums, at + BinSums.POWER, count, x1, x2);
    add(sums, at + BinSums.POWER + 2, 0, x3, x4);
  }

  /** With w_n = Q^((n−1)/2) / F². */
  private void addWeights(double[] sums, int at, int count) {
    for (int i = 0; i < count; i++) {
      roots[i] = Math.sqrt(energies[i]);
    }
    plan.inverseFormFactor.fill(energies, roots, count, inverses);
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
    for (int i = 0; i < count; i++) {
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
    add(sums, at + BinSums.WEIGHT, w0, w1, w2);
    add(sums, at + BinSums.WEIGHT + 2, 0, w3, w4);
    add(sums, at + BinSums.WEIGHT_SQUARED, w00, w01, w11);
    add(sums, at + BinSums.WEIGHT_SQUARED + 2, 0, w12, w22);
    add(sums, at + BinSums.WEIGHT_FOURTH, fourth0, fourth1, fourth2);
  }

  /** The digit in each name is the power of x. */
  private void addPhases(double[] sums, int at, double centre, int count) {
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
    for (int i = 0; i < count; i++) {
      double cos = cosines[i];
      double sin = sines[i];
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
    add(sums, at + BinSums.COS, c0, c1, c2);
    add(sums, at + BinSums.SIN, s0, s1, s2);
    sums[at + BinSums.COS + 3] += c3;
    sums[at + BinSums.SIN + 3] += s3;
    add(sums, at + BinSums.COS_COS, cc0, cc1, cc2);
    add(sums, at + BinSums.COS_SIN, cs0, cs1, cs2);
  }

  private static void add(double[] sums, int at, double first, double second, double third) {
    sums[at] += first;
    sums[at + 1] += second;
    sums[at + 2] += third;
  }
}
