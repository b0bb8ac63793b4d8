package org.wimpscope.engine.fit;

/**
 * The end of a fit. Its values are never changed.
 *
 * @param deviance −2 ln L against a perfect fit, with the constraints and without any penalty
 */
public record Fit(double[] values, double deviance, boolean hasConverged) {}
