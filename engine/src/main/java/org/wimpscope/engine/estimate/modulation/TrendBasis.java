package org.wimpscope.engine.estimate.modulation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.wimpscope.engine.math.Vectors;

/**
 * The terms of a {@link Trend} in some bins: Chebyshev's polynomials, and then what each decay adds
 * to the terms before it. Decays themselves are too alike to be fitted side by side.
 */
final class TrendBasis {
  /** A decay of which the earlier terms leave less than this share is left out. */
  private static final double REDUNDANT = 1e-7;

  /** A decay, less some multiples of the earlier terms, over the size of what is left. */
  private record Decay(double perDay, double[] overlaps, double size) {}

  private final double first;
  private final double span;
  private final int polynomials;
  private final List<Decay> decays = new ArrayList<>();

  /** By bin and term. */
  final double[][] atBins;

  TrendBasis(TimeBins bins, Trend trend) {
    first = bins.first;
    span = bins.spanDays();
    polynomials = trend.degree() + 1;
    atBins = new double[bins.size()][];
    tabulate(bins);
    for (double halfLife : atBins.length > polynomials ? trend.halfLives() : List.<Double>of()) {
      add(bins, Math.log(2) / halfLife);
    }
  }

  private void tabulate(TimeBins bins) {
    Arrays.setAll(atBins, i -> at(bins.times[i], bins.widths[i]));
  }

  private void add(TimeBins bins, double perDay) {
    RealVector values =
        new ArrayRealVector(
            Vectors.tabulate(bins.size(), i -> decay(perDay, bins.times[i], bins.widths[i])));
    RealMatrix earlier = new Array2DRowRealMatrix(atBins);
    RealVector overlaps = new SingularValueDecomposition(earlier).getSolver().solve(values);
    double rest = values.getDistance(earlier.operate(overlaps));
    if (rest > REDUNDANT * values.getNorm()) {
      decays.add(new Decay(perDay, overlaps.toArray(), rest / Math.sqrt(bins.size())));
      tabulate(bins);
    }
  }

  /** Its mean over some days around a time. */
  private double decay(double perDay, double time, double days) {
    double fall = perDay * days;
    return Math.exp(-perDay * (time - days / 2 - first))
        * (fall > 0 ? -Math.expm1(-fall) / fall : 1);
  }

  int terms() {
    return polynomials + decays.size();
  }

  /** For some days around a time. */
  double[] at(double time, double days) {
    double[] terms =
        Arrays.copyOf(Vectors.chebyshev(2 * (time - first) / span - 1, polynomials), terms());
    int next = polynomials;
    for (Decay each : decays) {
      double known = Vectors.dot(each.overlaps, Arrays.copyOf(terms, next));
      terms[next++] = (decay(each.perDay, time, days) - known) / each.size;
    }
    return terms;
  }
}
