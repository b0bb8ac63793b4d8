package org.wimpscope.engine.fit;

import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Banded;

/**
 * A channel's expected counts at one point, with their derivatives. The arrays are used again for
 * the next point, so that a fit allocates nothing.
 */
public final class Expectation {
  /** Of the channel's parameters. */
  public final double[] values;

  /** The channel's bins from each edge to the next count as one. */
  public int[] edges = {};

  /** Those of the model's {@link Basis}. */
  public double[] coefficients = {};

  public final double[] means;

  /** By parameter and bin. */
  public final double[][] slopes;

  /** Times the gain, the change of the means with each coefficient; null without a basis. */
  public @Nullable Banded byCoefficient;

  public double gain;

  /** What the factors of {@link BarlowBeeston} are profiled for; null to leave them as measured. */
  double @Nullable [] counts;

  /** See {@link Data#auxiliary}. */
  double @Nullable [][] auxiliary;

  /** Null unless the channel has finite samples. */
  @Nullable BarlowBeeston finite;

  /** By the bins in use; null for Poisson counts. */
  double @Nullable [] variances;

  /** For one template at a time. */
  @Nullable Expectation scratch;

  Expectation(int parameters, int bins) {
    values = new double[parameters];
    means = new double[bins];
    slopes = new double[parameters][bins];
  }

  /** How many of the bins are in use. */
  public int size() {
    return edges.length - 1;
  }
}
