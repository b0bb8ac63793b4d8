package org.wimpscope.engine.estimate.modulation;

/**
 * Something beside the time that a rate may depend on. Its coefficient is fitted with the trend.
 *
 * @param error of that coefficient, as a share of the rate; infinite if it is free. That of a
 *     pattern is always free
 */
record Condition(Kind kind, double error) {
  /** What its values are, and how they act. */
  enum Kind {
    /** 1 during one stretch of time, which has its own level and its own size of each decay. */
    LEVEL,
    /**
     * The logarithm of the acceptance or its square, to which each decay may respond in its own
     * way.
     */
    ACCEPTANCE,
    /** A change of the rate by a nuisance parameter. */
    SHIFT,
    /** A pattern of mean 0, in which the cycle's amplitude may differ from time to time. */
    AMPLITUDE
  }

  static final Condition LEVEL = new Condition(Kind.LEVEL, Double.POSITIVE_INFINITY);
}
