package org.wimpscope.jobs.study.detector;

import java.util.List;
import java.util.Map;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.physics.Neutrinos;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.CurveRows;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.tables.TableScale;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Reads the `neutrinos` of a background component. */
record NeutrinoReader(StudyTables tables) {
  private static final double KEV_PER_MEV = 1000;

  /**
   * In MeV. Scattering ceases to be coherent far below it; a spectrum that lies there is in keV.
   */
  private static final double HIGHEST = 1000;

  private static final List<Column> COLUMNS =
      List.of(
          Column.of(
              "energy",
              Column.Kind.ENERGY,
              Column.Need.IN_ORDER,
              "energy",
              "neutrinoenergy",
              "enu",
              "e"),
          Column.of(
              "flux",
              Column.Kind.NUMBER,
              Column.Need.IN_ORDER,
              "flux",
              "spectrum",
              "density",
              "probability",
              "value"));

  Neutrinos read(Field field) {
    field.allowing("spectrum", "line", "flux", "solar");
    boolean isSolar =
        field.get("solar").or(false, each -> each.word("true", "false").equals("true"));
    if (field.get("spectrum").isAbsent() == field.get("line").isAbsent()) {
      throw field.error("needs either a spectrum or a line");
    }
    double flux = field.get("flux").positive();
    if (field.get("spectrum").isAbsent()) {
      return Neutrinos.line(
          field.get("line").between(1e-3, isSolar ? Neutrinos.SOLAR_END : HIGHEST), flux, isSolar);
    }
    Curve shape = shape(field.get("spectrum"), isSolar);
    return new Neutrinos(new Curve(shape.x(), Vectors.times(shape.y(), flux)), isSolar);
  }

  /** Of unit area, against MeV. */
  private Curve shape(Field field, boolean isSolar) {
    TableEntry entry = TableEntry.of(field);
    WholeTable table = tables.read(entry, COLUMNS, 1, Conventions.NONE);
    Curve written = new CurveRows(entry, table, CurveKind.SPECTRUM, TableScale.NONE).curve();
    Curve curve =
        new Curve(
            Vectors.times(written.x(), entry.hasEnergyUnit(table, 0) ? 1 / KEV_PER_MEV : 1),
            written.y());
    double area = curve.integral(curve.first(), curve.last());
    if (!(area > 0)) {
      throw InputException.in(table.file().path(), "holds no flux");
    }
    double highest = isSolar ? Neutrinos.SOLAR_END : HIGHEST;
    if (curve.last() > highest
        && curve.integral(Math.max(highest, curve.first()), curve.last()) > area / 10) {
      throw InputException.in(
          table.file().path(),
          "has much of its flux above "
              + Digits.of(highest)
              + " MeV"
              + (isSolar ? ", where the Sun gives none" : "")
              + "; if it is in another unit, write {file: ..., energy_unit: keV}");
    }
    tables.addCopied(
        field,
        table.file(),
        (entry.hasEnergyUnit(table, 0)
                ? table.description()
                : table.description().replace(", in keV", ", in MeV"))
            + "; "
            + Digits.of(curve.first())
            + " to "
            + Digits.of(curve.last())
            + " MeV, scaled from an area of "
            + Digits.of(area, 3)
            + " to `flux`",
        Map.of(),
        curve.x(),
        curve.y());
    return new Curve(curve.x(), Vectors.times(curve.y(), 1 / area));
  }
}
