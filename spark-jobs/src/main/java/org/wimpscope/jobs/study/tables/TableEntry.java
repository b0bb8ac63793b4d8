package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.study.yaml.Usage;
import org.wimpscope.jobs.table.Arithmetic;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.Part;
import org.wimpscope.jobs.table.ScaledUnit;

/**
 * Where a study names a table: a path, or {file, columns, energy_unit, unit, dataset, ignore}.
 *
 * @param keys absent if only a path is given
 */
public record TableEntry(Field field, Field keys) {
  private static final List<String> KEYS =
      List.of(
          "file", "columns", "energy_unit", "unit", "dataset", "calibration", "anchors", "ignore");

  public static TableEntry of(Field field) {
    return of(field, KEYS);
  }

  /** One that may also have `cuts`. */
  static TableEntry withCuts(Field field) {
    return of(field, Stream.concat(KEYS.stream(), Stream.of("cuts")).toList());
  }

  private static TableEntry of(Field field, List<String> keys) {
    if (field.isMap()) {
      field.refuse(
          List.of("calibration"),
          "goes with a table against the energy; for a histogram, give it to the detector");
    }
    return allowing(field, keys);
  }

  /** One that may also have a `calibration`. */
  static TableEntry ofCurve(Field field) {
    return allowing(field, KEYS);
  }

  private static TableEntry allowing(Field field, List<String> keys) {
    if (field.isMap() && !field.get("anchors").isAbsent()) {
      throw field
          .get("anchors")
          .error(
              "only a table of an efficiency, a quenching, a resolution, a response, a signal or a"
                  + " background can have them");
    }
    return new TableEntry(field, field.isMap() ? field.allowing(keys) : field.holding(null));
  }

  public String path() {
    return (field.isMap() ? field.get("file") : field).filePath();
  }

  public DataFile file() {
    Storage storage = field.home().storage();
    if (storage.status(path()) == null) {
      throw field.error("no such file: " + Storage.display(path()));
    }
    return storage.file(path());
  }

  /** Every table of a study is read here, so that its other columns can be accounted for. */
  public WholeTable read(List<Column> columns, Conventions conventions) {
    WholeTable table = WholeTable.read(field.home().storage(), file(), columns, conventions);
    record(table.file(), table.columns(), conventions);
    return table;
  }

  /** For a reading that another entry has made already. */
  void record(DataFile file, WholeTable.Columns columns, Conventions conventions) {
    field.home().usage().add(new Usage.Reading(field, file, conventions, columns));
  }

  /** Empty ones if the file has no header. */
  public List<String> titles() {
    return titles(List.of());
  }

  /** The same where titles look like numbers, so that only a column's name shows the header. */
  public List<String> titles(List<Column> wanted) {
    return titles(wanted, conventions(Conventions.NONE));
  }

  /** The wanted columns also tell which of a file's tables is meant. */
  List<String> titles(List<Column> wanted, Conventions conventions) {
    return requireNonNullElse(
        Formats.read(
            field.home().storage(), Part.whole(file()), wanted, conventions, BatchReader::titles),
        List.of());
  }

  /**
   * As the entry chooses them. The column at an index also answers to `value`. Other roles are read
   * apart.
   */
  public List<Column> choose(List<Column> columns, int value, String... otherRoles) {
    Field chosen =
        keys.get("columns")
            .allowing(
                Stream.concat(
                        columns.stream().map(Column::role),
                        Stream.concat(Stream.of("value"), Stream.of(otherRoles)))
                    .toArray(String[]::new));
    return IntStream.range(0, columns.size())
        .mapToObj(
            c -> {
              Field own = chosen.get(columns.get(c).role());
              return columns
                  .get(c)
                  .choose(
                      ColumnsReader.choice(
                          own.isAbsent() && c == value ? chosen.get("value") : own));
            })
        .toList();
  }

  /** True if the entry or a title gave the unit of a column of energies, which are then in keV. */
  public boolean hasEnergyUnit(WholeTable table, int column) {
    return !keys.get("energy_unit").isAbsent() || !table.units().get(column).isEmpty();
  }

  public Conventions conventions(Conventions defaults) {
    return defaults.with(
        keys.get("energy_unit").orNull(ColumnsReader::energyUnit),
        keys.get("dataset").orNull(Field::text));
  }

  /**
   * What a column's unit means, from the entry or else from its title. Where both are understood,
   * they must agree.
   */
  public <T> T unit(
      WholeTable table, int column, Function<String, @Nullable T> meaning, String expected) {
    String written = table.units().get(column);
    Field stated = keys.get("unit");
    T ofTitle = meaning.apply(written);
    if (stated.isAbsent()) {
      if (ofTitle == null) {
        throw InputException.in(
            table.file().path(),
            "the unit "
                + InputException.quote(written)
                + " is not "
                + expected
                + "; if it is, say so with {file: ..., unit: ...}");
      }
      return ofTitle;
    }
    T meant = meaning.apply(stated.text());
    if (meant == null) {
      throw stated.error(InputException.quote(stated.text()) + " is not " + expected);
    }
    // A title's factor is not undone by stating its unit again without it.
    Heading heading = Heading.of(table.titles().get(column));
    ScaledUnit scaled = ScaledUnit.of(heading.unit());
    boolean dropsArithmetic =
        heading.arithmetic() == Arithmetic.FUNCTION
            || ((scaled.hasFactor() || heading.arithmetic() == Arithmetic.FACTOR)
                && meant.equals(meaning.apply(scaled.symbol())));
    if (ofTitle == null ? dropsArithmetic : !written.isEmpty() && !ofTitle.equals(meant)) {
      throw stated.error("the table's header says " + InputException.quote(written));
    }
    return meant;
  }
}
