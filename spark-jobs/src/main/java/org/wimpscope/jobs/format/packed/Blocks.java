package org.wimpscope.jobs.format.packed;

import java.io.IOException;
import org.wimpscope.jobs.io.FileBytes;

/** The bytes of one column, or of records that hold several, in blocks of whole rows. */
@FunctionalInterface
public interface Blocks {
  /** The most that one block may declare, in bytes. */
  int MAX_BYTES = 256 << 20;

  /** The rows [first, end). */
  record Block(byte[] bytes, long first, long end) {}

  /** One that holds a row. */
  Block holding(long row) throws IOException;

  /** Of records of some bytes that stand one after the other from a place in a file. */
  static Blocks inFile(FileBytes file, long start, long rows, int stride) {
    int step = Math.max(1, (1 << 20) / stride);
    return row -> {
      int count = (int) Math.min(step, rows - row);
      return new Block(file.read(start + row * stride, count * stride), row, row + count);
    };
  }
}
