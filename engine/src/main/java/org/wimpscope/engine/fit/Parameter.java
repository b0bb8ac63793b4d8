package org.wimpscope.engine.fit;

import java.io.Serializable;

/**
 * A parameter of a {@link Model}. Equal names are one parameter.
 *
 * @param error of its Gaussian constraint around the stated value; infinite if it is free
 */
public record Parameter(String name, double stated, double error, double low, double high)
    implements Serializable {
  /** A nuisance parameter in standard deviations. */
  public static Parameter unitGaussian(String name, double low, double high) {
    return new Parameter(name, 0, 1, low, high);
  }

  public static Parameter free(String name, double stated, double low) {
    return new Parameter(name, stated, Double.POSITIVE_INFINITY, low, Double.POSITIVE_INFINITY);
  }

  public boolean isConstrained() {
    return error < Double.POSITIVE_INFINITY;
  }

  /** The nearest value within its bounds. */
  public double clamp(double value) {
    return value < low ? low : value > high ? high : value;
  }

  /** The same parameter within the bounds of both. */
  Parameter within(Parameter other) {
    return new Parameter(name, stated, error, Math.max(low, other.low), Math.min(high, other.high));
  }
}
