package org.wimpscope.engine.inference;

import java.util.ArrayList;
import java.util.List;
import org.apache.commons.rng.sampling.distribution.ContinuousSampler;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.wimpscope.engine.fit.Toys;
import org.wimpscope.engine.math.Vectors;

/** Toys for statistics that are linear in data with normal errors. They need no fit. */
public final class GaussianToys {
  /** A vector whose part outside the earlier ones is below this share of it adds no noise. */
  private static final double FLAT = 1e-7;

  private GaussianToys() {}

  /** By toy: the products of some vectors with one vector of unit normal deviates. */
  public static List<double[]> along(List<double[]> vectors, int toys) {
    // By Gram and Schmidt, a toy needs a deviate only for each direction that the vectors span.
    List<double[]> axes = new ArrayList<>();
    List<double[]> parts = new ArrayList<>();
    for (double[] vector : vectors) {
      double[] rest = vector.clone();
      // Of vectors that are nearly alike, one pass leaves rounding errors along the earlier axes.
      for (int pass = 0; pass < 2; pass++) {
        axes.forEach(axis -> Vectors.addScaled(rest, -Vectors.dot(axis, rest), axis));
      }
      double length = Math.sqrt(Vectors.dot(rest, rest));
      if (length > FLAT * Math.sqrt(Vectors.dot(vector, vector))) {
        double[] axis = Vectors.times(rest, 1 / length);
        axes.add(axis);
        parts.add(Vectors.tabulate(vectors.size(), j -> Vectors.dot(axis, vectors.get(j))));
      }
    }
    ContinuousSampler normal = ZigguratSampler.NormalizedGaussian.of(Toys.stream(0));
    List<double[]> all = new ArrayList<>();
    while (all.size() < toys) {
      double[] toy = new double[vectors.size()];
      parts.forEach(part -> Vectors.addScaled(toy, normal.sample(), part));
      all.add(toy);
    }
    return all;
  }
}
