package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Loads the tables that a study names, and remembers them. */
final class StudyTables {
  /** A table that was read, and its numbers as CSV text in the project's own units. */
  record Loaded(Field field, DataFile file, String description, String csv) {}

  /** No WIMP that is bound to the Galaxy comes near this, in km/s; a table that does is in m/s. */
  static final double MAX_SPEED = 5000;

  private final Storage storage;
  private final List<Loaded> loaded = new ArrayList<>();
  private final Map<List<Object>, WholeTable> cache = new HashMap<>();

  StudyTables(Storage storage) {
    this.storage = storage;
  }

  List<Loaded> loaded() {
    return loaded;
  }

  WholeTable read(TableEntry entry, List<Column> columns, int value, Conventions defaults) {
    String path = entry.path();
    if (storage.status(path) == null) {
      throw entry.field().error("no such file: " + Storage.display(path));
    }
    List<Column> chosen = entry.choose(columns, value);
    Conventions conventions = entry.conventions(defaults);
    return cache.computeIfAbsent(
        List.of(path, chosen, conventions),
        key -> WholeTable.read(storage, storage.file(path), chosen, conventions));
  }

  /** The rows as they stand, unchecked but for being numbers. */
  WholeTable rows(Field field, CurveKind kind) {
    TableEntry entry = TableEntry.of(field);
    WholeTable table = read(entry, kind.columns(), 1, Conventions.NONE);
    entry.unit(table, 1, kind::perUnit, kind.expectedUnit());
    loaded.add(new Loaded(field, table.file(), table.description(), ""));
    return table;
  }

  Curve curve(Field field, CurveKind kind) {
    TableEntry entry = TableEntry.of(field);
    WholeTable table = read(entry, kind.columns(), 1, Conventions.NONE);
    Curve curve = new CurveRows(entry, table, kind).curve();
    List<Column> columns = kind.columns();
    StringBuilder csv =
        new StringBuilder(columns.get(0).role() + "," + columns.get(1).role() + "\n");
    IntStream.range(0, curve.x().length)
        .forEach(i -> csv.append(curve.x()[i]).append(',').append(curve.y()[i]).append('\n'));
    String unit = kind == CurveKind.HALO ? " km/s" : kind == CurveKind.CALIBRATION ? "" : " keV";
    String first =
        IntStream.range(0, Math.min(WholeTable.SHOWN, curve.x().length))
            .mapToObj(
                i ->
                    (Digits.of(curve.x()[i])
                            + unit
                            + ", "
                            + Digits.of(curve.y()[i])
                            + " "
                            + kind.unit)
                        .strip())
            .collect(Collectors.joining(" | "));
    loaded.add(
        new Loaded(
            field, table.file(), table.description() + "\n    starts: " + first, csv.toString()));
    return curve;
  }

  LiveTime liveTime(Field field, Conventions conventions) {
    TableEntry entry = TableEntry.of(field);
    WholeTable table =
        read(
            entry,
            List.of(
                start(Column.Need.IN_ORDER),
                end(Column.Need.IN_ORDER),
                liveFraction(Column.Need.OPTIONAL_IN_ORDER)),
            2,
            conventions.forLiveTime());
    double whole = entry.unit(table, 2, CurveKind::perShare, CurveKind.EFFICIENCY.expectedUnit());
    List<LiveTime.Period> periods = new ArrayList<>();
    for (WholeTable.Row row :
        table.goodRows().stream()
            .sorted(Comparator.comparingLong(each -> each.times()[0]))
            .toList()) {
      double fraction = table.present().get(2) ? row.numbers()[2] / whole : 1;
      periods.add(
          period(
              table,
              row,
              row.times()[0],
              row.times()[1],
              fraction,
              periods.isEmpty() ? Long.MIN_VALUE : periods.get(periods.size() - 1).end()));
    }
    LiveTime live = field.checked(() -> new LiveTime(periods));
    if (live.periods().isEmpty()) {
      throw InputException.in(table.file().path(), "holds no live period");
    }
    loaded.add(
        new Loaded(
            field,
            table.file(),
            table.description()
                + "\n    starts: "
                + String.join(" | ", csv(live).lines().skip(1).limit(WholeTable.SHOWN).toList()),
            csv(live)));
    return live;
  }

  static String csv(LiveTime live) {
    return live.periods().stream()
        .map(
            period ->
                Times.instant(period.start())
                    + ","
                    + Times.instant(period.end())
                    + ","
                    + period.fraction()
                    + "\n")
        .collect(Collectors.joining("", "start,end,live_fraction\n", ""));
  }

  static Column start(Column.Need need) {
    return Column.of(
        "start",
        Column.Kind.TIME,
        need,
        "start",
        "starttime",
        "tstart",
        "begin",
        "from",
        "runstart");
  }

  static Column end(Column.Need need) {
    return Column.of(
        "end",
        Column.Kind.TIME,
        need,
        "end",
        "endtime",
        "tend",
        "stop",
        "stoptime",
        "tstop",
        "to",
        "runend");
  }

  static Column liveFraction(Column.Need need) {
    return Column.of(
        "live_fraction",
        Column.Kind.NUMBER,
        need,
        "livefraction",
        "fraction",
        "livetimefraction",
        "livetimeefficiency",
        "live",
        "dutycycle");
  }

  /** A row's period, which must start no earlier than the one before ends. */
  static LiveTime.Period period(
      WholeTable table,
      WholeTable.Row row,
      long start,
      long end,
      double fraction,
      long previousEnd) {
    if (start < previousEnd) {
      throw table.error(
          row, "this period overlaps another, which ends at " + Times.instant(previousEnd));
    }
    try {
      return new LiveTime.Period(start, end, fraction);
    } catch (IllegalArgumentException impossible) {
      throw table.error(row, String.valueOf(impossible.getMessage()));
    }
  }
}
