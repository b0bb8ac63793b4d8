package org.wimpscope.engine.inference;

/** Judges a {@link TestStatistic} at one confidence level. */
@FunctionalInterface
public interface Calibration {
  /** Above 0 if the tested value is excluded, and near to linear where it passes 0. */
  double excess(double tested, double statistic);

  /** With one critical value for all tested values, as in the asymptotic limit. */
  static Calibration critical(double value) {
    return (tested, statistic) -> statistic - value;
  }
}
