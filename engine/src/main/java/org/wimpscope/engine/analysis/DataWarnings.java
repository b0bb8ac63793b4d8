package org.wimpscope.engine.analysis;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.ChiSquared;
import org.wimpscope.engine.estimate.folded.RecordedSpectrum;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Poisson;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.Backgrounds;
import org.wimpscope.engine.model.DetectorModel;
import org.wimpscope.engine.model.Mesh;
import org.wimpscope.engine.model.RecordedTables;
import org.wimpscope.engine.summary.Exclusion;

/**
 * What a detector's events and its description say against each other, before anything is fitted.
 */
final class DataWarnings {
  private static final double FAR_ABOVE = 2;

  /** Of the efficiency's peak. */
  private static final double NEXT_TO_NIL = 0.05;

  /**
   * The shares of all events that may lie below that, and where it is 0. Noise gathers at a
   * threshold.
   */
  private static final double MANY_LOST = 0.25;

  private static final double FEW_LOST = 0.001;

  private DataWarnings() {}

  static void add(Observation each, Warnings warnings) {
    warnings.addLeftOut(each.detector(), each.setup().interaction());
    if (each.isEmpty()) {
      List<String> reasons = Exclusion.inWords(List.of(each.summary()));
      warnings.add(
          each.name(),
          "no events were selected"
              + (reasons.isEmpty()
                  ? "; if the files should hold some, check them before you quote a limit"
                  : ": "
                      + String.join("; ", reasons)
                      + ". Check the units and the cuts before you quote a limit"));
    }
    each.described().ifKnown(spectrum -> addOfBackground(each.name(), spectrum, warnings));
    each.described().ifKnown(spectrum -> addOfEfficiency(each, spectrum.cells(), warnings));
    GridChecks.warnOfEmptyTemplates(each, warnings);
    SignalWarnings.add(each.instrument.model(), warnings);
    if (each.summary().undated() > 0 && each.detector().exposure().liveTime() != null) {
      warnings.add(
          each.name(),
          "events without times cannot be checked against the live time, so all were kept; name a"
              + " time column under `columns`, or give only events from within the live time");
    }
    if (each instanceof EventObservation events) {
      events.rounding.warn(warnings);
    }
    if (each.hasEnergies()
        && each.instrument.model().known().size() < each.instrument.mesh().covered()) {
      warnings.add(
          each.name(),
          "a table (efficiency, background, quenching or form factor) ends inside the energy range"
              + (each.detector().response().hasStatisticalErrors()
                  ? ", or the range cuts through a bin of a measured background"
                  : "")
              + "; mass and speeds use only the part that it covers. Extend the table, or narrow"
              + " energy_range");
    }
  }

  /** Many events where hardly any are kept are the sign of a table in another unit. */
  private static void addOfEfficiency(Observation own, double[] cells, Warnings warnings) {
    Mesh mesh = own.instrument.mesh();
    DoubleUnaryOperator best = RecordedTables.shareOfPeak(own.detector());
    double[] kept =
        Vectors.tabulate(
            mesh.covered(),
            cell ->
                Math.max(
                    best.applyAsDouble(mesh.edge(cell)), best.applyAsDouble(mesh.edge(cell + 1))));
    DoubleUnaryOperator below =
        level ->
            IntStream.range(0, kept.length)
                .filter(cell -> kept[cell] <= level)
                .mapToDouble(cell -> cells[cell])
                .sum();
    double all = Vectors.sum(cells);
    double lost = below.applyAsDouble(NEXT_TO_NIL);
    if (lost >= 1
        && (lost > MANY_LOST * all
            || (own instanceof EventObservation && below.applyAsDouble(0) > FEW_LOST * all))) {
      warnings.add(
          own.name(),
          Digits.of(lost, 3)
              + " of "
              + Digits.of(all, 6)
              + " events lie where the efficiency is nil, or below "
              + Digits.of(100 * NEXT_TO_NIL)
              + "% of its peak; if its table is not in keV, write {file: ..., energy_unit: eV} or"
              + " give its `calibration`");
    }
  }

  /** A background far above the events is a fault of the study, whatever its uncertainty. */
  private static void addOfBackground(String name, RecordedSpectrum spectrum, Warnings warnings) {
    Backgrounds backgrounds = spectrum.model().backgrounds();
    DetectorModel.CellRange known = spectrum.model().known();
    double stated = 0;
    for (int c = 0; c < backgrounds.components().size(); c++) {
      double share = Arrays.stream(backgrounds.shape(c, 0), known.from(), known.to()).sum();
      stated +=
          backgrounds.components().get(c).hasFreeSize()
              ? 0
              : share * backgrounds.events(c, requireNonNullElse(spectrum.kgDays(), 0.0));
    }
    if (stated > FAR_ABOVE * spectrum.events()
        && Poisson.atMost(spectrum.events(), stated / FAR_ABOVE) < ChiSquared.IMPLAUSIBLE) {
      warnings.add(
          name,
          "the stated background is "
              + Digits.of(stated, 3)
              + " events, but only "
              + Digits.of(spectrum.events(), 3)
              + " were seen; check its unit and the exposure");
    }
  }
}
