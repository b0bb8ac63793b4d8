package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.analysis.Observation;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Exclusion;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.engine.summary.Summary;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/**
 * A file of counts in time bins.
 *
 * @param columns the count, the live fraction, then the bin's centre, or its start and its end
 * @param binDays null if start and end are given
 */
public record CountsSpec(
    String path, List<Column> columns, @Nullable Double binDays, Conventions conventions) {
  /** Centres that were rounded may make neighbouring bins overlap by this share of their width. */
  private static final double ROUNDING = 1e-3;

  /**
   * The bins that were read, and the rows that were not usable.
   *
   * @param liveShare of the table's live time that lies within the time range
   */
  public record Counts(
      List<Observation.CountBin> bins,
      Summary exclusions,
      List<String> badRows,
      WholeTable table,
      double liveShare) {}

  /** Bins that are not wholly within the time range are excluded. */
  public Counts read(Storage storage, int energyBins, Span timeRange, boolean skipBadRows) {
    WholeTable table = WholeTable.read(storage, storage.file(path), columns, conventions);
    Summary exclusions = new Summary(energyBins);
    List<Observation.CountBin> bins = new ArrayList<>();
    List<String> bad = new ArrayList<>();
    long previousEnd = Long.MIN_VALUE;
    double daysOutside = 0;
    for (WholeTable.Row row :
        table.rows().stream().sorted(Comparator.comparingLong(each -> each.times()[2])).toList()) {
      double count = row.numbers()[0];
      double fraction =
          table.present().get(1)
              ? row.numbers()[1] / (table.units().get(1).equals("%") ? 100 : 1)
              : 1;
      Batch.Problem problem = row.problem();
      String cause =
          problem != null
              ? problem.cause()
              : count < 0 || count != Math.rint(count) || count > 1e15
                  ? "the count " + Digits.of(count) + " is not a whole number of events"
                  : null;
      if (cause != null) {
        InputException error = table.error(row, cause);
        if (!skipBadRows || (problem != null && problem.isFatal())) {
          throw error;
        }
        bad.add(String.valueOf(error.getMessage()));
        exclusions.exclude(Exclusion.BAD_ROWS, 1);
        continue;
      }
      long half = binDays == null ? 0 : Math.round(binDays * Times.DAY / 2);
      long start = row.times()[2] - half;
      long end = binDays == null ? row.times()[3] : row.times()[2] + half;
      boolean nearlyAdjoins =
          start < previousEnd && (double) (previousEnd - start) < ROUNDING * (double) (end - start);
      LiveTime.Period period =
          StudyTables.period(
              table, row, nearlyAdjoins ? previousEnd : start, end, fraction, previousEnd);
      previousEnd = end;
      if (start < timeRange.first() || end - 1 > timeRange.last()) {
        exclusions.exclude(Exclusion.TIME_RANGE, 1);
        daysOutside += period.liveDays();
      } else if (fraction == 0) {
        exclusions.exclude(Exclusion.DEAD_TIME, 1);
      } else {
        bins.add(new Observation.CountBin(period, (long) count));
      }
    }
    if (!bins.isEmpty()
        && Times.days(bins.get(bins.size() - 1).period().end() - bins.get(0).period().start())
            > 366 * LiveTime.MAX_YEARS) {
      throw InputException.in(
          path, "the time span exceeds the limit of " + LiveTime.MAX_YEARS + " years");
    }
    double days = bins.stream().mapToDouble(bin -> bin.period().liveDays()).sum();
    return new Counts(
        bins, exclusions, bad, table, daysOutside > 0 ? days / (days + daysOutside) : 1);
  }
}
