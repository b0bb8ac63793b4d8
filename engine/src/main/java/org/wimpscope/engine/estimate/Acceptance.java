package org.wimpscope.engine.estimate;

import java.util.Arrays;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.detector.Response;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.physics.FormFactor;
import org.wimpscope.engine.physics.Nucleus;
import org.wimpscope.engine.physics.Nuclide;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Setup;

/**
 * One detector's cells as seen on the scale u = √(recoil energy in keV), on which v = α u. It does
 * not depend on the events, so an ensemble builds it once.
 */
public final class Acceptance {
  /** 1/ε weights end where the efficiency falls below this share of its largest value. */
  public static final double MIN_RELATIVE_EFFICIENCY = 0.1;

  private final Setup setup;
  private final Nucleus nucleus;
  private final double[] roots;
  private final double[] positions;
  private final double[] cumulativeAcceptance;
  private final double[] cumulativeEnergy;
  private final double[] cumulativeBackground;
  private final Interval known;
  private final Interval invertible;
  private final boolean tablesFallShort;

  public Acceptance(Setup setup) {
    this(new DetectorModel(setup));
  }

  public Acceptance(DetectorModel model) {
    setup = model.setup();
    nucleus = setup.nucleus();
    Detector detector = setup.detector();
    Cells cells = Cells.of(detector);
    Quenching quenching = detector.response().quenching();
    Nuclide nuclide = nucleus.effective();
    int count = Cells.COUNT;
    roots = Vectors.tabulate(count + 1, i -> Math.sqrt(quenching.recoil(nuclide, cells.energy(i))));
    positions =
        Vectors.tabulate(
            count + 1,
            i -> {
              double root = roots[0] + (roots[count] - roots[0]) * i / count;
              return cells.position(quenching.recorded(nuclide, root * root));
            });
    double[] efficiency = Vectors.tabulate(count, model::efficiency);
    cumulativeAcceptance =
        Vectors.cumulative(
            Vectors.tabulate(
                count,
                i ->
                    efficiency[i]
                        * nucleus.formFactorSquared(Math.pow((roots[i] + roots[i + 1]) / 2, 2))
                        * (roots[i + 1] * roots[i + 1] - roots[i] * roots[i])));
    cumulativeEnergy =
        Vectors.cumulative(
            Vectors.tabulate(
                count,
                i ->
                    (cumulativeAcceptance[i + 1] - cumulativeAcceptance[i])
                        * Math.pow((roots[i] + roots[i + 1]) / 2, 2)));
    cumulativeBackground = Vectors.cumulative(model.background());

    IntPredicate isKnown = i -> isTabulated(cells.energy(i + 0.5), roots[i] * roots[i + 1]);
    tablesFallShort = !isKnown.test(0) || !isKnown.test(count - 1);
    known = longestRun(isKnown);
    double floor = MIN_RELATIVE_EFFICIENCY * Arrays.stream(efficiency).max().orElseThrow();
    Interval efficient = longestRun(i -> isKnown.test(i) && efficiency[i] > floor);
    invertible =
        new Interval(efficient.low(), Math.min(efficient.high(), Math.sqrt(nucleus.weightLimit())));
  }

  private boolean isTabulated(double recorded, double recoil) {
    Response response = setup.detector().response();
    Quenching quenching =
        response.quenching() instanceof Quenching.ByElement each
            ? each.elements().get(nucleus.effective().element())
            : response.quenching();
    return reaches(response.efficiency(), recorded)
        && reaches(response.background(), recorded)
        && (!(quenching instanceof Quenching.Tabulated table) || reaches(table.table(), recoil))
        && (!(setup.formFactor() instanceof FormFactor.Tabulated form)
            || reaches(form.table(), recoil));
  }

  private static boolean reaches(@Nullable Curve table, double energy) {
    return table == null || (energy >= table.reachLow() && energy <= table.reachHigh());
  }

  private Interval longestRun(IntPredicate isGood) {
    int bestStart = 0;
    int bestEnd = 0;
    int start = 0;
    for (int cell = 0; cell < Cells.COUNT; cell++) {
      if (!isGood.test(cell)) {
        start = cell + 1;
      } else if (cell + 1 - start > bestEnd - bestStart) {
        bestStart = start;
        bestEnd = cell + 1;
      }
    }
    return new Interval(roots[bestStart], roots[bestEnd]);
  }

  public Setup setup() {
    return setup;
  }

  public Nucleus nucleus() {
    return nucleus;
  }

  /** The range of u that the user's tables describe. */
  public Interval known() {
    return known;
  }

  /** True if a table ends inside the energy range. */
  public boolean tablesFallShort() {
    return tablesFallShort;
  }

  /** The range of u in which one can divide by F² and the efficiency; may be empty. */
  public Interval invertible() {
    return invertible;
  }

  /** u at the lower edge of a cell. */
  public double root(int cell) {
    return roots[cell];
  }

  /** The position among the {@link Cells} of a value of u, held within the range. */
  public double position(double root) {
    double index = (root - roots[0]) / (roots[Cells.COUNT] - roots[0]) * Cells.COUNT;
    return Vectors.interpolate(positions, Math.max(0, Math.min(Cells.COUNT, index)));
  }

  /** ∫ F² ε dQ up to a position, in keV. */
  public double acceptanceBelow(double position) {
    return Vectors.interpolate(cumulativeAcceptance, position);
  }

  /** ∫ Q F² ε dQ up to a position, Q being the centre of each cell, where its events count. */
  public double energyBelow(double position) {
    return Vectors.interpolate(cumulativeEnergy, position);
  }

  /** Background counts per kg and day up to a position. */
  public double backgroundBelow(double position) {
    return Vectors.interpolate(cumulativeBackground, position);
  }
}
