package org.wimpscope.jobs.table;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some rows of the wanted columns, as arrays of primitives that are filled again and again. */
public final class Batch {
  public static final int CAPACITY = 4096;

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
