package org.wimpscope.jobs.format.parquet;

import java.io.IOException;
import java.util.List;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.FileFormat;
import org.wimpscope.jobs.table.Part;

/** Parquet files. */
public final class ParquetFormat implements FileFormat {
  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("PAR1");
  }

  @Override
  public BatchReader open(Storage storage, Part part, List<Column> wanted, Conventions conventions)
      throws IOException {
    return ParquetBatches.open(storage, part, wanted, conventions);
  }
}
