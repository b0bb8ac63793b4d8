package org.wimpscope.jobs.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.InputException;

/** Some rows of the wanted columns, as arrays of primitives that are filled again and again. */
public final class Batch {
  public static final int CAPACITY = 4096;

  /** How Hive and Spark spell a null in a folder's name. */
  public static final String NULL_FOLDER = "__HIVE_DEFAULT_PARTITION__";

  /** Why a row cannot be used. A fatal problem is a doubt about the whole file, never skipped. */
  public record Problem(String cause, boolean isFatal, boolean isBroken) {}

  private final List<ColumnBuffer> columns = new ArrayList<>();
  private final @Nullable Problem[] problems = new Problem[CAPACITY];
  private int problemCount;
  private int rows;

  /** Each row's line, counted from the start of the part that is read; unused if `firstRow` > 0. */
  public final int[] lines = new int[CAPACITY];

  /** The number of the first row in a file that has no lines. */
  public long firstRow;

  public Batch(String file, Header header, List<Column> wanted, Conventions conventions) {
    int[] places = header.locate(wanted);
    for (int c = 0; c < places.length; c++) {
      columns.add(new ColumnBuffer(this, file, wanted.get(c), places[c], header, conventions));
      String value = wanted.get(c).fallback();
      if (value != null && places[c] == Header.ABSENT) {
        fill(file, columns.get(c), value);
      }
    }
  }

  private void fill(String file, ColumnBuffer column, String value) {
    if (value.isBlank() || value.equals(NULL_FOLDER)) {
      // No cut passes a null, and no detector has this name.
      Arrays.fill(column.numbers(), Double.NaN);
      if (column.kind() == Column.Kind.LABEL) {
        column.setText(0, NULL_FOLDER);
      }
      return;
    }
    column.setText(0, value);
    if (hasProblems()) {
      throw InputException.in(
          file,
          "its folder gives "
              + column.role()
              + " as "
              + InputException.quote(value)
              + ", not as a number");
    }
    if (column.kind() != Column.Kind.LABEL) {
      Arrays.fill(column.numbers(), column.numbers()[0]);
    }
  }

  /** In the order asked for. */
  public ColumnBuffer column(int index) {
    return columns.get(index);
  }

  /** Those that the file has. */
  public List<ColumnBuffer> present() {
    return columns.stream().filter(ColumnBuffer::isPresent).toList();
  }

  public int rows() {
    return rows;
  }

  public void setRows(int count) {
    rows = count;
  }

  public void clear() {
    if (problemCount > 0) {
      Arrays.fill(problems, null);
    }
    problemCount = 0;
    rows = 0;
  }

  public boolean hasProblems() {
    return problemCount > 0;
  }

  public @Nullable Problem problem(int row) {
    return problems[row];
  }

  /** A row keeps its first problem, unless a fatal one follows. */
  public void report(int row, Problem problem) {
    Problem known = problems[row];
    if (known == null || (problem.isFatal() && !known.isBroken())) {
      problems[row] = problem;
      problemCount++;
    }
  }

  /** The line of a text file, counted from the part that is read, or else the row. */
  public long place(int row) {
    return firstRow > 0 ? firstRow + row : lines[row];
  }

  public boolean hasLines() {
    return firstRow == 0;
  }
}
