package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Conventions;

/** Turns a table's rows into a curve in the project's units, or refuses them. */
record CurveRows(TableEntry entry, WholeTable table, CurveKind kind) {
  /**
   * A halo's density at speed 0 is taken for an effect of smoothing up to this share of its peak.
   */
  private static final double SMOOTHED = 0.1;

  /**
   * Rows may come in any order. In an ordered efficiency or background, two at one energy are a
   * step.
   */
  Curve curve() {
    List<WholeTable.Row> rows = new ArrayList<>(table.goodRows());
    if (rows.size() < 2) {
      throw InputException.in(
          table.file().path(), "a table of " + role(1) + " needs at least two rows");
    }
    Comparator<WholeTable.Row> rising = Comparator.comparingDouble(row -> row.numbers()[0]);
    if (rising.compare(rows.get(0), rows.get(rows.size() - 1)) > 0) {
      Collections.reverse(rows);
    }
    boolean mayStep =
        (kind == CurveKind.EFFICIENCY || kind == CurveKind.BACKGROUND)
            && IntStream.range(1, rows.size())
                .allMatch(i -> rising.compare(rows.get(i - 1), rows.get(i)) <= 0);
    rows.sort(rising);
    double xUnit = firstUnit();
    double yUnit = secondUnit(rows);
    double[] x = rows.stream().mapToDouble(row -> row.numbers()[0] / xUnit).toArray();
    double[] y = rows.stream().mapToDouble(row -> row.numbers()[1] / yUnit).toArray();
    for (int i = 0; i < x.length; i++) {
      check(rows.get(i), x[i], y[i]);
      if (i > 0 && x[i] <= x[i - 1]) {
        if (!mayStep || x[i] < x[i - 1]) {
          throw table.error(
              rows.get(i),
              role(0) + " " + Digits.of(x[i]) + " stands " + (mayStep ? "three times" : "twice"));
        }
        x[i] = Math.nextUp(x[i]);
      }
      if (kind == CurveKind.CALIBRATION && i > 0 && y[i] <= y[i - 1]) {
        throw table.error(rows.get(i), "the energy must rise with the signal");
      }
    }
    if (kind == CurveKind.HALO
        && x[0] == 0
        && y[0] < SMOOTHED * Arrays.stream(y).max().orElseThrow()) {
      y[0] = 0;
    }
    return new Curve(x, y);
  }

  private String role(int column) {
    return kind.columns().get(column).role();
  }

  private void check(WholeTable.Row row, double x, double y) {
    if (x < 0 || y < 0) {
      throw table.error(row, role(x < 0 ? 0 : 1) + " cannot be negative");
    }
    if (y > kind.largest) {
      throw table.error(
          row,
          role(1)
              + " is "
              + Digits.of(y)
              + ", above "
              + Digits.of(kind.largest)
              + "; for per cent, put [%] in its header, or write {file: ..., unit: \"%\"}");
    }
    if (kind == CurveKind.HALO && x > StudyTables.MAX_SPEED && y > 0) {
      throw table.error(row, "speeds must be in km/s, up to " + Digits.of(StudyTables.MAX_SPEED));
    }
  }

  /** Energies have been converted already. */
  private double firstUnit() {
    Double size =
        kind == CurveKind.HALO ? CurveKind.perKmPerSecond(table.units().get(0)) : Double.valueOf(1);
    if (size == null) {
      throw InputException.in(
          table.file().path(),
          "the unit "
              + InputException.quote(table.units().get(0))
              + " is not km/s, m/s, cm/s or c");
    }
    return size;
  }

  private double secondUnit(List<WholeTable.Row> rows) {
    if (!table.present().get(1)) {
      throw InputException.in(
          table.file().path(),
          "no column is titled as a resolution; call it `sigma [keV]`, and note that a FWHM is"
              + " 2.355 σ");
    }
    if (rows.size() > 2
        && kind != CurveKind.CALIBRATION
        && IntStream.range(1, rows.size())
            .allMatch(i -> rows.get(i).numbers()[0] == rows.get(i - 1).numbers()[1])) {
      throw InputException.in(
          table.file().path(),
          "its second column holds the upper ends of bins; say which is the "
              + role(1)
              + ", as in {file: ..., columns: {value: 3}}");
    }
    Conventions.EnergyUnit ofEnergy = entry.conventions(Conventions.NONE).energyUnit();
    ofEnergy = ofEnergy != null ? ofEnergy : Conventions.EnergyUnit.parse(table.units().get(0));
    boolean isBare = table.units().get(1).isEmpty() && entry.keys().get("unit").isAbsent();
    if (kind == CurveKind.RESOLUTION
        && (isBare
            ? ofEnergy != null && ofEnergy != Conventions.EnergyUnit.KEV
            : kind.perUnit(table.units().get(1)) == null)) {
      throw InputException.in(
          table.file().path(),
          "a resolution must be a σ in eV, keV or MeV; give its column a title such as `sigma"
              + " [keV]`");
    }
    return entry.unit(table, 1, kind::perUnit, kind.expectedUnit());
  }
}
