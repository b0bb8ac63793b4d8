package org.wimpscope.jobs.format.orc;

import java.io.IOException;
import java.util.List;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.FileFormat;
import org.wimpscope.jobs.table.Part;

/** ORC files; a text file may start with the same three letters. */
public final class OrcFormat implements FileFormat {
  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("ORC")
        && (path.endsWith(".orc") || head.chars().anyMatch(c -> c < '\t'));
  }

  @Override
  public BatchReader open(Storage storage, Part part, List<Column> wanted, Conventions conventions)
      throws IOException {
    return OrcBatches.open(storage, part, wanted, conventions);
  }
}
