package org.wimpscope.engine.fit;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import org.wimpscope.engine.math.Lagrange;
import org.wimpscope.engine.math.Vectors;

/**
 * The values of a nuisance parameter, in standard deviations, at which a shape is worked out. A
 * polynomial through the nearest few gives it at any other.
 *
 * @param nodes rising, with 0 among them
 * @param order how many of them a polynomial goes through
 */
public record Anchors(double[] nodes, int order) implements Serializable {
  /** A parameter that changes a shape is fitted, and drawn, out to this far. */
  public static final double BOUND = 5;

  /** Up to this relative uncertainty, five anchors serve 10⁹ events. */
  private static final double SMALL = 0.02;

  /** Straight lines meet in a curve this share of their length, since a kink would stall a fit. */
  private static final double ROUNDED = 0.05;

  /** For a relative uncertainty, from a lowest value up to the bound. */
  public static Anchors around(double uncertainty, double low) {
    // The five are Chebyshev's nodes within 4 standard deviations.
    return uncertainty <= SMALL
        ? new Anchors(Vectors.tabulate(5, i -> 4 * Math.sin(Math.PI * (i - 2) / 5)), 5)
        : even(5, low);
  }

  /** So many on each side of 0. */
  public static Anchors even(int steps, double low) {
    return new Anchors(
        Vectors.tabulate(
            2 * steps + 1, i -> (double) (i - steps) / steps * (i < steps ? -low : BOUND)),
        4);
  }

  public static Anchors straight(List<Double> nodes) {
    return new Anchors(Vectors.tabulate(nodes.size(), nodes::get), 2);
  }

  /** As {@link Morphing#weights}, with each parameter varied alone. */
  public static double[] weights(List<Anchors> all, double[] values) {
    return Morphing.apart(all).weights(values);
  }

  /** From shapes in that order. */
  public static double[] mix(double[] weights, IntFunction<double[]> shapes) {
    double[] values = Vectors.times(shapes.apply(0), weights[0]);
    for (int i = 1; i < weights.length; i++) {
      if (weights[i] != 0) {
        Vectors.addScaled(values, weights[i], shapes.apply(i));
      }
    }

    return values;
  }

  /** The last anchor at or below a value, but not the last of all. */
  private int below(double value) {
    int below = 0;
    while (below + 2 < nodes.length && nodes[below + 1] <= value) {
      below++;
    }
    return below;
  }

  private int first(int below) {
    return Math.max(0, Math.min(nodes.length - order, below + 1 - order / 2));
  }

  /** False if an anchor has neither a weight nor a slope at a value. */
  boolean isNear(int anchor, double value) {
    return (anchor <= order || value >= nodes[anchor - order])
        && (anchor + order + 1 >= nodes.length || value <= nodes[anchor + order]);
  }

  /** Lagrange's polynomial. */
  public double weight(int anchor, double value) {
    int below = below(value);
    int first = first(below);
    double weight =
        anchor >= first && anchor < first + order
            ? Lagrange.weight(nodes, first, first + order, anchor, value)
            : 0;
    return order > 2
        ? weight
        : weight + rounding(anchor, below, value) + rounding(anchor, below + 1, value);
  }

  /** Near a corner, |d| gives way to a curve through the same point that meets it smoothly. */
  private double rounding(int anchor, int corner, double value) {
    if (corner == 0 || corner + 1 == nodes.length || Math.abs(anchor - corner) > 1) {
      return 0;
    }
    double left = nodes[corner] - nodes[corner - 1];
    double right = nodes[corner + 1] - nodes[corner];
    double distance = Math.abs(value - nodes[corner]);
    double outside = Math.max(0, 1 - distance / (ROUNDED * Math.min(left, right)));
    double bend = anchor < corner ? 1 / left : anchor > corner ? 1 / right : -1 / left - 1 / right;
    return -bend / 2 * distance * outside * outside;
  }

  double slope(int anchor, double value) {
    return (weight(anchor, value + 1e-5) - weight(anchor, value - 1e-5)) / 2e-5;
  }
}
