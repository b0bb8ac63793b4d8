package org.wimpscope.engine.detector;

import java.io.Serializable;
import org.wimpscope.engine.math.Curve;

/**
 * One component of a detector's background, as recorded: no efficiency acts on it.
 *
 * @param uncertainty of its size, relative: 0 if it is exact, and {@link #FREE} if only its shape
 *     is known
 */
public record Background(String name, Shape shape, double uncertainty) implements Serializable {
  public static final double FREE = Double.POSITIVE_INFINITY;

  /** How the events are spread over the recorded energy in keV, and how many there are. */
  public sealed interface Shape extends Serializable {}

  /** In counts/day/kg/keV, averaged over the live time. */
  public record Rate(Curve curve) implements Shape {}

  /** exp(−E/scale), with a number of events in the energy range. */
  public record Exponential(double scale, double events) implements Shape {}

  /** A line as wide as the resolution, with a number of events in the energy range. */
  public record Line(double energy, double events) implements Shape {}

  /** A rate that is known exactly. */
  public static Background exact(Curve rate) {
    return new Background("background", new Rate(rate), 0);
  }

  /** True if its events are in proportion to the exposure. */
  public boolean isRate() {
    return shape instanceof Rate;
  }

  public boolean isFree() {
    return uncertainty == FREE;
  }
}
