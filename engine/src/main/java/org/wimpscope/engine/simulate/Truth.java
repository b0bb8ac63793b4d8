package org.wimpscope.engine.simulate;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Cycle;
import org.wimpscope.engine.physics.Halo;
import org.wimpscope.engine.physics.Wimp;

/**
 * The world in which experiments are simulated.
 *
 * @param injected a modulation that replaces the halo's own; null to keep that
 */
public record Truth(Wimp wimp, Halo halo, @Nullable Injected injected) implements Serializable {
  /** The halo's mean signal times 1 + fraction × cos ω(t − peak), at every energy. */
  public record Injected(double fraction, Cycle cycle) implements Serializable {
    public static final Injected NONE = new Injected(0, Cycle.ANNUAL);

    public Injected {
      Checks.require(Math.abs(fraction) <= 1, "the fraction must lie between -1 and 1");
    }
  }

  /** A spin-independent WIMP of 10⁻⁴⁵ cm² in a halo. */
  public static Truth of(double wimpMass, Halo halo) {
    return new Truth(Wimp.scalar(wimpMass, 1e-45), halo, null);
  }

  public Truth withMass(double wimpMass) {
    return new Truth(wimp.withMass(wimpMass), halo, injected);
  }

  /** The cycle with which the signal repeats. */
  public Cycle cycle() {
    return injected == null ? halo.cycle() : injected.cycle();
  }
}
