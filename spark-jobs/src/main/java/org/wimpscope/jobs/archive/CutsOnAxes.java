package org.wimpscope.jobs.archive;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.tables.Calibration;
import org.wimpscope.jobs.study.tables.Cut;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.ColumnBuffer;

/**
 * Finds a cut that reaches the energy or an observable under another name. The study cannot show
 * that, so the model would keep the signal whose events are removed.
 */
final class CutsOnAxes {
  private CutsOnAxes() {}

  /** Null if there is none. It is refused, unless an efficiency or a response may hold the cut. */
  static @Nullable String doubt(RowSelection selection, Batch batch, String file) {
    Detector detector = selection.setup().detector();
    Observables grid = detector.response().observables();
    List<Cut> cuts = selection.cuts();
    for (int c = 0; c < cuts.size(); c++) {
      ColumnBuffer column = batch.column(Pass.FIRST_CUT + c);
      if (!(cuts.get(c) instanceof Cut.Range cut) || !column.isPresent()) {
        continue;
      }
      ColumnBuffer energy = batch.column(Pass.ENERGY);
      if (grid == null
          && column.place() == energy.place()
          && !cut.column().equals("energy")
          && (kev(cut.low(), selection, energy) > detector.low() * (1 + 1e-9)
              || kev(cut.high(), selection, energy) < detector.high() * (1 - 1e-9))) {
        String words = words(cut, "the energy", "cuts: {energy: ...}, in keV");
        if (!detector.response().corrections().contains("efficiency")) {
          throw InputException.in(file, words);
        }
        return words + ", unless the efficiency holds it";
      }
      for (int a = 0; grid != null && a < grid.axes().size(); a++) {
        Observables.Axis axis = grid.axes().get(a);
        if (column.place()
                == batch.column(a == 0 ? Pass.ENERGY : Pass.FIRST_CUT + cuts.size() + a - 1).place()
            && (cut.low() > axis.edges()[0] || cut.high() < axis.edges()[axis.bins()])) {
          return words(cut, "an observable", "cuts: {" + axis.name() + ": ...}")
              + ", unless the response and the templates hold it";
        }
      }
    }
    return null;
  }

  private static double kev(double written, RowSelection selection, ColumnBuffer energy) {
    Calibration calibration = selection.calibration();
    return calibration == null || Double.isInfinite(written)
        ? energy.toKev(written)
        : calibration.kev(written);
  }

  private static String words(Cut cut, String axis, String instead) {
    return "the cut on "
        + InputException.quote(cut.column())
        + " is one on "
        + axis
        + ", but under that name it removes events and no signal; write it as "
        + instead;
  }
}
