package org.wimpscope.engine.estimate.folded;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Droppable;

/**
 * One detector's signal from each spline, at one mass and any shift of its energy scale. Folding is
 * the costly part of a fit, so a small shift is followed on a straight line.
 */
final class HaloTemplate {
  /** The line is followed while shift² √N stays below this: its error is then a tenth of √N's. */
  private static final double STRAIGHT = 0.01;

  private static final double STEP = 1e-5;

  private final Block block;
  private final double mass;
  private final double reach;
  private double centre;

  /** A scan over masses holds these for each mass and detector. */
  private Supplier<Banded> atCentre;

  private @Nullable Supplier<Banded> slope;
  private Supplier<Banded> current;

  HaloTemplate(Block block, double mass, double shift) {
    this.block = block;
    this.mass = mass;
    reach = Math.sqrt(STRAIGHT / Math.sqrt(1 + block.effectiveEvents));
    centre = Math.abs(shift) < reach / 2 ? 0 : shift;
    atCentre = foldedAt(centre);
    current = atCentre;
    moveTo(shift);
  }

  private Supplier<Banded> foldedAt(double shift) {
    return new Droppable<>(() -> block.model.splines(mass, shift));
  }

  void moveTo(double shift) {
    if (Math.abs(shift - centre) > reach) {
      centre = shift;
      atCentre = foldedAt(shift);
      slope = null;
    }
    current =
        shift == centre
            ? atCentre
            : new Droppable<>(() -> Banded.sum(1, atCentre.get(), shift - centre, slope()));
  }

  Banded current() {
    return current.get();
  }

  /** The change with the shift. */
  Banded slope() {
    if (slope == null) {
      slope =
          new Droppable<>(
              () ->
                  Banded.sum(
                      1 / STEP,
                      block.model.splines(mass, centre + STEP),
                      -1 / STEP,
                      atCentre.get()));
    }
    return slope.get();
  }
}
