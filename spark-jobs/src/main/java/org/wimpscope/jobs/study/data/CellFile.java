package org.wimpscope.jobs.study.data;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.Observables;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.simulate.EventModel;
import org.wimpscope.jobs.format.TemplateFiles;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.tables.ColumnsReader;
import org.wimpscope.jobs.study.tables.ErrorColumn;
import org.wimpscope.jobs.study.tables.TableEntry;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.RateUnit;
import org.wimpscope.jobs.table.StoredTemplate;

/**
 * A file with one number for each cell of a grid: a template, or a histogram.
 *
 * @param values none of them negative
 * @param unit as the entry or the file states it; events if neither does
 */
public record CellFile(DataFile file, String description, double[] values, RateUnit unit) {
  private static final String UNITS =
      "events, or events for a mass and a time such as events/(tonne year)";

  /** A reader holds a buffer for each column, so a wide table is read in parts of so many. */
  private static final int AT_ONCE = 1000;

  private static final Column VALUE =
      Column.of(
          "value",
          Column.Kind.NUMBER,
          Column.Need.IN_ORDER,
          "value",
          "count",
          "counts",
          "events",
          "expected",
          "content",
          "n");

  private static final Column BIN =
      Column.of(
          "bin",
          Column.Kind.LABEL,
          Column.Need.OPTIONAL,
          "bin cell binindex binnumber binid binname ibin".split(" ", -1));

  /** The numbers at a place from 1. */
  static Column at(int place) {
    return Column.of("column " + place, Column.Kind.NUMBER, Column.Need.REQUIRED)
        .choose(new Column.Choice("", place));
  }

  /** By row: the columns from a place from 1, up to another. */
  public static double[][] block(TableEntry entry, int first, int last) {
    double[][] block = {};
    for (int from = first; from <= last; from += AT_ONCE) {
      List<Column> columns =
          IntStream.rangeClosed(from, Math.min(last, from + AT_ONCE - 1))
              .mapToObj(CellFile::at)
              .toList();
      List<WholeTable.Row> rows = table(entry, columns).goodRows();
      block = from == first ? new double[rows.size()][last - first + 1] : block;
      for (int row = 0; row < block.length; row++) {
        System.arraycopy(rows.get(row).numbers(), 0, block[row], from - first, columns.size());
      }
    }
    return block;
  }

  public static WholeTable table(TableEntry entry, List<Column> columns) {
    return entry.read(columns, entry.conventions(Conventions.NONE));
  }

  public static CellFile read(TableEntry entry, Observables grid) {
    Storage storage = entry.field().home().storage();
    CellFile read =
        TemplateFiles.mayHold(storage, entry.file())
            ? ofTemplate(entry, grid)
            : ofTable(entry, grid, null).cells;
    for (int cell = 0; cell < read.values.length; cell++) {
      if (!(read.values[cell] >= 0 && read.values[cell] <= EventModel.MAX_EVENTS)) {
        throw InputException.in(
            entry.path(),
            "the bin "
                + grid.where(cell)
                + " holds "
                + read.values[cell]
                + ", but a bin must be finite and cannot be negative");
      }
    }
    return read;
  }

  /** Of a template's bins, in the project's units; null if it has none. See {@link ErrorColumn}. */
  public static double @Nullable [] variances(
      TableEntry entry, Observables grid, List<Field> ignoring) {
    if (TemplateFiles.mayHold(entry.field().home().storage(), entry.file())) {
      double[] stored = stored(entry).variances();
      return stored == null || entry.keys().get("columns").get(ErrorColumn.ROLE).is("none")
          ? null
          : Vectors.times(stored, Math.pow(statedUnit(entry).toUsual(1), 2));
    }
    Tabled values = ofTable(entry, grid, null);
    WholeTable table = values.table;
    int place = table == null ? 0 : table.titles().size() - 1;
    Column column = table == null ? null : ErrorColumn.find(entry, table, place, ignoring);
    if (column == null) {
      return null;
    }
    Tabled errors = ofTable(entry, grid, column);
    ErrorColumn.check(requireNonNull(errors.table), requireNonNull(table), place);
    return Arrays.stream(errors.cells.values)
        .map(each -> Math.pow(values.cells.unit.toUsual(each), 2))
        .toArray();
  }

  private static StoredTemplate stored(TableEntry entry) {
    return TemplateFiles.read(
        entry.field().home().storage(),
        entry.file(),
        entry.conventions(Conventions.NONE).dataset());
  }

  /** With the table whose last column they came from; null for a bare matrix. */
  private record Tabled(CellFile cells, @Nullable WholeTable table) {}

  private static @Nullable RateUnit meaning(String written) {
    RateUnit unit = RateUnit.parse(written);
    return unit == null || unit.kev() != null || (unit.kg() == null) != (unit.days() == null)
        ? null
        : unit;
  }

  private static RateUnit statedUnit(TableEntry entry) {
    Field stated = entry.keys().get("unit");
    RateUnit unit = meaning(stated.or("", Field::text));
    if (unit == null) {
      throw stated.error(InputException.quote(stated.text()) + " is not " + UNITS);
    }
    return unit;
  }

  public static InputException mismatch(TableEntry entry, String found, Observables grid) {
    return InputException.in(
        entry.path(),
        "the axes do not match: it has " + found + ", but `observables` has " + grid.words());
  }

  private static CellFile ofTemplate(TableEntry entry, Observables grid) {
    StoredTemplate template = stored(entry);
    List<String> names = grid.axes().stream().map(Observables.Axis::name).toList();
    List<Integer> shape = template.edges().stream().map(edges -> edges.length - 1).toList();
    if (!shape.equals(grid.axes().stream().map(Observables.Axis::bins).toList())) {
      throw mismatch(
          entry,
          shape.stream().map(String::valueOf).collect(Collectors.joining(" × ")) + " bins",
          grid);
    }
    for (int a = 0; a < names.size(); a++) {
      String own = template.names().get(a);
      if (!own.equalsIgnoreCase(names.get(a)) && names.stream().anyMatch(own::equalsIgnoreCase)) {
        throw mismatch(entry, "the order " + String.join(", ", template.names()), grid);
      }
      Observables.Axis axis = grid.axes().get(a);
      for (int edge = 0; edge <= axis.bins(); edge++) {
        double value = template.edges().get(a)[edge];
        if (!Grid.isEdge(axis, edge, value)) {
          throw InputException.in(
              entry.path(),
              "the axes do not match: it has an edge of "
                  + axis.name()
                  + " at "
                  + Digits.of(value)
                  + ", where `observables` has "
                  + Digits.of(axis.edges()[edge]));
        }
      }
    }
    return new CellFile(entry.file(), template.description(), template.values(), statedUnit(entry));
  }

  /**
   * A row for each cell, in their order unless columns place it; or a bare matrix of two
   * observables.
   */
  private static Tabled ofTable(
      TableEntry entry, Observables grid, @Nullable Column inPlaceOfValues) {
    Field chosen =
        entry.keys().get("columns").allowing("value", "count", "low", "high", ErrorColumn.ROLE);
    Column.Choice choice =
        ColumnsReader.choice(chosen.get(chosen.get("value").isAbsent() ? "count" : "value"));
    List<String> titles = entry.titles();
    if (choice == null && titles.size() > 1 && titles.stream().allMatch(String::isEmpty)) {
      boolean isMatrix = grid.axes().size() == 2 && titles.size() == grid.stride(0);
      double[][] rows = isMatrix ? block(entry, 1, titles.size()) : new double[0][];
      if (rows.length * titles.size() != grid.cells()) {
        throw InputException.in(
            entry.path(),
            "has "
                + titles.size()
                + " columns and no header, and is no matrix of "
                + grid.words()
                + "; name the column of its values, as in {file: ..., columns: {value: 2}}");
      }
      return new Tabled(
          new CellFile(
              entry.file(),
              "a matrix",
              Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray(),
              statedUnit(entry)),
          null);
    }
    List<Column> places = places(entry, titles, grid);
    WholeTable table =
        table(
            entry,
            Stream.concat(
                    places.stream(),
                    Stream.of(requireNonNullElse(inPlaceOfValues, VALUE.choose(choice))))
                .toList());
    List<WholeTable.Row> rows = table.goodRows();
    // Rows that say where they lie may leave out the empty cells of a grid.
    if (rows.size() != grid.cells() && (places.isEmpty() || grid.axes().size() == 1)) {
      throw mismatch(entry, rows.size() + " rows", grid);
    }
    double[] values = new double[grid.cells()];
    BitSet filled = new BitSet();
    int[] order =
        places.isEmpty()
            ? rowsByBin(entry, titles, table, grid)
            : IntStream.range(0, rows.size()).toArray();
    for (int i = 0; i < rows.size(); i++) {
      WholeTable.Row row = rows.get(order[i]);
      int cell = places.isEmpty() ? i : cellOf(row.numbers(), grid);
      if (cell < 0 || filled.get(cell)) {
        throw table.error(
            row,
            "the axes do not match: this is "
                + (cell < 0 ? "none of the " + grid.words() : "the bin of an earlier row"));
      }
      if (row.numbers()[places.size()] < 0) {
        throw table.error(row, "a bin cannot be negative");
      }
      filled.set(cell);
      values[cell] = row.numbers()[places.size()];
    }
    return new Tabled(
        new CellFile(
            entry.file(),
            table.description() + NumberedBins.remark(order),
            values,
            entry.unit(table, places.size(), CellFile::meaning, UNITS)),
        table);
  }

  /** The row of each bin, from 0. A column such as `bin` may number them. */
  private static int[] rowsByBin(
      TableEntry entry, List<String> titles, WholeTable values, Observables grid) {
    int[] found =
        IntStream.range(0, titles.size())
            .filter(i -> BIN.isCalled(titles.get(i)) && !values.titles().contains(titles.get(i)))
            .toArray();
    if (found.length != 1 || grid.cells() > ColumnBuffer.MAX_LABELS) {
      return IntStream.range(0, grid.cells()).toArray();
    }
    WholeTable names = table(entry, List.of(BIN.choose(new Column.Choice("", found[0] + 1))));
    return NumberedBins.places(
        entry.path(), names.rows().stream().map(row -> row.labels().get(0)).toList(), grid);
  }

  /**
   * Two for each observable: both edges, or twice a value within the bin. None unless all have
   * them.
   */
  private static List<Column> places(TableEntry entry, List<String> titles, Observables grid) {
    ToIntFunction<String> place =
        name ->
            1
                + titles.stream()
                    .map(title -> title.toLowerCase(Locale.ROOT))
                    .toList()
                    .indexOf(name.toLowerCase(Locale.ROOT));
    List<Column> columns = new ArrayList<>();
    for (Observables.Axis axis : grid.axes()) {
      int low = place.applyAsInt(axis.name() + "_low");
      int high = place.applyAsInt(axis.name() + "_high");
      int inside = place.applyAsInt(axis.name());
      if (low > 0 && high > 0) {
        columns.addAll(List.of(at(low), at(high)));
      } else if (inside > 0) {
        columns.addAll(List.of(at(inside), at(inside)));
      } else {
        return grid.axes().size() == 1 ? ObservablesReader.ends(entry, titles) : List.of();
      }
    }
    return columns;
  }

  /** −1 if it is none. */
  private static int cellOf(double[] ends, Observables grid) {
    int cell = 0;
    for (int a = 0; a < grid.axes().size(); a++) {
      Observables.Axis axis = grid.axes().get(a);
      double low = ends[2 * a];
      double high = ends[2 * a + 1];
      int bin = axis.binOf((low + high) / 2);
      if (bin < 0
          || (low != high && !(Grid.isEdge(axis, bin, low) && Grid.isEdge(axis, bin + 1, high)))) {
        return -1;
      }
      cell += bin * grid.stride(a);
    }
    return cell;
  }
}
