package org.wimpscope.jobs.table;

import java.io.IOException;
import java.util.Collections;
import java.util.List;

/** What the formats with one row a line share. */
abstract class LineBatches implements BatchReader {
  final Lines lines;
  final Batch batch;
  final ColumnBuffer[] columns;
  private final Header header;
  private final long dataOffset;

  LineBatches(TextFile text, Part part, Header header, long dataOffset, Batch batch)
      throws IOException {
    this.header = header;
    this.dataOffset = dataOffset;
    this.batch = batch;
    columns = batch.present().toArray(ColumnBuffer[]::new);
    lines = text.lines(part.start(), part.end());
  }

  /** Fills one row from the current line. */
  abstract void parse(int row) throws IOException;

  @Override
  public boolean next(BlockFilter filter) throws IOException {
    batch.clear();
    int rows = 0;
    while (rows < Batch.CAPACITY && lines.next()) {
      if (lines.offset() >= dataOffset && !lines.isBlank() && !lines.isComment()) {
        batch.lines[rows] = lines.number;
        parse(rows++);
      }
    }
    batch.setRows(rows);
    return rows > 0;
  }

  /** The row as a whole is damaged, so none of its cells can be trusted. */
  void broken(int row, String cause) {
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
