package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.model.BinnedModel;

/**
 * One detector's signal per kg and day from the halo's splines, at one mass. Folding is the costly
 * part of a fit, so a shift of the energy scale is followed on a straight line from the nearest of
 * some centres.
 */
final class HaloTemplate implements Template {
  /** A line is followed while shift² √N stays below this: its error is then a tenth of √N's. */
  private static final double STRAIGHT = 0.01;

  private static final double STEP = 1e-5;

  private final BinnedSpectrum detector;
  private final double mass;
  private final double spacing;
  private Tangent last;

  /** A scan over masses holds one for each mass and detector. */
  private record Tangent(double centre, Supplier<Banded> splines, Supplier<Banded> slope) {}

  HaloTemplate(BinnedSpectrum detector, double mass) {
    this.detector = detector;
    this.mass = mass;
    spacing = 2 * Math.sqrt(STRAIGHT / Math.sqrt(1 + detector.effectiveEvents));
    last = tangent(detector.model, mass, 0);
  }

  private static Tangent tangent(BinnedModel model, double mass, double centre) {
    Supplier<Banded> splines = new Droppable<>(() -> model.splines(mass, centre));
    return new Tangent(
        centre,
        splines,
        new Droppable<>(
            () ->
                Banded.sum(
                    1 / STEP, model.splines(mass, centre + STEP), -1 / STEP, splines.get())));
  }

  /** By bin and spline, at a relative shift of the energy scale. */
  Banded splines(double shift) {
    double centre = spacing * Math.rint(shift / spacing);
    last = centre == last.centre ? last : tangent(detector.model, mass, centre);
    return shift == centre
        ? last.splines.get()
        : Banded.sum(1, last.splines.get(), shift - centre, last.slope.get());
  }

  @Override
  public List<Parameter> parameters() {
    return detector.channel.shapeParameters();
  }

  /** In all its bins; the edges play no part. */
  @Override
  public void expect(Expectation into) {
    double uncertainty = detector.spectrum.detector().response().uncertainty().energyScale();
    into.byCoefficient = splines(uncertainty > 0 ? uncertainty * into.values[0] : 0);
    double[] rates = into.byCoefficient.times(into.coefficients);
    Arrays.setAll(into.means, bin -> Math.max(0, rates[bin]));
    if (uncertainty > 0) {
      double[] slopes = last.slope.get().times(into.coefficients);
      Arrays.setAll(into.slopes[0], bin -> uncertainty * slopes[bin]);
    }
  }
}
