package org.wimpscope.engine.estimate;

import java.io.Serializable;

/** A range of values; an open end is infinite. */
public record Interval(double low, double high) implements Serializable {
  public boolean contains(double value) {
    return value >= low && value <= high;
  }

  public boolean isOpen() {
    return Double.isInfinite(low) || Double.isInfinite(high);
  }

  public double width() {
    return high - low;
  }

  public Interval times(double factor) {
    return new Interval(low * factor, high * factor);
  }
}
