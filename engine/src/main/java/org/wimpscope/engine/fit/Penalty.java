package org.wimpscope.engine.fit;

/**
 * A term that an estimator adds to the deviance. It may tighten from step to step, as a barrier
 * does, and so serves one fit.
 */
public interface Penalty {
  Penalty NONE = new Penalty() {};

  default double at(double[] values) {
    return 0;
  }

  /** Adds to half the deviance's downhill gradient, and sets the diagonal where it has a say. */
  default void addTo(double[] values, double[] downhill, double[] diagonal) {}

  /** The share of a step that may be taken. */
  default double longest(double[] values, double[] step) {
    return 1;
  }

  /** Learns that a share of a step was taken from some values. */
  default void taken(double[] values, double[] step, double length) {}

  /** False while it still tightens. */
  default boolean isSettled() {
    return true;
  }
}
