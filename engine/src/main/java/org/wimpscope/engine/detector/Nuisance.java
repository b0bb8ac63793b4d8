package org.wimpscope.engine.detector;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;

/**
 * A nuisance parameter's say in one quantity. It is a unit Gaussian t from low to high, and acts as
 * the factor 1 + size × t. On a background, an infinite size makes it a free factor.
 *
 * @param name equal names are one parameter, in all detectors; null for one of its own
 */
public record Nuisance(@Nullable String name, double size, double low, double high)
    implements Serializable {
  public Nuisance {
    Checks.require(size > 0, "an uncertainty must be above 0");
    Checks.require(low <= 0 && high >= 0 && low < high, "a nuisance parameter's range must hold 0");
  }

  /** Without bounds. */
  public static Nuisance of(@Nullable String name, double size) {
    return new Nuisance(name, size, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
  }
}
