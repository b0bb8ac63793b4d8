package org.wimpscope.jobs.study.tables;

import java.io.Serializable;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.study.yaml.Field;

/** The recorded keV against a file's own unit, such as photoelectrons. */
public record Calibration(Curve table) implements Serializable {
  /** A number of keV for each unit, or a table. */
  public static Calibration read(Field field, StudyTables tables) {
    if (field.is("fill-in")) {
      throw field.error("give the keV for each unit of the file, or a table of signal and energy");
    }
    return new Calibration(
        field.isNumber()
            ? new Curve(new double[] {0, 1}, new double[] {0, field.positive()})
            : tables.curve(field, CurveKind.CALIBRATION));
  }

  /** Refuses a table that does not cover a detector's range. */
  public void checkCovers(Field field, Detector detector) {
    Curve inverse = new Curve(table.y(), table.x());
    if (!field.isNumber()
        && (!inverse.reaches(detector.low()) || !inverse.reaches(detector.high()))) {
      throw field.error(
          "the table runs from "
              + Digits.of(inverse.first())
              + " to "
              + Digits.of(inverse.last())
              + " keV, which does not cover energy_range");
    }
  }

  /** Beyond the table its ends go on straight, so that such events fall outside the range. */
  public double kev(double signal) {
    return table.extended(signal);
  }
}
