package org.wimpscope.engine.estimate;

import java.util.Arrays;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Quenching;
import org.wimpscope.engine.math.Shared;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.DetectorModel;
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
    roots =
        Shared.table(
            Vectors.tabulate(
                count + 1, i -> Math.sqrt(quenching.recoil(nuclide, cells.energy(i)))));
    positions =
        Shared.table(
            Vectors.tabulate(
                count + 1,
                i -> {
                  double root = roots[0] + (roots[count] - roots[0]) * i / count;
                  return cells.position(quenching.recorded(nuclide, root * root));
                }));
    double[] efficiency = Vectors.tabulate(count, model::efficiency);
    cumulativeAcceptance =
        Shared.table(
            Vectors.cumulative(
                Vectors.tabulate(
                    count,
                    i ->
                        efficiency[i]
                            * nucleus.formFactorSquared(Math.pow((roots[i] + roots[i + 1]) / 2, 2))
                            * (roots[i + 1] * roots[i + 1] - roots[i] * roots[i]))));
    cumulativeEnergy =
        Shared.table(
            Vectors.cumulative(
                Vectors.tabulate(
                    count,
                    i ->
                        (cumulativeAcceptance[i + 1] - cumulativeAcceptance[i])
                            * Math.pow((roots[i] + roots[i + 1]) / 2, 2))));
    cumulativeBackground = Shared.table(Vectors.cumulative(model.backgrounds().expected(1)));

    DetectorModel.CellRange tabulated = model.known();
    tablesFallShort = tabulated.size() < count;
    known = new Interval(roots[tabulated.from()], roots[tabulated.to()]);
    double floor = MIN_RELATIVE_EFFICIENCY * Arrays.stream(efficiency).max().orElseThrow();
    DetectorModel.CellRange efficient =
        DetectorModel.CellRange.longest(
            i -> i >= tabulated.from() && i < tabulated.to() && efficiency[i] > floor);
    invertible =
        new Interval(
            roots[efficient.from()],
            Math.min(roots[efficient.to()], Math.sqrt(nucleus.weightLimit())));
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
    return Vectors.interpolate(
        positions, index < 0 ? 0 : index > Cells.COUNT ? Cells.COUNT : index);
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
