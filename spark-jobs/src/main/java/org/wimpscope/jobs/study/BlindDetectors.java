package org.wimpscope.jobs.study;

import java.util.List;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.model.RecordedTables;
import org.wimpscope.engine.physics.Interaction;
import org.wimpscope.engine.physics.Target;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.data.DetectorSpec;
import org.wimpscope.jobs.study.data.HistogramTable;
import org.wimpscope.jobs.study.data.StatedBins;
import org.wimpscope.jobs.study.tables.StudyTables;

/** Refuses to analyse data in which the study leaves no way to see a signal. */
public final class BlindDetectors {
  private BlindDetectors() {}

  public static void refuse(Study study) {
    for (DetectorSpec spec : study.detectors()) {
      if (spec.binned() == null
          || spec.binned() instanceof HistogramTable
          || spec.binned() instanceof StatedBins) {
        refuseTablesElsewhere(study, spec.setup().detector());
      }
    }
    Interaction interaction = study.detectors().get(0).setup().interaction();
    List<Target> targets =
        study.detectors().stream().map(each -> each.setup().detector().target()).toList();
    List<String> unknown =
        targets.stream().flatMap(each -> interaction.leftOut(each).stream()).distinct().toList();
    if (!unknown.isEmpty()
        && study.root.get("couplings").isAbsent()
        && study.detectors().stream()
            .allMatch(each -> each.setup().detector().response().signalMasses().isEmpty())
        && targets.stream()
            .flatMap(each -> each.components().stream())
            .allMatch(each -> interaction.enhancement(each.nuclide()) == 0)) {
      throw study
          .root
          .get("interaction")
          .error(
              "no isotope of the targets has spin data; give those of "
                  + String.join(", ", unknown)
                  + " under `spins`");
    }
  }

  private static void refuseTablesElsewhere(Study study, Detector detector) {
    for (Curve curve : RecordedTables.of(detector)) {
      StudyTables.Loaded table = study.tables.sourceOf(curve);
      if (table != null
          && (curve.reachLow() >= detector.high() || curve.reachHigh() <= detector.low())) {
        throw table
            .field()
            .error(
                Storage.display(table.file().path())
                    + " runs from "
                    + Digits.of(curve.first())
                    + " to "
                    + Digits.of(curve.last())
                    + " keV, which misses energy_range; if it is in another unit, write {file: ...,"
                    + " energy_unit: eV} or give its `calibration`");
      }
    }
  }
}
