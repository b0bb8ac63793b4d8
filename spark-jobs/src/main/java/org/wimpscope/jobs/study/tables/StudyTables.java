package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
   * @param measured null unless it is a curve with errors
   */
  public record Loaded(
      Field field,
      DataFile file,
      String description,
      Supplier<String> csv,
      Map<String, Double> anchor,
      boolean isCopied,
      @Nullable MeasuredCurve measured) {
    public Loaded(Field field, DataFile file, String description, Supplier<String> csv) {
      this(field, file, description, csv, Map.of(), false, null);
    }
  }

  /**
   * A table of live time.
   *
   * @param openFrom the start of its last period if that has no end, and so runs as far as any may
   * @param isCut true if its cuts remove a period
   */
  public record Live(
      LiveTime time,
      @Nullable Long openFrom,
      boolean isCut,
      DataFile file,
      String description,
      WholeTable.Columns columns,
      Lazy<String> csv) {}

  /** No WIMP that is bound to the Galaxy comes near this, in km/s; a table that does is in m/s. */
  public static final double MAX_SPEED = 5000;

  private final List<Loaded> loaded = new ArrayList<>();
  private final Map<List<Object>, WholeTable> cache = new HashMap<>();
  private final Map<List<Object>, List<String>> knownTitles = new HashMap<>();
  private final IdentityHashMap<Curve, Loaded> sources = new IdentityHashMap<>();
  private final Map<List<Object>, Live> liveTimes = new HashMap<>();

  private final Map<Object, String> labels = new HashMap<>();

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
    loaded.add(new Loaded(field, file, description, () -> text, anchor, true, null));
  }

  public List<Loaded> loaded() {
    return loaded;
  }

  public WholeTable read(TableEntry entry, List<Column> columns, int value, Conventions defaults) {
    return read(entry, entry.choose(columns, value), defaults);
  }

  private WholeTable read(TableEntry entry, List<Column> chosen, Conventions defaults) {
    Conventions conventions = entry.conventions(defaults);
    WholeTable table =
        cache.computeIfAbsent(
            List.of(entry.path(), chosen, conventions), key -> entry.read(chosen, conventions));
    entry.record(table.file(), table.columns(), conventions);
    return table;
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

  /** A curve's table as it was read, and how. */
  private record Reading(CurveRows rows, List<Column> columns, Conventions conventions) {}

  private Reading reading(Field field, CurveKind kind, TableScale scale) {
    TableEntry entry =
        kind == CurveKind.HALO || kind == CurveKind.CALIBRATION
            ? TableEntry.of(field)
            : TableEntry.ofCurve(field);
    List<String> titles = titles(entry, List.of(), entry.conventions(Conventions.NONE));
    CurveColumns found = new CurveColumns(titles, kind);
    Field own = entry.keys().get("calibration");

    Calibration inherited =
        found.isAgainstSignal(ColumnsReader.choice(entry.keys().get("columns").get("energy")))
            ? scale.calibration()
            : null;
    Calibration calibration = own.isAbsent() ? inherited : Calibration.read(own, this);
    List<Column> columns =
        kind.mayHaveErrors()
            ? entry.choose(found.columns(), 1, ErrorColumn.ROLE)
            : entry.choose(found.columns(), 1);
    Conventions conventions =
        calibration == null ? Conventions.NONE : Conventions.NONE.calibrated();
    return new Reading(
        new CurveRows(
            entry,
            read(entry, columns, conventions),
            kind,
            new TableScale(calibration, scale.kgDays())),
        columns,
        conventions);
  }

  /**
   * The errors of a curve that an entry gave, in its own unit; null if the table has none. See
   * {@link ErrorColumn}.
   */
  @Nullable Curve errors(
      Curve of, Field field, CurveKind kind, TableScale scale, List<Field> ignoring) {
    Reading stated = reading(field, kind, scale);
    TableEntry entry = stated.rows.entry();
    WholeTable table = stated.rows.table();
    Column error = ErrorColumn.find(entry, table, 1, ignoring);
    if (error == null) {
      return null;
    }
    List<Column> columns = new ArrayList<>(stated.columns);
    columns.set(1, error);
    columns.removeIf(each -> each.role().equals(Column.PASSED_OVER));
    WholeTable read = read(entry, columns, stated.conventions);
    ErrorColumn.check(read, table, 1);
    Curve errors =
        new CurveRows(entry, table.withRows(read.rows()), kind, stated.rows.scale()).curve();
    Loaded old = requireNonNull(sources.get(of));
    MeasuredCurve measured = new MeasuredCurve(kind, of, errors);
    sources.put(
        of,
        new Loaded(
            old.field,
            old.file,
            old.description.replace(
                    "; "
                        + Column.PASSED_OVER
                        + ": column "
                        + (read.columns().titles().indexOf(read.titles().get(1)) + 1)
                        + " "
                        + InputException.quote(read.titles().get(1)),
                    "")
                + "\n    with the errors in "
                + InputException.quote(read.titles().get(1)),
            measured::csv,
            old.anchor,
            false,
            measured));
    loaded.set(loaded.lastIndexOf(old), sources.get(of));
    return errors;
  }

  /** A curve that stands for another, and so comes from the same table. */
  void alias(Curve stated, Curve changed) {
    sources.put(changed, sources.get(stated));
  }

  /** A short name for a table, the same wherever the study names it. */
  String label(Curve curve) {
    String name = requireNonNull(sources.get(curve)).file.name();
    return labels.computeIfAbsent(
        List.of(sources.get(curve).file.path(), curve),
        key -> {
          String label = name;
          for (int number = 2; labels.containsValue(label); number++) {
            label = name + " (" + number + ")";
          }
          return label;
        });
  }

  public Curve curve(Field field, CurveKind kind, Map<String, Double> anchor, TableScale scale) {
    CurveRows rows = reading(field, kind, scale).rows;
    WholeTable table = rows.table();
    Curve curve = rows.curve();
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
            new MeasuredCurve(kind, curve, null)::csv,
            anchor,
            false,
            null));
    sources.put(curve, loaded.get(loaded.size() - 1));
    return curve;
  }

  /** Detectors that name one table alike share one live time, and its rows are not kept. */
  public Live liveTime(Field field, Conventions defaults, String detector) {
    TableEntry entry = TableEntry.withCuts(field);
    Conventions conventions = entry.conventions(defaults.forLiveTime());
    LiveTimeTable table =
        new LiveTimeTable(entry, wanted -> titles(entry, wanted, conventions), detector, List.of());
    Live live =
        liveTimes.computeIfAbsent(
            List.of(table.key(), conventions), key -> table.read(conventions).live());
    entry.record(live.file, live.columns, conventions);
    loaded.add(new Loaded(field, live.file, live.description, live.csv));
    return live;
  }

  /** With the columns that a detector names in braces: true for one that may hold numbers. */
  public RunTable runs(
      Field field, Conventions defaults, String detector, Map<String, Boolean> named) {
    if (field.isList()) {
      return RunTable.ofList(field, named.keySet());
    }
    TableEntry entry = TableEntry.withCuts(field);
    Conventions conventions = entry.conventions(defaults.forLiveTime());
    RunTableFile file =
        new RunTableFile(
            entry,
            conventions,
            new LiveTimeTable(
                entry,
                wanted -> titles(entry, wanted, conventions),
                detector,
                Stream.concat(RunTable.ROLES.stream(), named.keySet().stream()).toList()));
    RunTable table = file.read(named);
    loaded.add(new Loaded(field, file.live().file, file.live().description, table::text));
    return table;
  }

  private List<String> titles(TableEntry entry, List<Column> wanted, Conventions conventions) {
    return knownTitles.computeIfAbsent(
        List.of(entry.path(), wanted, conventions), key -> entry.titles(wanted, conventions));
  }

  public static String row(LiveTime.Period period) {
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
