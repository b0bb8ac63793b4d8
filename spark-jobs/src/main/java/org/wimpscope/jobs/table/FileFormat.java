package org.wimpscope.jobs.table;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Storage;

/** A kind of file that holds a table. */
public interface FileFormat {
  /** Judges a file by its name and its first bytes, one character for each. */
  boolean recognises(String path, String head);

  /** Null if the part holds no table at all. */
  @Nullable BatchReader open(
      Storage storage, Part part, List<Column> wanted, Conventions conventions) throws IOException;
}
