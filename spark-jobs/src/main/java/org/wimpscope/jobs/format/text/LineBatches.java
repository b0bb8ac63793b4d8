package org.wimpscope.jobs.format.text;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Header;
import org.wimpscope.jobs.table.Part;

/** What the formats with one row a line share. */
public abstract class LineBatches implements BatchReader {
  protected final Lines lines;
  final Batch batch;
  protected final ColumnBuffer[] columns;
  private final Header header;
  private final long dataOffset;

  protected LineBatches(TextFile text, Part part, Header header, long dataOffset, Batch batch)
      throws IOException {
    this.header = header;
    this.dataOffset = dataOffset;
    this.batch = batch;
    columns = batch.present().toArray(ColumnBuffer[]::new);
    lines = text.lines(part.start(), part.end());
  }

  /** Fills one row from the current line. */
  protected abstract void parse(int row) throws IOException;

  /** Sees a comment among the rows. */
  protected void passComment() {}

  @Override
  public boolean next(BlockFilter filter) throws IOException {
    batch.clear();
    int rows = 0;
    while (rows < Batch.CAPACITY && lines.next()) {
      if (lines.offset() < dataOffset || lines.isBlank()) {
        continue;
      }
      if (lines.isComment()) {
        passComment();
      } else {
        batch.lines[rows] = lines.number;
        parse(rows++);
      }
    }
    batch.setRows(rows);
    return rows > 0;
  }

  /** The row as a whole is damaged, so none of its cells can be trusted. */
  protected void broken(int row, String cause) {
    batch.report(
        row,
        new Batch.Problem(
            lines.terminated ? cause : "the last line is cut off: " + cause, false, true));
  }

  @Override
  public Batch batch() {
    return batch;
  }

  @Override
  public List<String> titles() {
    return header.titles().isEmpty() ? Collections.nCopies(header.width(), "") : header.titles();
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
