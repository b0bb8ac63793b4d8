package org.wimpscope.jobs.format.packed;

import java.io.IOException;
import java.util.List;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.FileFormat;
import org.wimpscope.jobs.table.Part;

/** A format that describes its columns as packed ones. */
public interface PackedFormat extends FileFormat {
  /**
   * A file's table: the format in words, and all its columns.
   *
   * @param hasPaths true if a title such as hit.energy also answers to its last part
   */
  record Table(String format, List<PackedColumn> columns, boolean hasPaths) {
    public Table(String format, List<PackedColumn> columns) {
      this(format, columns, false);
    }
  }

  /** Reads what the file says of its table, and none of the cells. */
  Table describe(FileBytes file, String path, List<Column> wanted, Conventions conventions)
      throws IOException;

  @Override
  default BatchReader open(Storage storage, Part part, List<Column> wanted, Conventions conventions)
      throws IOException {
    FileBytes file = new FileBytes(storage, part.file());
    try {
      Table table = Refusal.guarded("it", () -> describe(file, part.path(), wanted, conventions));
      return new PackedBatches(table, part, wanted, conventions, file);
    } catch (IOException | RuntimeException e) {
      file.close();
      throw e;
    }
  }
}
