package org.wimpscope.engine.fit;

/**
 * Amplitudes that all channels share, as those of a free halo. A channel is linear in some
 * coefficients, of which each bin feels only a few, and those are linear in the amplitudes.
 */
public interface Basis {
  int size();

  int coefficientCount();

  double[] coefficients(double[] amplitudes);

  /** From a linear quantity's change with each coefficient, that with each amplitude. */
  double[] byAmplitude(double[] byCoefficient);

  /** The same for both sides of a symmetric matrix, of which the lower triangle is given. */
  double[][] byAmplitude(double[][] lower);
}
