package org.wimpscope.jobs.format.xlsx;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.table.ColumnBuffer;

/**
 * A sheet as comma-separated text, so that titles, headers and units are found as in any text file.
 */
final class SheetText extends InputStream {
  /** Excel's day 0 for all dates after February 1900, and that of its other system. */
  private static final LocalDateTime ORIGIN = LocalDateTime.of(1899, 12, 30, 0, 0);

  private static final LocalDateTime ORIGIN_1904 = LocalDateTime.of(1904, 1, 1, 0, 0);
  private static final double LAST_DAY = 3e6;

  /**
   * What must be known of a whole sheet before its first row is written.
   *
   * @param calculated true if some formula has a value other than 0
   * @param mergedEnds by row and column: the last row of the cells that are merged from there
   */
  record Outline(
      int width,
      boolean calculated,
      Map<List<Integer>, Integer> mergedEnds,
      Totals totals,
      List<Integer> rowsOfTotals) {
    static Outline of(InputStream in, Totals totals) throws IOException {
      List<Integer> rowsOfTotals = new ArrayList<>();
      SheetCells rows = new SheetCells(in);
      int width = 0;
      boolean calculated = false;
      for (NavigableMap<Integer, SheetCells.Cell> row = rows.next();
          row != null;
          row = rows.next()) {
        width = Math.max(width, row.isEmpty() ? 0 : row.lastKey() + 1);
        if (totals.removedFrom(row, rows.number).size() < row.size()) {
          rowsOfTotals.add(rows.number);
        }
        calculated |=
            row.values().stream().anyMatch(cell -> cell.isFormula() && !cell.value().matches("0?"));
      }
      Map<List<Integer>, Integer> ends = new HashMap<>();
      rows.merged.forEach(each -> ends.put(List.of(each.first(), each.column()), each.last()));
      return new Outline(width, calculated, ends, totals, rowsOfTotals);
    }

    /** The rest of a description. */
    String leftOut() {
      int count = rowsOfTotals.size();
      return count == 0
          ? ""
          : ", without the totals in "
              + (count == 1 ? "row " : count + " rows, the first of which is ")
              + rowsOfTotals.get(0);
    }
  }

  /** The text of merged cells, and their last row. */
  private record Shown(String text, int last) {}

  private final Workbook book;
  private final Outline outline;
  private final InputStream in;
  private final SheetCells rows;
  private final Map<Integer, Shown> merged = new HashMap<>();
  private InputStream line = InputStream.nullInputStream();

  SheetText(Workbook book, Outline outline, InputStream in) throws IOException {
    this.book = book;
    this.outline = outline;
    this.in = in;
    rows = new SheetCells(in);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  /** With blank lines for the rows that were left out, so that a line's number is its row's. */
  @Override
  public int read(byte[] bytes, int from, int length) throws IOException {
    if (line.available() == 0) {
      int before = rows.number;
      String text =
          Refusal.guarded(
              "row " + (before + 1) + " of the workbook",
              () -> {
                NavigableMap<Integer, SheetCells.Cell> row = rows.next();
                return row == null
                    ? ""
                    : "\n".repeat(rows.number - before - 1)
                        + text(outline.totals.removedFrom(row, rows.number))
                        + "\n";
              });
      line = new ByteArrayInputStream(text.getBytes(StandardCharsets.UTF_8));
    }
    return line.read(bytes, from, length);
  }

  /** Merged cells stand in each of their rows that holds a number; titles are not repeated. */
  private String text(Map<Integer, SheetCells.Cell> row) {
    String[] cells = new String[row.isEmpty() ? 0 : outline.width];
    boolean isData = row.values().stream().anyMatch(SheetCells.Cell::isNumber);
    for (int column = 0; column < cells.length; column++) {
      SheetCells.Cell cell = row.get(column);
      Shown above = merged.get(column);
      cells[column] =
          cell != null
              ? text(cell)
              : isData && above != null && above.last >= rows.number ? above.text : "";
      Integer last = outline.mergedEnds.get(List.of(rows.number, column));
      if (last != null) {
        merged.put(column, new Shown(cells[column], last));
      }
    }
    return String.join(",", cells);
  }

  /** A formula gives the value that was saved with it. Some libraries save none, or 0 for all. */
  private String text(SheetCells.Cell cell) {
    String value = cell.value();
    if (cell.isFormula() && (value.isEmpty() || (book.awaitsCalculation && !outline.calculated))) {
      return ColumnBuffer.UNCALCULATED;
    }
    if (!cell.isNumber()) {
      return cell.type().equals("b")
          ? Boolean.toString(value.equals("1"))
          : quoted(book.text(cell));
    }
    return switch (book.shown(cell.style())) {
      case DATE -> date(Double.parseDouble(value));
      case DURATION -> BigDecimal.valueOf(Double.parseDouble(value)).toPlainString() + " days";
      case PER_CENT ->
          BigDecimal.valueOf(Double.parseDouble(value)).movePointRight(2).toPlainString() + "%";
      // With a fourth decimal, its point cannot pass for one that groups thousands.
      case NUMBER -> value.matches("-?\\d{1,3}\\.\\d{3}") ? value + "0" : value;
    };
  }

  /**
   * A cell that starts with # stays a comment. A control character is stored as _x000D_ or the
   * like.
   */
  private static String quoted(String text) {
    String flat = text.replaceAll("(_x00[01]\\p{XDigit}_|[\r\n])+", " ").replace("_x005F_", "_");
    return flat.startsWith("# ") ? flat.replace(',', ' ') : '"' + flat.replace("\"", "\"\"") + '"';
  }

  /**
   * To the millisecond, as Excel keeps it. Less than a day is a clock time, and a whole day a date.
   */
  private String date(double days) {
    if (!(days >= 0 && days < LAST_DAY)) {
      return Double.toString(days);
    }
    LocalDateTime time =
        (book.countsFrom1904 ? ORIGIN_1904 : ORIGIN)
            .plus(Duration.ofMillis(Math.round(days * 86_400_000)));
    return days < 1
        ? time.toLocalTime().toString()
        : days == Math.rint(days) ? time.toLocalDate().toString() : time.toString();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
