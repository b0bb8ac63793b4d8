package org.wimpscope.jobs.format;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;

/** A table that is read whole on the driver: live time, counts, a curve. */
public record WholeTable(
    DataFile file,
    List<Row> rows,
    List<Boolean> present,
    List<String> units,
    List<String> titles,
    String description,
    Columns columns) {
  /**
   * All of the file's columns, and what became of them.
   *
   * @param titles empty ones without a header
   * @param read the places from 0 of those that were read
   * @param byPosition the roles that took a column without a header by its place alone, with that
   * @param note a remark of the reader's on the file; null if there is none
   */
  public record Columns(
      List<String> titles, BitSet read, Map<String, Integer> byPosition, @Nullable String note) {}

  public boolean hasHeader() {
    return columns.titles.stream().anyMatch(title -> !title.isEmpty());
  }

  /** Far above any real table, and far below what would fill the heap. */
  public static final int MAX_ROWS = 2_000_000;

  /** So many first rows are shown of any table. */
  public static final int SHOWN = 3;

  /**
   * One row. Each column fills its entry of `numbers`, of `times` or of `labels`; a missing label
   * is empty.
   */
  public record Row(
      boolean isLine,
      long number,
      double[] numbers,
      long[] times,
      List<String> labels,
      Batch.@Nullable Problem problem) {
    /** Such as "line 12". */
    public String place() {
      return (isLine ? "line " : "row ") + number;
    }
  }

  /** Bad rows are kept, with their problem; the caller decides about them. */
  public static WholeTable read(
      Storage storage, DataFile file, List<Column> columns, Conventions conventions) {
    WholeTable table =
        Formats.read(
            storage, Part.whole(file), columns, conventions, reader -> read(reader, file, columns));
    if (table == null) {
      throw InputException.in(file.path(), "holds no rows");
    }
    return table;
  }

  private static WholeTable read(BatchReader reader, DataFile file, List<Column> columns)
      throws IOException {
    Batch batch = reader.batch();
    List<ColumnBuffer> buffers =
        IntStream.range(0, columns.size()).mapToObj(batch::column).toList();
    List<Row> rows = new ArrayList<>();
    Map<List<String>, List<String>> labelLists = new HashMap<>();
    while (reader.next((extremes, count) -> false)) {
      for (int row = 0; row < batch.rows(); row++) {
        double[] numbers = new double[buffers.size()];
        long[] times = new long[buffers.size()];
        String[] labels = new String[buffers.size()];
        for (int c = 0; c < numbers.length; c++) {
          ColumnBuffer each = buffers.get(c);
          numbers[c] = each.numbers().length > 0 ? each.numbers()[row] : Double.NaN;
          times[c] = each.times().length > 0 ? each.times()[row] : 0;
          labels[c] =
              each.labels().length > 0 && each.labels()[row] >= 0
                  ? each.names().get(each.labels()[row])
                  : "";
        }
        rows.add(
            new Row(
                batch.hasLines(),
                batch.place(row),
                numbers,
                times,
                labelLists.computeIfAbsent(List.of(labels), same -> same),
                batch.problem(row)));
      }
      if (rows.size() > MAX_ROWS) {
        throw InputException.in(
            file.path(), "has more than the limit of " + MAX_ROWS + " rows for such a table");
      }
    }
    return new WholeTable(
        file,
        rows,
        buffers.stream().map(ColumnBuffer::isPresent).toList(),
        buffers.stream().map(ColumnBuffer::headerUnit).toList(),
        buffers.stream()
            .map(each -> each.isPresent() ? reader.titles().get(each.place()) : "")
            .toList(),
        reader.describe(),
        columns(reader, columns));
  }

  private static Columns columns(BatchReader reader, List<Column> wanted) {
    BitSet read = reader.placesRead();
    Map<String, Integer> byPosition = new LinkedHashMap<>();
    for (int c = 0; c < wanted.size(); c++) {
      ColumnBuffer buffer = reader.batch().column(c);
      if (!buffer.isPresent()) {
        continue;
      }
      if (wanted.get(c).role().equals(Column.PASSED_OVER)) {
        read.clear(buffer.place());
      } else if (wanted.get(c).chosen() == null && reader.titles().get(buffer.place()).isEmpty()) {
        byPosition.put(wanted.get(c).role(), buffer.place());
      }
    }
    return new Columns(reader.titles(), read, byPosition, reader.note());
  }

  /** With the rows at some places alone. */
  public WholeTable only(IntPredicate isKept) {
    return withRows(IntStream.range(0, rows.size()).filter(isKept).mapToObj(rows::get).toList());
  }

  public WholeTable withRows(List<Row> others) {
    return new WholeTable(file, others, present, units, titles, description, columns);
  }

  public InputException error(Row row, String cause) {
    return new InputException(Storage.display(file.path()) + ", " + row.place() + ": " + cause);
  }

  /** All rows; a bad one stops the run, since a table with a hole would be misread. */
  public List<Row> goodRows() {
    for (Row row : rows) {
      if (row.problem() != null) {
        throw error(row, row.problem().cause());
      }
    }
    return rows;
  }
}
