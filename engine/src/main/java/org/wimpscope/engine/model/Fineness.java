package org.wimpscope.engine.model;

import java.util.Arrays;

/**
 * How finely a fit resolves the halo. η is a sum of cubic B-splines on even knots; the one at index
 * j is not 0 between (j − 3) and (j + 1) spacings. Bins and slices are made to match.
 */
public enum Fineness {
  COARSE(40, 3, 6e3),
  MEDIUM(20, 4, 2.5e6),
  FINE(10, 6, 4e9);

  /** In km/s. No WIMP is faster; a halo without an escape speed has a share of 1e-8 beyond it. */
  public static final double TOP_SPEED = 1120;

  private final double spacing;
  final int slicesPerBin;
  private final double events;

  Fineness(double spacing, int slicesPerBin, double events) {
    this.spacing = spacing;
    this.slicesPerBin = slicesPerBin;
    this.events = events;
  }

  /** The coarsest that serves some events, or else the finest. */
  public static Fineness forEvents(double events) {
    return Arrays.stream(values()).filter(each -> events <= each.events).findFirst().orElse(FINE);
  }

  /** Of the knots, in km/s. */
  public double spacing() {
    return spacing;
  }

  /**
   * Up to this many events, a stream 25 km/s wide biases a mass by well under its error; by trial.
   */
  public double events() {
    return events;
  }

  public int splines() {
    return (int) (TOP_SPEED / spacing);
  }

  /** Adds a weight times each spline's value at a speed; the array has room for three more. */
  void addSplines(double[] values, double speed, double weight) {
    double place = speed / spacing;
    int first = (int) place;
    double t = place - first;
    double s = 1 - t;
    double sixth = weight / 6;
    values[first] += sixth * s * s * s;
    values[first + 1] += sixth * (4 + t * t * (3 * t - 6));
    values[first + 2] += sixth * (4 + s * s * (3 * s - 6));
    values[first + 3] += sixth * t * t * t;
  }

  /** η from the splines' coefficients. */
  public double eta(double[] coefficients, double speed) {
    if (!(speed < TOP_SPEED)) {
      return 0;
    }
    double place = speed / spacing;
    int first = (int) place;
    double t = place - first;
    double s = 1 - t;
    int left = coefficients.length - first;
    return (coefficients[first] * s * s * s
            + (left > 1 ? coefficients[first + 1] * (4 + t * t * (3 * t - 6)) : 0)
            + (left > 2 ? coefficients[first + 2] * (4 + s * s * (3 * s - 6)) : 0)
            + (left > 3 ? coefficients[first + 3] * t * t * t : 0))
        / 6;
  }

  /** −dη/dv if the coefficients are 1 up to an index and 0 beyond: a quadratic of unit area. */
  public double fall(int index, double speed) {
    double x = Math.abs(speed / spacing - index + 0.5);
    return (x < 0.5 ? 0.75 - x * x : x < 1.5 ? (1.5 - x) * (1.5 - x) / 2 : 0) / spacing;
  }
}
