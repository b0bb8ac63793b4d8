package org.wimpscope.jobs.format.xlsx;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.wimpscope.jobs.io.Zip;

/** The cells of a sheet that sum up others: a table's row of totals, and sums written by hand. */
record Totals(Workbook book, List<Range> ofTables) {
  /** Rows from 1, and columns from 0. */
  private record Range(int firstRow, int lastRow, int firstColumn, int lastColumn) {
    boolean holds(int row, int column) {
      return row >= firstRow && row <= lastRow && column >= firstColumn && column <= lastColumn;
    }
  }

  /** Of the sheet at a path within the archive. */
  static Totals of(Workbook book, Zip zip, String sheet) throws IOException {
    String folder = sheet.replaceFirst("[^/]*$", "");
    List<String> tables = new ArrayList<>();
    Workbook.visit(
        zip,
        folder + "_rels/" + sheet.substring(folder.length()) + ".rels",
        each -> {
          String target = Workbook.attribute(each, "Target");
          if (Workbook.attribute(each, "Type").endsWith("/table")) {
            tables.add(
                target.startsWith("/")
                    ? target.substring(1)
                    : (folder + target).replaceFirst("[^/]+/\\.\\./", ""));
          }
        });
    List<Range> ranges = new ArrayList<>();
    for (String table : tables) {
      Workbook.visit(
          zip,
          table,
          each -> {
            String count = Workbook.attribute(each, "totalsRowCount");
            String[] ends = Workbook.attribute(each, "ref").split(":", -1);
            if (!count.isEmpty() && ends.length == 2) {
              int last = SheetCells.rowOf(ends[1]);
              ranges.add(
                  new Range(
                      last + 1 - Integer.parseInt(count),
                      last,
                      SheetCells.columnOf(ends[0]) - 1,
                      SheetCells.columnOf(ends[1]) - 1));
            }
          });
    }
    return new Totals(book, ranges);
  }

  /** A row without its totals; empty if only their labels would be left. */
  NavigableMap<Integer, SheetCells.Cell> removedFrom(
      NavigableMap<Integer, SheetCells.Cell> row, int number) {
    if (row.entrySet().stream().noneMatch(cell -> isTotal(cell, number))) {
      return row;
    }
    NavigableMap<Integer, SheetCells.Cell> rest = new TreeMap<>(row);
    rest.entrySet().removeIf(cell -> isTotal(cell, number));
    return rest.values().stream().anyMatch(this::isValue) ? rest : new TreeMap<>();
  }

  private boolean isTotal(Map.Entry<Integer, SheetCells.Cell> cell, int row) {
    return cell.getValue().isTotal()
        || ofTables.stream().anyMatch(range -> range.holds(row, cell.getKey()));
  }

  /** A number may be stored as a text. */
  private boolean isValue(SheetCells.Cell cell) {
    return cell.isNumber() || book.text(cell).matches("(?s)\\s*[-+.]?\\d.*");
  }
}
