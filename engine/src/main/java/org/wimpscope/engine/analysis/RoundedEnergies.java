package org.wimpscope.engine.analysis;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Mesh;
import org.wimpscope.engine.summary.Cells;
import org.wimpscope.engine.summary.Lattice;
import org.wimpscope.engine.summary.LatticeSearch;

/**
 * How a detector's energies were rounded.
 *
 * @param lattice null if they were not
 * @param isNegligible true if they can still be turned into speeds one by one
 */
record RoundedEnergies(Detector detector, @Nullable Lattice lattice, boolean isNegligible) {
  /** With fewer ties than this times √N, rounding moves a mass by under a tenth of its error. */
  private static final double HARMLESS_TIES = 0.05;

  static RoundedEnergies asStated(Detector detector) {
    return new RoundedEnergies(detector, Lattice.stated(detector), false);
  }

  static RoundedEnergies find(Detector detector, double[] counts) {
    Lattice found = LatticeSearch.find(detector, counts);
    return new RoundedEnergies(
        detector,
        found,
        found != null
            && detector.response().energyStep() == 0
            && found.ties(Cells.of(detector), counts)
                < HARMLESS_TIES * Math.sqrt(Vectors.sum(counts)));
  }

  private boolean isAsStated() {
    return Objects.equals(lattice, Lattice.stated(detector));
  }

  /** In keV, at the threshold; 0 without a lattice. */
  private double step() {
    return lattice == null ? 0 : Double.parseDouble(Digits.of(lattice.stepAt(detector.low()), 5));
  }

  Instrument applyTo(Instrument stated) {
    if (isAsStated()) {
      return stated;
    }
    Detector own = stated.setup().detector();
    return new Instrument(
        stated
            .setup()
            .withDetector(
                own.withResponse(own.response().withEnergyStep(isNegligible ? 0 : step()))),
        stated.signalKgDays(),
        lattice == null ? List.of() : lattice.edges(Cells.of(detector)));
  }

  /** From the fold's cells to a model's. */
  double[] inMesh(double[] counts, Supplier<Mesh> mesh) {
    if (lattice == null) {
      return counts;
    }
    Cells cells = Cells.of(detector);
    double[] moved = new double[counts.length];
    for (int cell = 0; cell < counts.length; cell++) {
      if (counts[cell] > 0) {
        moved[mesh.get().cellOf(lattice.valueOf(cells, cell))] += counts[cell];
      }
    }
    return moved;
  }

  /** The energy from which events are recorded at or above another. */
  double startFrom(double energy) {
    return lattice == null ? energy : Math.max(0, lattice.startFrom(energy));
  }

  @Nullable EnergyRounding describe(Observation observation) {
    if (lattice == null) {
      return null;
    }
    List<Integer> cuts = observation.instrument.model().cuts();
    double used =
        cuts.isEmpty()
            ? 0
            : Arrays.stream(observation.cellCounts(), cuts.get(0), cuts.get(cuts.size() - 1)).sum();
    return new EnergyRounding(step(), observation.events() - Math.round(used));
  }

  void warn(Warnings warnings) {
    if (isAsStated() || isNegligible) {
      return;
    }
    boolean isStated = detector.response().energyStep() > 0;
    if (lattice == null) {
      warnings.add(
          detector.name(),
          "the energies are not multiples of energy_step, so it was ignored; remove it, or check"
              + " its unit");
    } else if (!isStated || Math.abs(step() / detector.response().energyStep() - 1) > 0.01) {
      warnings.add(
          detector.name(),
          "the energies are rounded to steps of "
              + Digits.of(step())
              + " keV"
              + (isStated ? ", not to energy_step" : "")
              + ", so they are fitted as a histogram; use files with more digits, or set"
              + " energy_step to that");
    }
  }
}
