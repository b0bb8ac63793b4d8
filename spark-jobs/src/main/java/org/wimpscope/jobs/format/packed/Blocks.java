package org.wimpscope.jobs.format.packed;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.FileBytes;

/** The bytes of one column, or of records that hold several, in blocks of whole rows. */
@FunctionalInterface
public interface Blocks {
  /** The most that one block may declare, in bytes. */
  int MAX_BYTES = 256 << 20;

  /**
   * The rows [first, end).
   *
   * @param starts of texts of varying length, and last the end of all; else null
   * @param missing the rows from its first that have no value; null if all have one
   */
  record Block(
      byte[] bytes, long first, long end, int @Nullable [] starts, @Nullable BitSet missing) {
    public Block(byte[] bytes, long first, long end) {
      this(bytes, first, end, null, null);
    }

    public static Block ofTexts(long first, List<byte[]> texts) {
      int[] starts = new int[texts.size() + 1];
      for (int i = 0; i < texts.size(); i++) {
        starts[i + 1] = limited((long) starts[i] + texts.get(i).length);
      }
      ByteBuffer bytes = ByteBuffer.allocate(starts[texts.size()]);
      texts.forEach(bytes::put);
      return new Block(bytes.array(), first, first + texts.size(), starts, null);
    }

    /** In {@link CellType#DOUBLE}. */
    public static Block ofNumbers(long first, double[] values) {
      ByteBuffer bytes = ByteBuffer.allocate(limited(8L * values.length));
      bytes.asDoubleBuffer().put(values);
      return new Block(bytes.array(), first, first + values.length);
    }

    /** A byte for each of some bits, the lowest first. */
    public static Block ofBits(long first, byte[] bits, int count) {
      byte[] flags = new byte[limited(count)];
      for (int i = 0; i < count; i++) {
        flags[i] = (byte) (bits[i / 8] >> (i % 8) & 1);
      }
      return new Block(flags, first, first + count);
    }
  }

  /** A size in bytes that a file declares. */
  static int limited(long bytes) {
    if (bytes < 0 || bytes > MAX_BYTES) {
      throw new Refusal("is damaged, or has a block above the limit of 256 MB");
    }
    return (int) bytes;
  }

  /** The index of the last of some rising first rows that is no later than a row. */
  static int indexOf(long[] firsts, long row) {
    int found = Arrays.binarySearch(firsts, row);
    int index = found >= 0 ? found : -found - 2;
    while (index + 1 < firsts.length && firsts[index + 1] <= row) {
      index++;
    }
    return index;
  }

  /** Undoes a shuffle, which writes the first bytes of all cells, then the second, and so on. */
  static byte[] unshuffled(byte[] bytes, int size) {
    byte[] cells = bytes.clone();
    int count = bytes.length / size;
    for (int place = 0; count > 0 && place < size; place++) {
      for (int cell = 0; cell < count; cell++) {
        cells[cell * size + place] = bytes[place * count + cell];
      }
    }
    return cells;
  }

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
