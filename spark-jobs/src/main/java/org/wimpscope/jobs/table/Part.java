package org.wimpscope.jobs.table;

import java.io.Serializable;
import java.util.List;
import java.util.stream.LongStream;
import org.wimpscope.jobs.io.DataFile;

/**
 * The bytes [start, end) of a file. A row belongs to the part in which it, or its block, starts.
 */
public record Part(DataFile file, long start, long end) implements Serializable {
  public static Part whole(DataFile file) {
    return new Part(file, 0, file.length());
  }

  /** Equal parts of at most some bytes. They depend on the file alone, and so do the sums. */
  public static List<Part> split(DataFile file, long maxBytes) {
    long count = Math.max(1, (file.length() + maxBytes - 1) / maxBytes);
    long size = (file.length() + count - 1) / count;
    return LongStream.range(0, count)
        .mapToObj(i -> new Part(file, i * size, Math.min(file.length(), (i + 1) * size)))
        .toList();
  }

  public String path() {
    return file.path();
  }
}
