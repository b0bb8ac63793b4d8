package org.wimpscope.jobs.study.data;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.detector.Exposure;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Setup;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.BinnedColumns;
import org.wimpscope.jobs.study.tables.CurveKind;
import org.wimpscope.jobs.study.tables.StudyTables;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.RateUnit;

/** A table of counts in time bins. */
record CountsTable(BinnedSource source) implements Binned {
  /** Centres that were rounded may make neighbouring bins overlap by this share of their width. */
  private static final double ROUNDING = 1e-3;

  private static final int COUNT = 0;
  private static final int LIVE = 1;

  /** The bin's centre, or its start with its end in the next column. */
  private static final int TIME = 2;

  CountsTable {
    source.allow("time", "start", "end", "count", "live_fraction");
    if (source.binDays() == null && !source.chosen("time").isAbsent()) {
      throw source
          .chosen("time")
          .error("a bin's centre needs bin_days; or give start and end columns");
    }
  }

  @Override
  public String key() {
    return "counts";
  }

  private List<Column> columns() {
    List<Column> wanted =
        new ArrayList<>(
            List.of(
                BinnedColumns.required(BinnedColumns.COUNT),
                StudyTables.liveFraction(Column.Need.OPTIONAL)));
    wanted.addAll(
        source.binDays() == null
            ? List.of(
                StudyTables.start(Column.Need.REQUIRED), StudyTables.end(Column.Need.REQUIRED))
            : List.of(Column.time(Column.Need.REQUIRED)));
    return wanted;
  }

  /** Bins that are not wholly within the time range are excluded. */
  @Override
  public Read read(Storage storage, DetectorSpec detector, boolean skipBadRows) {
    BinnedSource.Rows rows = source.read(storage, detector, columns(), skipBadRows);
    WholeTable table = rows.table;
    source
        .entry()
        .unit(
            table,
            COUNT,
            written ->
                Optional.ofNullable(RateUnit.parse(written)).filter(RateUnit::isCount).orElse(null),
            "a number of events, as `counts` needs; rates go under `rates`");
    Double whole = CurveKind.perShare(table.units().get(LIVE));
    if (whole == null) {
      throw InputException.in(
          table.file().path(),
          "its live fraction is in "
              + InputException.quote(table.units().get(LIVE))
              + ", not a plain share or %");
    }
    Double binDays = source.binDays();
    List<Observation.CountBin> bins = new ArrayList<>();
    long previousEnd = Long.MIN_VALUE;
    double daysOutside = 0;
    for (WholeTable.Row row :
        rows.kept.stream().sorted(Comparator.comparingLong(each -> each.times()[TIME])).toList()) {
      double count = row.numbers()[COUNT];
      if (count < 0 || count != Math.rint(count) || count > 1e15) {
        rows.reject(row, "the count " + Digits.of(count) + " is not a whole number of events");
        continue;
      }
      double fraction = rows.has(LIVE) ? row.numbers()[LIVE] / whole : 1;
      long half = binDays == null ? 0 : Math.round(binDays * Times.DAY / 2);
      long start = row.times()[TIME] - half;
      long end = binDays == null ? row.times()[TIME + 1] : row.times()[TIME] + half;
      boolean nearlyAdjoins =
          start < previousEnd && (double) (previousEnd - start) < ROUNDING * (double) (end - start);
      LiveTime.Period period =
          StudyTables.period(
              table, row, nearlyAdjoins ? previousEnd : start, end, fraction, previousEnd);
      previousEnd = end;
      if (start < detector.timeRange().first() || end - 1 > detector.timeRange().last()) {
        rows.exclusions.exclude(Exclusion.TIME_RANGE, 1);
        daysOutside += period.liveDays();
      } else if (fraction == 0) {
        rows.exclusions.exclude(Exclusion.DEAD_TIME, 1);
      } else {
        bins.add(new Observation.CountBin(period, (long) count));
      }
    }
    BinnedSource.checkSpan(table, bins.stream().map(Observation.CountBin::period).toList());
    double days = bins.stream().mapToDouble(bin -> bin.period().liveDays()).sum();
    Setup setup = detector.setup();
    Exposure kept =
        setup.detector().exposure().times(daysOutside > 0 ? days / (days + daysOutside) : 1);
    return rows.read(
        Observation.ofCounts(setup.withExposure(kept), bins, rows.exclusions),
        "live time bins",
        bins.stream()
            .map(bin -> BinnedSource.words(bin.period()) + ", " + bin.count() + " events")
            .toList());
  }
}
