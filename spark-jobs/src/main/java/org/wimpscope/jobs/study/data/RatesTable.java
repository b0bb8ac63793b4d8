package org.wimpscope.jobs.study.data;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.detector.Detector;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.RateUnit;

/** A table of rates or residuals with errors in time bins. */
record RatesTable(BinnedSource source) implements Binned {
  private static final int RATE = 0;
  private static final int ERROR = 1;
  private static final int TIME = 2;
  private static final int HALF_WIDTH = 3;
  private static final int START = 4;
  private static final int END = 5;

  RatesTable {
    source.allow("time", "start", "end", "half_width", "rate", "error");
  }

  @Override
  public String key() {
    return "rates";
  }

  /**
   * Three columns without a header are the time, the rate and its error. More could be in any
   * order.
   */
  private List<Column> columns(Storage storage) {
    List<Column> all =
        new ArrayList<>(
            List.of(
                BinnedColumns.required(BinnedColumns.RATE),
                BinnedColumns.required(BinnedColumns.ERROR),
                Column.time(Column.Need.OPTIONAL),
                BinnedColumns.HALF_WIDTH,
                StudyTables.start(Column.Need.OPTIONAL),
                StudyTables.end(Column.Need.OPTIONAL)));
    if (all.stream().allMatch(column -> source.chosen(column.role()).isAbsent())
        && source.titles(storage).equals(List.of("", "", ""))) {
      all.set(TIME, BinnedColumns.at(all.get(TIME), 1));
      all.set(RATE, BinnedColumns.at(all.get(RATE), 2));
      all.set(ERROR, BinnedColumns.at(all.get(ERROR), 3));
    }
    return all;
  }

  /** Bins that are not wholly within the time range are excluded. */
  @Override
  public Read read(Storage storage, DetectorSpec detector, boolean skipBadRows) {
    BinnedSource.Rows rows = source.read(storage, detector, columns(storage), skipBadRows);
    WholeTable table = rows.table;
    boolean hasEnds = rows.has(START) && rows.has(END);
    if (!hasEnds && !(rows.has(TIME) && (rows.has(HALF_WIDTH) || source.binDays() != null))) {
      throw InputException.in(
          table.file().path(),
          "each bin needs a start and an end, or a time with a half_width or with bin_days; name"
              + " them under `columns`");
    }
    RateUnit unit = source.rateUnit(table, RATE);
    BinnedSource.checkSameUnit(table, RATE, ERROR);
    Detector physics = detector.setup().detector();
    double factor = unit.toUsual(1) / (unit.kev() == null ? physics.high() - physics.low() : 1);
    List<Observation.RateBin> bins = new ArrayList<>();
    Set<Long> centres = new HashSet<>();
    for (WholeTable.Row row : rows.kept) {
      long half = hasEnds ? 0 : Math.round(Math.min(1e15, halfWidthMicros(rows, row)));
      long start = hasEnds ? row.times()[START] : row.times()[TIME] - half;
      long end = hasEnds ? row.times()[END] : row.times()[TIME] + half;
      double error = factor * Math.abs(row.numbers()[ERROR]);
      if (!(error > 1e-100 && error < 1e100) || end <= start) {
        rows.reject(row, end <= start ? "the bin has no width" : "its error must be above 0");
      } else if (!centres.add(start + end)) {
        throw table.error(
            row,
            "this bin stands twice; if the table holds several series, choose one with `cuts`");
      } else if (start < detector.timeRange().first() || end - 1 > detector.timeRange().last()) {
        rows.exclusions.exclude(Exclusion.TIME_RANGE, 1);
      } else {
        bins.add(
            new Observation.RateBin(
                new LiveTime.Period(start, end, 1), factor * row.numbers()[RATE], error));
      }
    }
    bins.sort(Comparator.comparingLong(bin -> bin.period().middle()));
    BinnedSource.checkSpan(table, bins.stream().map(Observation.RateBin::period).toList());
    return rows.read(
        Observation.ofRates(detector.setup(), bins, rows.exclusions),
        "time bins",
        bins.stream()
            .map(
                bin ->
                    BinnedSource.words(bin.period())
                        + ", "
                        + Digits.of(bin.rate())
                        + " ± "
                        + Digits.of(bin.error())
                        + " counts/day/kg/keV")
            .toList());
  }

  /** In its own unit, or else in that of the times. */
  private double halfWidthMicros(BinnedSource.Rows rows, WholeTable.Row row) {
    Double binDays = source.binDays();
    if (binDays != null) {
      return binDays * Times.DAY / 2;
    }
    String own = rows.table.units().get(HALF_WIDTH);
    Conventions.TimeScale unit =
        Conventions.TimeScale.parse(own.isEmpty() ? rows.table.units().get(TIME) : own);
    unit = unit == null && own.isEmpty() ? source.conventions().timeUnit() : unit;
    if (unit == null) {
      throw InputException.in(
          rows.table.file().path(),
          "the unit of half_width is unknown; title it as in `half_width [d]`, or set time_unit");
    }
    return row.numbers()[HALF_WIDTH] * unit.micros;
  }
}
