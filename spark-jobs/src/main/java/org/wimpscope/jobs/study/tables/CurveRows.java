package org.wimpscope.jobs.study.tables;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Bearing;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.RateUnit;
import org.wimpscope.jobs.table.ScaledUnit;

/** Turns a table's rows into a curve in the project's units, or refuses them. */
public record CurveRows(TableEntry entry, WholeTable table, CurveKind kind, TableScale scale) {
  /**
   * A halo's density at speed 0 is taken for an effect of smoothing up to this share of its peak.
   */
  private static final double SMOOTHED = 0.1;

  /** A value that is impossible by at most this share of the curve's peak is taken for noise. */
  private static final double NOISE = 0.02;

  /**
   * Rows may come in any order. In an ordered efficiency or background, two at one energy are a
   * step.
   */
  public Curve curve() {
    List<WholeTable.Row> rows = new ArrayList<>(table.goodRows());
    if (Heading.of(table.titles().get(1)).words().stream()
        .anyMatch(word -> word.matches("log(10)?|ln|lg"))) {
      throw InputException.in(
          table.file().path(),
          InputException.quote(table.titles().get(1))
              + " is a logarithm; give the values themselves");
    }
    if (kind == CurveKind.BACKGROUND
        && Bearing.of(table.titles().get(1)) == Bearing.WEIGHT
        && entry.keys().get("columns").isAbsent()) {
      throw entry
          .field()
          .error(
              "seems to list events with their weights, and not a rate against the energy; state it"
                  + " as sample: {file: ..., weight: "
                  + table.titles().get(1)
                  + "}");
    }
    RateUnit events = kind.isRate() ? BinnedBackground.unit(entry, table) : null;
    if (kind == CurveKind.BACKGROUND
        && events == null
        && scale.calibration() != null
        && table.units().get(1).isEmpty()
        && entry.keys().get("unit").isAbsent()) {
      throw entry
          .field()
          .error("may be a rate for each keV, or for each unit of the signal; give its `unit`");
    }
    if (!table.present().get(0) || (events != null && events.kev() == null)) {
      return steps(rows, events);
    }
    if (rows.size() < 2) {
      throw InputException.in(
          table.file().path(), "a table of " + role(1) + " needs at least two rows");
    }
    Comparator<WholeTable.Row> rising = Comparator.comparingDouble(row -> row.numbers()[0]);
    if (rising.compare(rows.get(0), rows.get(rows.size() - 1)) > 0) {
      Collections.reverse(rows);
    }
    boolean mayStep =
        kind.mayStep()
            && IntStream.range(1, rows.size())
                .allMatch(i -> rising.compare(rows.get(i - 1), rows.get(i)) <= 0);
    rows.sort(rising);
    double xUnit = firstUnit();
    double yUnit =
        events == null
            ? secondUnit(rows)
            : 1 / BinnedBackground.rate(1, events, 1, entry, scale.kgDays());
    double[] x = rows.stream().mapToDouble(row -> kev(row.numbers()[0] / xUnit)).toArray();
    double[] y = rows.stream().mapToDouble(row -> row.numbers()[1] / yUnit).toArray();
    clipNoise(rows, y);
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

  /** A curve that was traced from a plot strays a little beyond what is possible. */
  private void clipNoise(List<WholeTable.Row> rows, double[] y) {
    if (!kind.mayBeTraced()) {
      return;
    }
    double noise = NOISE * Math.min(kind.largest, Arrays.stream(y).max().orElseThrow());
    double highest = kind.largest == 1 ? 1 : Double.POSITIVE_INFINITY;
    List<String> clipped = new ArrayList<>();
    for (int i = 0; i < y.length; i++) {
      double possible = Math.max(0, Math.min(highest, y[i]));
      if (possible != y[i] && Math.abs(possible - y[i]) <= noise) {
        clipped.add(Digits.of(y[i]) + " in " + rows.get(i).place() + " as " + Digits.of(possible));
        y[i] = possible;
      }
    }
    if (!clipped.isEmpty()) {
      entry
          .field()
          .warn(
              clipped.size()
                  + " value(s) of "
                  + Storage.display(table.file().path())
                  + " lie just beyond what is possible, as in a traced curve, and were clipped: "
                  + String.join(
                      ", ", clipped.subList(0, Math.min(WholeTable.SHOWN, clipped.size())))
                  + ". Mend the table to be rid of this warning");
    }
  }

  private double kev(double written) {
    Calibration calibration = scale.calibration();
    return calibration == null ? written : calibration.kev(written);
  }

  /** Level within each bin. The unit is null unless the values are events. */
  private Curve steps(List<WholeTable.Row> rows, @Nullable RateUnit events) {
    boolean hasEnds = table.present().size() > CurveColumns.HIGH;
    if (rows.isEmpty()) {
      throw InputException.in(table.file().path(), "holds no rows");
    }
    rows.sort(Comparator.comparingDouble(row -> row.numbers()[hasEnds ? CurveColumns.LOW : 0]));
    BinEdges bins = new BinEdges(table, rows);
    double[] edges =
        Arrays.stream(
                hasEnds ? bins.ofEnds(CurveColumns.LOW, CurveColumns.HIGH) : bins.ofCentres(0))
            .map(this::kev)
            .toArray();
    double unit = events == null ? entry.unit(table, 1, kind::perUnit, kind.expectedUnit()) : 1;
    double[] levels = new double[rows.size()];
    for (int i = 0; i < rows.size(); i++) {
      double value = rows.get(i).numbers()[1] / unit;
      levels[i] =
          events == null
              ? value
              : BinnedBackground.rate(
                  value, events, edges[i + 1] - edges[i], entry, scale.kgDays());
      check(rows.get(i), edges[i + 1], levels[i]);
    }
    edges[0] = Math.max(0, edges[0]);
    return entry.field().checked(() -> Curve.ofSteps(edges, levels));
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
              + (table.rows().stream().allMatch(each -> each.numbers()[1] < 2)
                  ? ""
                  : "; for per cent, put [%] in its header, or write {file: ..., unit: \"%\"}"));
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
    ScaledUnit titled = ScaledUnit.of(table.units().get(0));
    ofEnergy = ofEnergy != null ? ofEnergy : Conventions.EnergyUnit.parse(titled.symbol());
    boolean isBare = table.units().get(1).isEmpty() && entry.keys().get("unit").isAbsent();
    if (kind == CurveKind.RESOLUTION
        && (isBare
            ? ofEnergy != null && (ofEnergy != Conventions.EnergyUnit.KEV || titled.hasFactor())
            : kind.perUnit(table.units().get(1)) == null)) {
      throw InputException.in(
          table.file().path(),
          "a resolution must be a σ in eV, keV or MeV; give its column a title such as `sigma"
              + " [keV]`");
    }
    return entry.unit(table, 1, kind::perUnit, kind.expectedUnit());
  }
}
