package org.wimpscope.jobs.format.dataset;

import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Header;

/** Rows of Java objects, as a Spark Dataset gives them. */
public final class DatasetBatches implements BatchReader {
  /** One row's cells, by their place among the titles. */
  @FunctionalInterface
  public interface Cells {
    @Nullable Object at(int place);
  }

  private final List<String> titles;
  private final Iterator<Cells> rows;
  private final Batch batch;
  private long nextRow = 1;

  public DatasetBatches(
      String name,
      List<String> titles,
      Iterator<Cells> rows,
      List<Column> wanted,
      Conventions conventions) {
    this.titles = titles;
    this.rows = rows;
    batch = new Batch(name, new Header(name, titles, titles.size()), wanted, conventions);
  }

  /** The places of the columns that will be asked for. */
  public List<Integer> places() {
    return batch.present().stream().map(ColumnBuffer::place).toList();
  }

  @Override
  public boolean next(BlockFilter filter) {
    batch.clear();
    batch.firstRow = nextRow;
    List<ColumnBuffer> columns = batch.present();
    int count = 0;
    for (; count < Batch.CAPACITY && rows.hasNext(); count++) {
      Cells cells = rows.next();
      for (ColumnBuffer column : columns) {
        set(column, count, cells.at(column.place()));
      }
    }
    batch.setRows(count);
    nextRow += count;
    return count > 0;
  }

  private static void set(ColumnBuffer column, int row, @Nullable Object value) {
    if (value == null) {
      column.setMissing(row);
    } else if (value instanceof Long || value instanceof Integer) {
      column.setInteger(row, ((Number) value).longValue());
    } else if (value instanceof Number number) {
      column.setNumber(row, number.doubleValue());
    } else if (value instanceof java.sql.Timestamp stamp) {
      column.setTime(row, Times.of(stamp.toInstant()));
    } else {
      // Instants, dates and flags all print in a form that the text reader knows.
      column.setText(row, value.toString());
    }
  }

  @Override
  public Batch batch() {
    return batch;
  }

  @Override
  public String format() {
    return "Dataset";
  }

  @Override
  public List<String> titles() {
    return titles;
  }

  @Override
  public void close() {
    // The rows belong to Spark.
  }
}
