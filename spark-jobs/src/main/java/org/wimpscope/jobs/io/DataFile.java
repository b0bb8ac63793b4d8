package org.wimpscope.jobs.io;

import java.io.Serializable;
import org.apache.hadoop.fs.FileStatus;

/** A file as it was found: its full name, its length in bytes and when it last changed, in ms. */
public record DataFile(String path, long length, long modified) implements Serializable {
  static DataFile of(FileStatus status) {
    return new DataFile(status.getPath().toString(), status.getLen(), status.getModificationTime());
  }

  public String name() {
    return path.substring(path.lastIndexOf('/') + 1);
  }
}
