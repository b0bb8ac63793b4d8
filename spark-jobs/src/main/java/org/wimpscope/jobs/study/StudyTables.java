package org.wimpscope.jobs.study;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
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

  /** The kinds of curve: their columns, and the values that they may hold. */
  enum Kind {
    EFFICIENCY(1, "efficiency", "probability", "eff", "acceptance", "cutsurvivalprobability"),
    BACKGROUND(Double.MAX_VALUE, "background", "backgroundrate", "rate", "dru"),
    RESOLUTION(1e6, "resolution", "sigma", "energyresolution"),
    QUENCHING(10, "quenching", "quenchingfactor", "factor", "qf"),
    FORM_FACTOR(10, "form_factor_squared", "formfactorsquared", "formfactor", "f2"),
    HALO(Double.MAX_VALUE, "density", "f1", "f", "fv", "value"),
    SPECTRUM(Double.MAX_VALUE, "rate", "spectrum", "drdq", "drde");

    private final double largest;
    private final String names;

    Kind(double largest, String... names) {
      this.largest = largest;
      this.names = String.join(" ", names);
    }

    private List<Column> columns() {
      String[] aliases = names.split(" ", -1);
      return List.of(
          this == HALO
              ? Column.of(
                  "speed", Column.Kind.NUMBER, Column.Need.IN_ORDER, "speed", "v", "velocity")
              : Column.energy(Column.Need.IN_ORDER),
          // Under a header a resolution must be named, since a FWHM would pass for σ.
          Column.of(
              aliases[0],
              Column.Kind.NUMBER,
              this == RESOLUTION ? Column.Need.OPTIONAL_IN_ORDER : Column.Need.IN_ORDER,
              aliases));
    }
  }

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

  WholeTable read(Field field, List<Column> columns, Conventions conventions) {
    String path = field.filePath();
    FileStatus status = storage.status(path);
    if (status == null) {
      throw field.error("no such file: " + Storage.display(path));
    }
    return cache.computeIfAbsent(
        List.of(path, columns, conventions),
        key -> WholeTable.read(storage, storage.file(path), columns, conventions));
  }

  /** The rows as they stand, unchecked but for being numbers. */
  WholeTable rows(Field field, Kind kind) {
    WholeTable table = read(field, kind.columns(), Conventions.NONE);
    loaded.add(new Loaded(field, table.file(), table.description(), ""));
    return table;
  }

  /**
   * Rows may come in any order. In an ordered efficiency or background, two at one energy are a
   * step.
   */
  Curve curve(Field field, Kind kind) {
    WholeTable table = read(field, kind.columns(), Conventions.NONE);
    List<WholeTable.Row> rows = new ArrayList<>(table.goodRows());
    Comparator<WholeTable.Row> rising = Comparator.comparingDouble(row -> row.numbers()[0]);
    if (!rows.isEmpty() && rising.compare(rows.get(0), rows.get(rows.size() - 1)) > 0) {
      Collections.reverse(rows);
    }
    boolean mayStep =
        (kind == Kind.EFFICIENCY || kind == Kind.BACKGROUND)
            && IntStream.range(1, rows.size())
                .allMatch(i -> rising.compare(rows.get(i - 1), rows.get(i)) <= 0);
    rows.sort(rising);
    double scale =
        kind == Kind.RESOLUTION
            ? unitsOfSigmaPerKev(table)
            : table.units().get(1).equals("%") ? 100 : 1;
    double[] x = rows.stream().mapToDouble(row -> row.numbers()[0]).toArray();
    double[] y = rows.stream().mapToDouble(row -> row.numbers()[1] / scale).toArray();
    String first = kind.columns().get(0).role();
    String second = kind.columns().get(1).role();
    StringBuilder csv = new StringBuilder(first + "," + second + "\n");
    for (int i = 0; i < x.length; i++) {
      if (x[i] < 0 || y[i] < 0) {
        throw table.error(rows.get(i), (x[i] < 0 ? first : second) + " cannot be negative");
      }
      if (y[i] > kind.largest) {
        throw table.error(
            rows.get(i),
            second
                + " is "
                + Digits.of(y[i])
                + ", above "
                + Digits.of(kind.largest)
                + "; for per cent, put [%] in its header");
      }
      if (i > 0 && x[i] <= x[i - 1]) {
        if (!mayStep || x[i] < x[i - 1]) {
          throw table.error(
              rows.get(i),
              first + " " + Digits.of(x[i]) + " stands " + (mayStep ? "three times" : "twice"));
        }
        x[i] = Math.nextUp(x[i]);
      }
      if (kind == Kind.HALO && x[i] > MAX_SPEED && y[i] > 0) {
        throw table.error(rows.get(i), "speeds must be in km/s, up to " + Digits.of(MAX_SPEED));
      }
      csv.append(x[i]).append(',').append(y[i]).append('\n');
    }
    if (x.length < 2) {
      throw InputException.in(
          table.file().path(), "a table of " + second + " needs at least two rows");
    }
    loaded.add(new Loaded(field, table.file(), table.description(), csv.toString()));
    return new Curve(x, y);
  }

  private static double unitsOfSigmaPerKev(WholeTable table) {
    Conventions.EnergyUnit unit = Conventions.EnergyUnit.parse(table.units().get(1));
    Conventions.EnergyUnit ofEnergy = Conventions.EnergyUnit.parse(table.units().get(0));
    boolean isKev =
        table.units().get(1).isEmpty()
            && (ofEnergy == null || ofEnergy == Conventions.EnergyUnit.KEV);
    if (!table.present().get(1)) {
      throw InputException.in(
          table.file().path(),
          "no column is titled as a resolution; call it `sigma [keV]`, and note that a FWHM is"
              + " 2.355 σ");
    }
    if (unit == null && !isKev) {
      throw InputException.in(
          table.file().path(),
          "a resolution must be a σ in eV, keV or MeV; give its column a title such as `sigma"
              + " [keV]`");
    }
    return unit == null ? 1 : 1 / unit.toKev(1);
  }

  LiveTime liveTime(Field field, Conventions conventions) {
    WholeTable table =
        read(
            field,
            List.of(
                start(Column.Need.IN_ORDER),
                end(Column.Need.IN_ORDER),
                liveFraction(Column.Need.OPTIONAL_IN_ORDER)),
            conventions.forLiveTime());
    List<LiveTime.Period> periods = new ArrayList<>();
    for (WholeTable.Row row :
        table.goodRows().stream()
            .sorted(Comparator.comparingLong(each -> each.times()[0]))
            .toList()) {
      double fraction =
          table.present().get(2)
              ? row.numbers()[2] / (table.units().get(2).equals("%") ? 100 : 1)
              : 1;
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
    loaded.add(new Loaded(field, table.file(), table.description(), csv(live)));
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
