package org.wimpscope.engine.summary;

import java.util.List;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;
import org.apache.commons.math3.util.CombinatoricsUtils;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;

/**
 * The sums of a full bucket, several events at a time. The loops are kept short: in a long one the
 * compiler gives up on registers, and allocates every vector.
 */
final class VectorTerms implements Terms {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
  private static final VectorSpecies<Long> LONGS = LongVector.SPECIES_PREFERRED;

  /** Taylor series of cos a and of sin a / a, in a². Up to π/4 they are exact to 1e-16. */
  private static final double[] COS = series(9, 0);

  private static final double[] SIN = series(8, 1);

  private final FoldPlan plan;
  private final ScalarTerms scalar;
  private final List<@Nullable BinPolynomial> polynomials;
  private final double[] lanes = new double[LANES.length()];
  private final double[] variables = new double[Buckets.FULL];
  private final double[] roots = new double[Buckets.FULL];
  private final double[] weights = new double[Buckets.FULL];
  private final double[] angles = new double[Buckets.FULL];
  private final double[] cosines = new double[Buckets.FULL];
  private final double[] sines = new double[Buckets.FULL];

  VectorTerms(FoldPlan plan, ScalarTerms scalar) {
    this.plan = plan;
    this.scalar = scalar;
    polynomials = plan.polynomials.get();
  }

  private static double[] series(int terms, int firstPower) {
    return Vectors.tabulate(
        terms, n -> Math.pow(-1, n) / CombinatoricsUtils.factorialDouble(2 * n + firstPower));
  }

  @Override
  public void add(Buckets buckets, int bin) {
    double[] sums = buckets.sums;
    int at = bin * BinSums.SIZE;
    int from = buckets.from(bin);
    double centre = plan.setup.bins().centre(bin);
    sums[at + BinSums.POWER] += Buckets.FULL;
    addPowers(sums, at, buckets.energies, from, centre);
    BinPolynomial formFactor = polynomials.get(bin);
    if (formFactor != null) {
      findVariables(buckets.energies, from, formFactor);
      evaluate(formFactor.coefficients(), variables, weights);
      findWeights(buckets.energies, from);
      addWeights(sums, at);
      addSquaredWeights(sums, at);
    } else if (plan.setup.bins().low(bin) < plan.weightLimit) {
      scalar.addWeights(buckets, bin);
    }
    if (buckets.isDated) {
      findAngles(buckets.times, from, buckets.start);
      evaluate(COS, variables, cosines);
      evaluate(SIN, variables, sines);
      quadrupleAngles();
      addPhases(sums, at, buckets.energies, from, centre);
      addPhaseProducts(sums, at, buckets.energies, from, centre);
    }
  }

  private static DoubleVector load(double[] values, int at) {
    return DoubleVector.fromArray(LANES, values, at);
  }

  /** Always in one order, which `reduceLanes` does not promise. */
  private double total(DoubleVector vector) {
    vector.intoArray(lanes, 0);
    return Vectors.sum(lanes);
  }

  /** Horner's scheme, on four vectors at once so that each step need not wait for the last. */
  private static void evaluate(double[] coefficients, double[] at, double[] into) {
    int step = LANES.length();
    for (int i = 0; i < Buckets.FULL; i += 4 * step) {
      DoubleVector x0 = load(at, i);
      DoubleVector x1 = load(at, i + step);
      DoubleVector x2 = load(at, i + 2 * step);
      DoubleVector x3 = load(at, i + 3 * step);
      DoubleVector y0 = DoubleVector.broadcast(LANES, coefficients[coefficients.length - 1]);
      DoubleVector y1 = y0;
      DoubleVector y2 = y0;
      DoubleVector y3 = y0;
      for (int n = coefficients.length - 2; n >= 0; n--) {
        DoubleVector coefficient = DoubleVector.broadcast(LANES, coefficients[n]);
        y0 = y0.fma(x0, coefficient);
        y1 = y1.fma(x1, coefficient);
        y2 = y2.fma(x2, coefficient);
        y3 = y3.fma(x3, coefficient);
      }
      y0.intoArray(into, i);
      y1.intoArray(into, i + step);
      y2.intoArray(into, i + 2 * step);
      y3.intoArray(into, i + 3 * step);
    }
  }

  private void findVariables(double[] energies, int from, BinPolynomial polynomial) {
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      load(energies, from + i)
          .sub(polynomial.centre())
          .mul(polynomial.scale())
          .intoArray(variables, i);
    }
  }

  /** From F² to w_0 = 1 / (F² √Q), which is 0 beyond the weights' end and at exactly 0 keV. */
  private void findWeights(double[] energies, int from) {
    DoubleVector one = DoubleVector.broadcast(LANES, 1);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector energy = load(energies, from + i);
      DoubleVector root = energy.sqrt();
      root.intoArray(roots, i);
      one.div(load(weights, i).mul(root))
          .blend(0, energy.compare(VectorOperators.GE, plan.weightLimit))
          .blend(0, energy.compare(VectorOperators.LE, 0))
          .intoArray(weights, i);
    }
  }

  /** A quarter of each angle, less whole turns, and its square. */
  private void findAngles(long[] times, int from, long start) {
    DoubleVector atStart = DoubleVector.broadcast(LANES, plan.phases.turns(start));
    DoubleVector high = DoubleVector.broadcast(LANES, plan.phases.turnsHigh);
    DoubleVector low = DoubleVector.broadcast(LANES, plan.phases.turnsLow);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector micros =
          LongVector.fromArray(LONGS, times, from + i)
              .add(WholeNumbers.SHIFT_BITS - start)
              .reinterpretAsDoubles()
              .sub(WholeNumbers.SHIFT);
      DoubleVector whole =
          micros.fma(high, atStart).add(WholeNumbers.SHIFT).sub(WholeNumbers.SHIFT);
      DoubleVector angle =
          micros.fma(high, whole.neg()).add(micros.fma(low, atStart)).mul(Math.PI / 2);
      angle.intoArray(angles, i);
      angle.mul(angle).intoArray(variables, i);
    }
  }

  private void quadrupleAngles() {
    DoubleVector one = DoubleVector.broadcast(LANES, 1);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector sin = load(sines, i).mul(load(angles, i));
      DoubleVector sinHalf = sin.add(sin).mul(load(cosines, i));
      DoubleVector cosHalf = sin.mul(-2).fma(sin, one);
      sinHalf.add(sinHalf).mul(cosHalf).intoArray(sines, i);
      sinHalf.mul(-2).fma(sinHalf, one).intoArray(cosines, i);
    }
  }

  /** Σ xᵏ from k = 1. */
  private void addPowers(double[] sums, int at, double[] energies, int from, double centre) {
    DoubleVector x1 = DoubleVector.zero(LANES);
    DoubleVector x2 = DoubleVector.zero(LANES);
    DoubleVector x3 = DoubleVector.zero(LANES);
    DoubleVector x4 = DoubleVector.zero(LANES);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector x = load(energies, from + i).sub(centre);
      DoubleVector square = x.mul(x);
      x1 = x1.add(x);
      x2 = x2.add(square);
      x3 = square.fma(x, x3);
      x4 = square.fma(square, x4);
    }
    sums[at + BinSums.POWER + 1] += total(x1);
    sums[at + BinSums.POWER + 2] += total(x2);
    sums[at + BinSums.POWER + 3] += total(x3);
    sums[at + BinSums.POWER + 4] += total(x4);
  }

  /** With w_n = Q^((n−1)/2) / F². */
  private void addWeights(double[] sums, int at) {
    DoubleVector w0 = DoubleVector.zero(LANES);
    DoubleVector w1 = DoubleVector.zero(LANES);
    DoubleVector w2 = DoubleVector.zero(LANES);
    DoubleVector w3 = DoubleVector.zero(LANES);
    DoubleVector w4 = DoubleVector.zero(LANES);
    DoubleVector w01 = DoubleVector.zero(LANES);
    DoubleVector w12 = DoubleVector.zero(LANES);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector root = load(roots, i);
      DoubleVector zero = load(weights, i);
      DoubleVector one = zero.mul(root);
      DoubleVector two = one.mul(root);
      DoubleVector three = two.mul(root);
      w0 = w0.add(zero);
      w1 = w1.add(one);
      w2 = w2.add(two);
      w3 = w3.add(three);
      w4 = three.fma(root, w4);
      w01 = zero.fma(one, w01);
      w12 = one.fma(two, w12);
    }
    sums[at + BinSums.WEIGHT] += total(w0);
    sums[at + BinSums.WEIGHT + 1] += total(w1);
    sums[at + BinSums.WEIGHT + 2] += total(w2);
    sums[at + BinSums.WEIGHT + 3] += total(w3);
    sums[at + BinSums.WEIGHT + 4] += total(w4);
    sums[at + BinSums.WEIGHT_SQUARED + 1] += total(w01);
    sums[at + BinSums.WEIGHT_SQUARED + 3] += total(w12);
  }

  /** The even powers of w_0, w_1 and w_2. */
  private void addSquaredWeights(double[] sums, int at) {
    DoubleVector w00 = DoubleVector.zero(LANES);
    DoubleVector w11 = DoubleVector.zero(LANES);
    DoubleVector w22 = DoubleVector.zero(LANES);
    DoubleVector fourth0 = DoubleVector.zero(LANES);
    DoubleVector fourth1 = DoubleVector.zero(LANES);
    DoubleVector fourth2 = DoubleVector.zero(LANES);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector root = load(roots, i);
      DoubleVector zero = load(weights, i);
      DoubleVector one = zero.mul(root);
      DoubleVector two = one.mul(root);
      DoubleVector square0 = zero.mul(zero);
      DoubleVector square1 = one.mul(one);
      DoubleVector square2 = two.mul(two);
      w00 = w00.add(square0);
      w11 = w11.add(square1);
      w22 = w22.add(square2);
      fourth0 = square0.fma(square0, fourth0);
      fourth1 = square1.fma(square1, fourth1);
      fourth2 = square2.fma(square2, fourth2);
    }
    sums[at + BinSums.WEIGHT_SQUARED] += total(w00);
    sums[at + BinSums.WEIGHT_SQUARED + 2] += total(w11);
    sums[at + BinSums.WEIGHT_SQUARED + 4] += total(w22);
    sums[at + BinSums.WEIGHT_FOURTH] += total(fourth0);
    sums[at + BinSums.WEIGHT_FOURTH + 1] += total(fourth1);
    sums[at + BinSums.WEIGHT_FOURTH + 2] += total(fourth2);
  }

  /** The digit in each name is the power of x. */
  private void addPhases(double[] sums, int at, double[] energies, int from, double centre) {
    DoubleVector c0 = DoubleVector.zero(LANES);
    DoubleVector c1 = DoubleVector.zero(LANES);
    DoubleVector c2 = DoubleVector.zero(LANES);
    DoubleVector c3 = DoubleVector.zero(LANES);
    DoubleVector s0 = DoubleVector.zero(LANES);
    DoubleVector s1 = DoubleVector.zero(LANES);
    DoubleVector s2 = DoubleVector.zero(LANES);
    DoubleVector s3 = DoubleVector.zero(LANES);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector x = load(energies, from + i).sub(centre);
      DoubleVector cos = load(cosines, i);
      DoubleVector sin = load(sines, i);
      DoubleVector square = x.mul(x);
      DoubleVector cube = square.mul(x);
      c0 = c0.add(cos);
      c1 = x.fma(cos, c1);
      c2 = square.fma(cos, c2);
      c3 = cube.fma(cos, c3);
      s0 = s0.add(sin);
      s1 = x.fma(sin, s1);
      s2 = square.fma(sin, s2);
      s3 = cube.fma(sin, s3);
    }
    sums[at + BinSums.COS] += total(c0);
    sums[at + BinSums.COS + 1] += total(c1);
    sums[at + BinSums.COS + 2] += total(c2);
    sums[at + BinSums.COS + 3] += total(c3);
    sums[at + BinSums.SIN] += total(s0);
    sums[at + BinSums.SIN + 1] += total(s1);
    sums[at + BinSums.SIN + 2] += total(s2);
    sums[at + BinSums.SIN + 3] += total(s3);
  }

  /** As for the phases. */
  private void addPhaseProducts(double[] sums, int at, double[] energies, int from, double centre) {
    DoubleVector cc0 = DoubleVector.zero(LANES);
    DoubleVector cc1 = DoubleVector.zero(LANES);
    DoubleVector cc2 = DoubleVector.zero(LANES);
    DoubleVector cs0 = DoubleVector.zero(LANES);
    DoubleVector cs1 = DoubleVector.zero(LANES);
    DoubleVector cs2 = DoubleVector.zero(LANES);
    for (int i = 0; i < Buckets.FULL; i += LANES.length()) {
      DoubleVector x = load(energies, from + i).sub(centre);
      DoubleVector cos = load(cosines, i);
      DoubleVector sin = load(sines, i);
      DoubleVector xc = x.mul(cos);
      DoubleVector xs = x.mul(sin);
      cc0 = cos.fma(cos, cc0);
      cc1 = xc.fma(cos, cc1);
      cc2 = xc.fma(xc, cc2);
      cs0 = cos.fma(sin, cs0);
      cs1 = xc.fma(sin, cs1);
      cs2 = xc.fma(xs, cs2);
    }
    sums[at + BinSums.COS_COS] += total(cc0);
    sums[at + BinSums.COS_COS + 1] += total(cc1);
    sums[at + BinSums.COS_COS + 2] += total(cc2);
    sums[at + BinSums.COS_SIN] += total(cs0);
    sums[at + BinSums.COS_SIN + 1] += total(cs1);
    sums[at + BinSums.COS_SIN + 2] += total(cs2);
  }
}
