package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.wimpscope.engine.fit.Expectation;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Template;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Droppable;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.BinnedModel;

/**
 * One detector's signal per kg and day from the halo's splines, at one mass. Folding is the costly
 * part of a fit, so its {@link ShapeSystematics} are followed on straight lines from the nearest of
 * some centres.
 */
final class HaloTemplate implements Template {
  /** A line is followed while shift² √N stays below this: its error is then a tenth of √N's. */
  private static final double STRAIGHT = 0.01;

  /** Of the derivatives, in standard deviations. */
  private static final double STEP = 1e-3;

  /** So many passes halve a wave 7 knots long, and take 2% from one of 16. */
  private static final int SMOOTHINGS = 16;

  private final BinnedSpectrum detector;
  private final double mass;

  /** True if the slopes come from a {@link #smooth} halo. */
  private final boolean isSmoothed;

  /** Of the centres, as a relative shift. */
  private final double spacing;

  private Tangent last;

  /** A scan over masses holds one for each mass and detector. */
  private record Tangent(
      double[] centre, Supplier<Banded> splines, List<Supplier<Banded>> slopes) {}

  HaloTemplate(BinnedSpectrum detector, double mass, boolean isSmoothed) {
    this.isSmoothed = isSmoothed;
    this.detector = detector;
    this.mass = mass;
    spacing = 2 * Math.sqrt(STRAIGHT / Math.sqrt(1 + detector.effectiveEvents));
    last = tangent(detector.model, mass, new double[detector.systematics().parameters().size()]);
  }

  private static Tangent tangent(BinnedModel model, double mass, double[] centre) {
    Supplier<Banded> splines = new Droppable<>(() -> model.at(centre).splines(mass, 0));
    List<Supplier<Banded>> slopes = new ArrayList<>();
    for (int p = 0; p < centre.length; p++) {
      double[] moved = centre.clone();
      moved[p] += STEP;
      slopes.add(
          new Droppable<>(
              () ->
                  Banded.sum(
                      1 / STEP, model.at(moved).splines(mass, 0), -1 / STEP, splines.get())));
    }
    return new Tangent(centre, splines, slopes);
  }

  /** By bin and spline, at the values of its parameters. */
  Banded splines(double[] values) {
    double[] centre = new double[last.centre.length];
    for (int p = 0; p < centre.length; p++) {
      double apart = spacing / detector.systematics().size(p);
      centre[p] = apart * (double) Math.round(values[p] / apart);
    }
    last = Arrays.equals(centre, last.centre) ? last : tangent(detector.model, mass, centre);
    Banded splines = last.splines.get();
    for (int p = 0; p < centre.length; p++) {
      splines =
          values[p] == centre[p]
              ? splines
              : Banded.sum(1, splines, values[p] - centre[p], last.slopes.get(p).get());
    }
    return splines;
  }

  @Override
  public List<Parameter> parameters() {
    return detector.systematics().parameters();
  }

  /** In all its bins; the edges play no part. */
  @Override
  public void expect(Expectation into) {
    into.byCoefficient = splines(into.values);
    double[] rates = into.byCoefficient.times(into.coefficients);
    Arrays.setAll(into.means, bin -> Math.max(0, rates[bin]));
    double[] smooth = isSmoothed ? smooth(into.coefficients) : into.coefficients;
    for (int p = 0; p < last.centre.length; p++) {
      System.arraycopy(last.slopes.get(p).get().times(smooth), 0, into.slopes[p], 0, rates.length);
    }
  }

  /**
   * Splines' coefficients without their zigzag. A fitted halo zigzags with the noise, and the
   * splines cannot follow a zigzag when it moves. Slopes that were taken from it would seem to
   * measure a mass or an energy scale where the spectra cannot. It is √η that is smoothed, since
   * that is near to linear where a halo ends.
   */
  static double[] smooth(double[] coefficients) {
    int size = coefficients.length;
    double[] roots = Vectors.tabulate(size, j -> Math.sqrt(Math.max(0, coefficients[j])));
    double[] padded = new double[size + 4];
    for (int pass = 0; pass < SMOOTHINGS; pass++) {
      Arrays.fill(padded, 0, 2, roots[0]);
      System.arraycopy(roots, 0, padded, 2, size);
      for (int j = 0; j < size; j++) {
        // Less a 16th of the fourth difference, which removes the shortest wave whole.
        roots[j] =
            (10 * padded[j + 2] + 4 * (padded[j + 1] + padded[j + 3]) - padded[j] - padded[j + 4])
                / 16;
      }
    }
    return Vectors.tabulate(size, j -> roots[j] > 0 ? roots[j] * roots[j] : 0);
  }
}
