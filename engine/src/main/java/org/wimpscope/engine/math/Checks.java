package org.wimpscope.engine.math;

/** Argument checks whose messages are fit to show to a user. */
public final class Checks {
  private Checks() {}

  public static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }

  public static void positive(double value, String name) {
    if (!(value > 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(name + " must be above 0, not " + Digits.of(value));
    }
  }
}
