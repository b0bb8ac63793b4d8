package org.wimpscope.jobs.format.root;

import com.dynatrace.hash4j.hashing.Hashing;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.FileBytes;

/** Some elements of one column of an RNTuple, from a first one on. */
record NtuplePage(
    NtuplePage.Encoding encoding,
    long first,
    int count,
    long place,
    long bytes,
    boolean hasChecksum) {
  /** The types of column, in the order of their numbers. */
  enum Type {
    BIT,
    BYTE,
    CHAR,
    INT8,
    UINT8,
    INT16,
    UINT16,
    INT32,
    UINT32,
    INT64,
    UINT64,
    REAL16,
    REAL32,
    REAL64,
    INDEX32,
    INDEX64,
    SWITCH,
    SPLIT_INT16,
    SPLIT_UINT16,
    SPLIT_INT32,
    SPLIT_UINT32,
    SPLIT_INT64,
    SPLIT_UINT64,
    SPLIT_REAL16,
    SPLIT_REAL32,
    SPLIT_REAL64,
    SPLIT_INDEX32,
    SPLIT_INDEX64,
    REAL_TRUNCATED,
    REAL_QUANTISED,
    UNKNOWN;

    boolean is(String word) {
      return name().startsWith(word) || name().contains("_" + word);
    }
  }

  /** Of a column; the range is that of quantised numbers. */
  record Encoding(Type type, int bits, double low, double high) {}

  static void verify(byte[] bytes, int from, int length, long sum) {
    if (Hashing.xxh3_64().hashBytesToLong(bytes, from, length) != sum) {
      throw new Refusal("is damaged: a block fails its checksum");
    }
  }

  /** With the bytes of each element together. */
  byte[] content(FileBytes file) throws IOException {
    byte[] stored = file.read(place, Blocks.limited(bytes));
    if (hasChecksum) {
      verify(
          stored,
          0,
          stored.length,
          ByteBuffer.wrap(file.read(place + bytes, 8)).order(ByteOrder.LITTLE_ENDIAN).getLong());
    }
    byte[] content = Key.unpack(stored, 0, ((long) count * encoding.bits + 7) / 8, "a page");
    return encoding.type.is("SPLIT") ? Blocks.unshuffled(content, encoding.bits / 8) : content;
  }

  /** Whole numbers as they are meant, and the bits of any other. */
  long[] integers(FileBytes file) throws IOException {
    ByteBuffer content = ByteBuffer.wrap(content(file)).order(ByteOrder.LITTLE_ENDIAN);
    int bits = encoding.bits;
    boolean isSplit = encoding.type.is("SPLIT");
    boolean isSigned = encoding.type.is("INT") || encoding.type == Type.CHAR;
    boolean isDelta = isSplit && encoding.type.is("INDEX");
    long[] values = new long[Blocks.limited(8L * count) / 8];
    for (int i = 0; i < count; i++) {
      long raw =
          bits == 64
              ? content.getLong(8 * i)
              : bits == 32
                  ? Integer.toUnsignedLong(content.getInt(4 * i))
                  : bitsAt(content, (long) i * bits, bits);
      if (isSigned) {
        raw = isSplit ? (raw >>> 1) ^ -(raw & 1) : raw << (64 - bits) >> (64 - bits);
      }
      values[i] = isDelta && i > 0 ? values[i - 1] + raw : raw;
    }
    return values;
  }

  private static long bitsAt(ByteBuffer content, long start, int bits) {
    long word = 0;
    for (long at = (start + bits - 1) / 8; at >= start / 8; at--) {
      word = word << 8 | Byte.toUnsignedLong(content.get((int) at));
    }
    return word >>> (start % 8) & ((1L << bits) - 1);
  }

  double[] reals(FileBytes file) throws IOException {
    int bits = encoding.bits;
    return Arrays.stream(integers(file))
        .mapToDouble(
            raw ->
                switch (encoding.type) {
                  case REAL_QUANTISED ->
                      encoding.low
                          + (double) raw
                              * (encoding.high - encoding.low)
                              / (double) ((1L << bits) - 1);
                  case REAL16, SPLIT_REAL16 -> CellType.half((int) raw);
                  case REAL64, SPLIT_REAL64 -> Double.longBitsToDouble(raw);
                  default -> Float.intBitsToFloat((int) raw << (Integer.SIZE - bits));
                })
        .toArray();
  }
}
