package org.wimpscope.engine.estimate;

import java.io.Serializable;

/** A value and its standard error. */
public record Measurement(double value, double error) implements Serializable {
  /** Unavailable unless the value is finite and the variance above 0. */
  public static Outcome<Measurement> of(double value, double variance) {
    return Double.isFinite(value) && Double.isFinite(variance) && variance > 0
        ? Outcome.of(new Measurement(value, Math.sqrt(variance)))
        : Outcome.unavailable("the events do not determine it");
  }

  public Measurement times(double factor) {
    return new Measurement(value * factor, error * Math.abs(factor));
  }

  /** The interval of this many standard errors to either side. */
  public Interval within(double sigmas) {
    return new Interval(value - sigmas * error, value + sigmas * error);
  }
}
