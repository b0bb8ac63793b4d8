package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.inference.Distribution;
import org.wimpscope.engine.inference.GaussianToys;
import org.wimpscope.engine.math.Ragged;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/**
 * The levels of |z| at which the intervals of the mass cover. Where the spectra say little, the
 * weights of z turn with the mass, so z can wander or have several roots, and the usual levels
 * cover too seldom. They are then raised by toys at the best fit, in which z and the deviance are
 * linear in the counts.
 */
record MassLevels(double inner, double outer) {
  static final MassLevels USUAL = new MassLevels(1, Tails.SIGMAS_95);

  /** A secondary minimum counts if its deviance exceeds the least by under this × the level². */
  static final double SECONDARY = 2;

  private static final int TOYS = 1000;

  /** With fewer events the counts are far from normal, and the usual levels cover as they are. */
  private static final double NORMAL_FROM = 200;

  /** A mass with a larger |z| lies in the intervals of hardly any toy. */
  private static final double FAR = 4;

  /** From some points in rising order, among them the best fit. */
  static MassLevels of(List<MassScan.Point> points, MassScan.Point best) {
    int[] near =
        IntStream.range(0, points.size())
            .filter(j -> Math.abs(points.get(j).z()) < FAR || points.get(j).equals(best))
            .filter(j -> points.get(j).deviance() < best.deviance() + FoldedMass.MISFIT)
            .toArray();
    MassScore truth = best.scored();
    if (near.length == 1 || truth.conditional().problem.events() < NORMAL_FROM) {
      return USUAL;
    }
    List<double[]> vectors = new ArrayList<>();
    double[] means = new double[2 * near.length];
    for (int j : near) {
      MassScore score = points.get(j).scored();
      double[] distance = distance(truth, score);
      means[vectors.size()] = meanZ(truth, score);
      vectors.add(Arrays.stream(score.noise()).flatMapToDouble(Arrays::stream).toArray());
      means[vectors.size()] = Vectors.dot(distance, distance);
      vectors.add(Vectors.times(distance, 2));
    }
    int place = points.indexOf(best);
    double[] z = Vectors.tabulate(points.size(), j -> Math.copySign(FAR, points.get(j).z()));
    double[] deviances = Vectors.tabulate(points.size(), j -> Double.POSITIVE_INFINITY);
    List<double[]> levels = new ArrayList<>();
    for (double[] noise : GaussianToys.along(vectors, TOYS)) {
      for (int i = 0; i < near.length; i++) {
        z[near[i]] = means[2 * i] + noise[2 * i];
        deviances[near[i]] = means[2 * i + 1] + noise[2 * i + 1];
      }
      levels.add(new double[] {holding(z, deviances, place), Math.abs(z[place])});
    }
    // Measured against |z| at the truth in the same toys, a regular problem adds no noise.
    Distribution needed = Distribution.ofColumn(levels, 0);
    Distribution usual = Distribution.ofColumn(levels, 1);
    DoubleUnaryOperator rise = share -> Math.max(0, needed.quantile(share) - usual.quantile(share));
    return new MassLevels(
        USUAL.inner + rise.applyAsDouble(1 - Tails.twoSided(1)),
        USUAL.outer + rise.applyAsDouble(0.95));
  }

  /**
   * One fit less another, in errors of each count and of each constraint, as z's noise has them.
   */
  private static double[] distance(MassScore truth, MassScore other) {
    double[][] counts =
        Ragged.product(
            Ragged.mix(1, truth.expected(), -1, other.expected()),
            Ragged.combine(
                truth.variances(), other.variances(), (a, b) -> 2 / (Math.sqrt(a) + Math.sqrt(b))));
    double[] pulls = other.conditional().pulls();
    Vectors.addScaled(pulls, -1, truth.conditional().pulls());
    return DoubleStream.concat(
            Arrays.stream(counts).flatMapToDouble(Arrays::stream), Arrays.stream(pulls))
        .toArray();
  }

  /** Of another mass's z, in experiments whose truth is a fit. */
  private static double meanZ(MassScore truth, MassScore other) {
    double[][] counts = truth.conditional().problem.counts();
    double mean =
        other.z() - Vectors.dot(other.noise()[counts.length], truth.conditional().pulls());
    for (int k = 0; k < counts.length; k++) {
      for (int bin = 0; bin < counts[k].length; bin++) {
        mean -=
            other.noise()[k][bin]
                / Math.sqrt(other.variances()[k][bin])
                * (counts[k][bin] - truth.expected()[k][bin]);
      }
    }
    return mean;
  }

  /**
   * The least level at which the interval holds one of some rising masses. The interval spans the
   * pieces around the best minimum and the secondary ones. A minimum lies where z rises through 0,
   * or at an end of the scan beyond which it would.
   */
  static double holding(double[] z, double[] deviances, int truth) {
    int last = z.length - 1;
    double[] minima = new double[z.length + 1];
    double least = Double.POSITIVE_INFINITY;
    for (int gap = 0; gap <= z.length; gap++) {
      boolean rises = (gap == 0 || z[gap - 1] < 0) && (gap > last || z[gap] >= 0);
      minima[gap] =
          rises
              ? Math.min(deviances[Math.max(0, gap - 1)], deviances[Math.min(last, gap)])
              : Double.POSITIVE_INFINITY;
      least = gap == 0 || gap > last ? least : Math.min(least, minima[gap]);
    }
    if (!(least < Arrays.stream(deviances).min().orElseThrow() + FoldedMass.MISFIT)) {
      // Without a root, the interval spans all pieces.
      return Math.max(
          Arrays.stream(z, 0, truth + 1).map(Math::abs).min().orElseThrow(),
          Arrays.stream(z, truth, z.length).map(Math::abs).min().orElseThrow());
    }
    // The levels from which the interval reaches the truth or beyond it: downwards, and upwards.
    double[] reach = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    for (int side = 0; side < 2; side++) {
      double onTheWay = 0;
      for (int j = truth; j >= 0 && j <= last; j += 2 * side - 1) {
        onTheWay = Math.max(onTheWay, Math.abs(z[j]));
        if (minima[j + side] < Double.POSITIVE_INFINITY) {
          double atEnd = j == side * last ? Math.abs(z[j]) : 0;
          double counts =
              Math.max(atEnd, Math.sqrt(Math.max(0, minima[j + side] - least) / SECONDARY));
          reach[side] = Math.min(reach[side], counts);
          reach[1 - side] = Math.min(reach[1 - side], Math.max(counts, onTheWay));
        }
      }
    }
    return Math.max(reach[0], reach[1]);
  }
}
