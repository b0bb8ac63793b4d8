package org.wimpscope.engine.detector;

import java.io.Serializable;

/**
 * Relative Gaussian uncertainties of a detector; 0 for what is exact.
 *
 * @param exposure scales the signal, and the backgrounds that are given as rates
 * @param energyScale scales the energy of recoils and of lines, before the resolution
 */
public record Uncertainty(double exposure, double energyScale) implements Serializable {
  public static final Uncertainty NONE = new Uncertainty(0, 0);
}
