package org.wimpscope.jobs.study;

import java.io.Serializable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;

/** The recorded keV against a file's own unit, such as photoelectrons. */
public record Calibration(Curve table) implements Serializable {
  /** A number of keV for each unit, or a table that covers the energy range. */
  static Calibration read(Field field, StudyTables tables, Detector detector) {
    if (field.is("fill-in")) {
      throw field.error("give the keV for each unit of the file, or a table of signal and energy");
    }
    if (field.isNumber()) {
      return new Calibration(new Curve(new double[] {0, 1}, new double[] {0, field.positive()}));
    }
    Curve table = tables.curve(field, CurveKind.CALIBRATION);
    Curve inverse = new Curve(table.y(), table.x());
    if (!inverse.reaches(detector.low()) || !inverse.reaches(detector.high())) {
      throw field.error(
          "the table runs from "
              + Digits.of(inverse.first())
              + " to "
              + Digits.of(inverse.last())
              + " keV, which does not cover energy_range");
    }
    return new Calibration(table);
  }

  /** Beyond the table its ends go on straight, so that such events fall outside the range. */
  public double kev(double signal) {
    return table.extended(signal);
  }
}
