package org.wimpscope.jobs.study.tables;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Curve;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** Loads the tables that a study names, and remembers them. */
public final class StudyTables {
  /**
   * A table that was read, and its numbers as CSV text in the project's own units.
   *
   * @param anchor the nuisance parameters' values that it stands for; empty without anchors
   * @param isCopied true if a simulation copies the file as it is; the text is then only a checksum
   */
  public record Loaded(
      Field field,
      DataFile file,
      String description,
      Supplier<String> csv,
      Map<String, Double> anchor,
      boolean isCopied) {
    public Loaded(Field field, DataFile file, String description, Supplier<String> csv) {
      this(field, file, description, csv, Map.of(), false);
    }
  }

  /**
   * A table of live time.
   *
   * @param openFrom the start of its last period if that has no end, and so runs as far as any may
   */
  public record Live(
      LiveTime time,
      @Nullable Long openFrom,
      DataFile file,
      String description,
      Lazy<String> csv) {}

  /** No WIMP that is bound to the Galaxy comes near this, in km/s; a table that does is in m/s. */
  public static final double MAX_SPEED = 5000;

  private final Storage storage;
  private final List<Loaded> loaded = new ArrayList<>();
  private final Map<List<Object>, WholeTable> cache = new HashMap<>();
  private final Map<List<Object>, List<String>> knownTitles = new HashMap<>();
  private final IdentityHashMap<Curve, Loaded> sources = new IdentityHashMap<>();
  private final Map<List<Object>, Live> liveTimes = new HashMap<>();

  public StudyTables(Storage storage) {
    this.storage = storage;
  }

  /** Remembers a table of a grid by its numbers. */
  public void addCopied(
      Field field,
      DataFile file,
      String description,
      Map<String, Double> anchor,
      double[]... numbers) {
    CRC32C checksum = new CRC32C();
    for (double[] row : numbers) {
      ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * row.length);
      bytes.asDoubleBuffer().put(row);
      checksum.update(bytes);
    }
    String text = field.plain(Map.of()) + " " + checksum.getValue();
    loaded.add(new Loaded(field, file, description, () -> text, anchor, true));
  }

  public List<Loaded> loaded() {
    return loaded;
  }

  public WholeTable read(TableEntry entry, List<Column> columns, int value, Conventions defaults) {
    List<Column> chosen = entry.choose(columns, value);
    Conventions conventions = entry.conventions(defaults);
    return cache.computeIfAbsent(
        List.of(entry.path(), chosen, conventions), key -> readAnew(entry, chosen, conventions));
  }

  private WholeTable readAnew(TableEntry entry, List<Column> columns, Conventions conventions) {
    return WholeTable.read(storage, entry.file(), columns, conventions);
  }

  /** The rows as they stand, unchecked but for being numbers. */
  public WholeTable rows(Field field, CurveKind kind) {
    TableEntry entry = TableEntry.of(field);
    WholeTable table = read(entry, kind.columns(), 1, Conventions.NONE);
    entry.unit(table, 1, kind::perUnit, kind.expectedUnit());
    loaded.add(new Loaded(field, table.file(), table.description(), () -> ""));
    return table;
  }

  public Curve curve(Field field, CurveKind kind) {
    return curve(field, kind, Map.of(), TableScale.NONE);
  }

  /** Null for a curve that no table gave. */
  public @Nullable Loaded sourceOf(Curve curve) {
    return sources.get(curve);
  }

  public Curve curve(Field field, CurveKind kind, Map<String, Double> anchor, TableScale scale) {
    TableEntry entry =
        kind == CurveKind.HALO || kind == CurveKind.CALIBRATION
            ? TableEntry.of(field)
            : TableEntry.ofCurve(field);
    List<String> titles =
        knownTitles.computeIfAbsent(
            List.of(entry.path(), entry.conventions(Conventions.NONE)), key -> entry.titles());
    CurveColumns found = new CurveColumns(titles, kind);
    Field own = entry.keys().get("calibration");

    Calibration inherited =
        found.isAgainstSignal(ColumnsReader.choice(entry.keys().get("columns").get("energy")))
            ? scale.calibration()
            : null;
    Calibration calibration = own.isAbsent() ? inherited : Calibration.read(own, this);
    WholeTable table =
        read(
            entry,
            found.columns(),
            1,
            calibration == null ? Conventions.NONE : Conventions.NONE.calibrated());
    Curve curve =
        new CurveRows(entry, table, kind, new TableScale(calibration, scale.kgDays())).curve();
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
            field,
            table.file(),
            table.description() + "\n    starts: " + first,
            csv::toString,
            anchor,
            false));
    sources.put(curve, loaded.get(loaded.size() - 1));
    return curve;
  }

  /** Detectors that name one table share one live time, and its rows are not kept. */
  public Live liveTime(Field field, Conventions defaults) {
    TableEntry entry = TableEntry.of(field);
    List<Column> columns =
        entry.choose(
            List.of(
                start(Column.Need.IN_ORDER),
                end(Column.Need.IN_ORDER),
                liveFraction(Column.Need.OPTIONAL_IN_ORDER)),
            2);
    Conventions conventions = entry.conventions(defaults.forLiveTime());
    Live live =
        liveTimes.computeIfAbsent(
            List.of(
                entry.path(), columns, conventions, entry.keys().get("unit").or("", Field::text)),
            key -> liveTime(entry, readAnew(entry, columns, conventions)));
    loaded.add(new Loaded(field, live.file, live.description, live.csv));
    return live;
  }

  private static Live liveTime(TableEntry entry, WholeTable table) {
    double whole = entry.unit(table, 2, CurveKind::perShare, CurveKind.EFFICIENCY.expectedUnit());
    List<LiveTime.Period> periods = new ArrayList<>();
    List<WholeTable.Row> rows =
        table.rows().stream().sorted(Comparator.comparingLong(each -> each.times()[0])).toList();
    WholeTable.Row open =
        !rows.isEmpty() && hasNoEnd(rows.get(rows.size() - 1)) ? rows.get(rows.size() - 1) : null;
    for (WholeTable.Row row : table.rows()) {
      if (row.problem() != null && !row.equals(open)) {
        throw table.error(
            row,
            row.problem().cause()
                + (hasNoEnd(row) ? "; only the last period may be left open" : ""));
      }
    }
    if (open != null && table.present().get(2) && !(open.numbers()[2] > 0)) {
      throw table.error(open, "a period without an end needs a live fraction above 0");
    }
    for (WholeTable.Row row : rows) {
      double fraction = table.present().get(2) ? row.numbers()[2] / whole : 1;
      periods.add(
          period(
              table,
              row,
              row.times()[0],
              row.equals(open)
                  ? rows.get(0).times()[0] + 365 * LiveTime.MAX_YEARS * Times.DAY
                  : row.times()[1],
              fraction,
              periods.isEmpty() ? Long.MIN_VALUE : periods.get(periods.size() - 1).end()));
    }
    LiveTime live = entry.field().checked(() -> new LiveTime(periods));
    if (live.periods().isEmpty()) {
      throw InputException.in(table.file().path(), "holds no live period");
    }
    String first =
        live.periods().stream()
            .limit(WholeTable.SHOWN)
            .map(
                each ->
                    open != null && each.start() == open.times()[0]
                        ? Times.instant(each.start()) + ", open"
                        : row(each))
            .collect(Collectors.joining(" | "));
    return new Live(
        live,
        open == null ? null : open.times()[0],
        table.file(),
        table.description() + "\n    starts: " + first,
        new Lazy<>(() -> csv(live)));
  }

  private static boolean hasNoEnd(WholeTable.Row row) {
    return row.problem() != null && row.problem().cause().matches("end \\(.*\\) is empty");
  }

  private static String row(LiveTime.Period period) {
    return Times.instant(period.start())
        + ","
        + Times.instant(period.end())
        + ","
        + period.fraction();
  }

  public static String csv(LiveTime live) {
    return live.periods().stream()
        .map(period -> row(period) + "\n")
        .collect(Collectors.joining("", "start,end,live_fraction\n", ""));
  }

  public static Column start(Column.Need need) {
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

  public static Column end(Column.Need need) {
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

  public static Column liveFraction(Column.Need need) {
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
  public static LiveTime.Period period(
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
