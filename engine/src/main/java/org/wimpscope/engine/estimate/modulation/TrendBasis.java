package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.wimpscope.engine.math.Vectors;

/**
 * The terms of a {@link Trend} in some bins: Chebyshev's polynomials, what each decay and each
 * level adds to the terms before it, and last those that are constrained. Decays themselves are too
 * alike to be fitted side by side.
 */
final class TrendBasis {
  /** A term of which the earlier ones leave less than this share is left out. */
  private static final double REDUNDANT = 1e-7;

  /** At its start, a decay may be so many times the mean rate. */
  private static final double AT_ITS_START = 5;

  /** A function of a bin, or of some days around a time within it. */
  @FunctionalInterface
  private interface Shape {
    double at(int bin, double time, double days);
  }

  /**
   * A shape, less some multiples of the earlier terms, over the size of what is left.
   *
   * @param error of its coefficient, as a share of the rate; infinite if it is free
   */
  private record Term(Shape shape, double[] overlaps, double size, double error) {}

  private final TimeBins bins;
  private final int polynomials;
  private final List<Term> further = new ArrayList<>();

  /** By bin and term. */
  final double[][] atBins;

  TrendBasis(TimeBins bins, Trend trend) {
    this.bins = bins;
    polynomials = trend.degree() + 1;
    atBins = new double[bins.size()][];
    tabulate();
    List<Double> halfLives = atBins.length > polynomials ? trend.halfLives() : List.of();
    halfLives.forEach(halfLife -> addFree(decay(halfLife, bins.first)));
    for (Condition.Kind kind :
        List.of(Condition.Kind.LEVEL, Condition.Kind.ACCEPTANCE, Condition.Kind.SHIFT)) {
      IntStream.range(0, bins.conditions.size())
          .filter(c -> bins.conditions.get(c).kind() == kind)
          .forEach(c -> addCondition(c, kind == Condition.Kind.SHIFT ? List.of() : halfLives));
    }
    tabulate();
  }

  private void tabulate() {
    Arrays.setAll(atBins, i -> at(i, bins.times[i], bins.widths[i]));
  }

  /** By itself, and times some decays from its start on. */
  private void addCondition(int index, List<Double> halfLives) {
    double error = bins.conditions.get(index).error();
    double start =
        IntStream.range(0, bins.size())
            .filter(bin -> bins.ofConditions[bin][index] != 0)
            .mapToDouble(bin -> bins.starts[bin])
            .min()
            .orElse(bins.first);
    for (double halfLife :
        Stream.concat(Stream.of(Double.POSITIVE_INFINITY), halfLives.stream()).toList()) {
      Shape decay = decay(halfLife, start);
      Shape shape =
          (bin, time, days) ->
              bins.ofConditions[bin][index] == 0
                  ? 0
                  : bins.ofConditions[bin][index] * decay.at(bin, time, days);
      if (Double.isFinite(error)) {
        further.add(
            new Term(
                shape, new double[0], 1, Double.isFinite(halfLife) ? AT_ITS_START * error : error));
      } else {
        addFree(shape);
      }
    }
  }

  private void addFree(Shape shape) {
    RealVector values =
        new ArrayRealVector(
            Vectors.tabulate(bins.size(), i -> shape.at(i, bins.times[i], bins.widths[i])));
    RealMatrix earlier = new Array2DRowRealMatrix(atBins);
    RealVector overlaps = new SingularValueDecomposition(earlier).getSolver().solve(values);
    double rest = values.getDistance(earlier.operate(overlaps));
    if (rest > REDUNDANT * values.getNorm()) {
      further.add(
          new Term(
              shape, overlaps.toArray(), rest / Math.sqrt(bins.size()), Double.POSITIVE_INFINITY));
      tabulate();
    }
  }

  /** Its mean over the days; it is 1 on some day. */
  private static Shape decay(double halfLife, double origin) {
    double perDay = Math.log(2) / halfLife;
    return (bin, time, days) ->
        Math.exp(-perDay * (time - days / 2 - origin))
            * (perDay * days > 0 ? -Math.expm1(-perDay * days) / (perDay * days) : 1);
  }

  int terms() {
    return polynomials + further.size();
  }

  /** How many of them are free. */
  int freeTerms() {
    return (int) IntStream.range(0, terms()).filter(term -> Double.isInfinite(error(term))).count();
  }

  /** Of a term's coefficient, as a share of the rate; infinite if it is free. */
  double error(int term) {
    return term < polynomials ? Double.POSITIVE_INFINITY : further.get(term - polynomials).error;
  }

  /** At one moment, in days since 1970. */
  double[] at(double time) {
    return at(bins.binAt(time), time, 0);
  }

  private double[] at(int bin, double time, double days) {
    double[] terms =
        Arrays.copyOf(
            Vectors.chebyshev(2 * (time - bins.first) / bins.spanDays() - 1, polynomials), terms());
    int next = polynomials;
    for (Term each : further) {
      terms[next++] =
          (each.shape.at(bin, time, days) - Vectors.dot(each.overlaps, terms)) / each.size;
    }
    return terms;
  }
}
