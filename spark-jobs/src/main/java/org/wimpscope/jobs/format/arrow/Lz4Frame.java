package org.wimpscope.jobs.format.arrow;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import net.jpountz.lz4.LZ4Factory;
import net.jpountz.lz4.LZ4SafeDecompressor;
import net.jpountz.xxhash.XXHash32;
import net.jpountz.xxhash.XXHashFactory;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Buffers;

/**
 * Unpacks a frame of LZ4. Arrow writes blocks that refer to those before them. The streams of
 * lz4-java refuse these, and those of Commons Compress take a hundred times as long.
 */
final class Lz4Frame {
  private static final int MAGIC = 0x184D2204;
  private static final int INDEPENDENT = 0x20;
  private static final int BLOCK_SUMS = 0x10;
  private static final int HAS_SIZE = 0x08;
  private static final int CONTENT_SUM = 0x04;

  /** The bits of the version and of a dictionary, and what they must be. */
  private static final int FIXED_BITS = 0xC1;

  private static final int VERSION_1 = 0x40;

  /** How far back a block may refer. */
  private static final int WINDOW = 1 << 16;

  /** A token holds a count of literals up to this; the rest follows in bytes. */
  private static final int TOKEN_COUNT = 15;

  private static final LZ4SafeDecompressor BLOCKS = LZ4Factory.safeInstance().safeDecompressor();
  private static final XXHash32 HASH = XXHashFactory.safeInstance().hash32();

  private final byte[] content;
  private int filled;
  private byte[] scratch = new byte[0];

  private Lz4Frame(int size) {
    content = new byte[size];
  }

  /** The frame that starts at a byte, and must hold so many. Damage throws unchecked. */
  static byte[] unpack(byte[] stored, int start, int size) {
    ByteBuffer in = ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN).position(start);
    Checks.require(in.getInt() == MAGIC, "no frame of LZ4");
    int flags = in.get();
    Buffers.skip(in, (flags & HAS_SIZE) == 0 ? 1 : 1 + Long.BYTES);
    int headSum = HASH.hash(stored, start + 4, in.position() - start - 4, 0) >> 8;
    Checks.require(
        (flags & FIXED_BITS) == VERSION_1 && in.get() == (byte) headSum, "a frame's head is wrong");
    Lz4Frame frame = new Lz4Frame(size);
    for (int word = in.getInt(); word != 0; word = in.getInt()) {
      int from = in.position();
      int length = word & Integer.MAX_VALUE;
      Buffers.skip(in, length);
      Checks.require(
          (flags & BLOCK_SUMS) == 0 || in.getInt() == HASH.hash(stored, from, length, 0),
          "a block fails its checksum");
      if (word < 0) {
        System.arraycopy(stored, from, frame.content, frame.filled, length);
        frame.filled += length;
      } else {
        frame.add(stored, from, length, (flags & INDEPENDENT) == 0 ? WINDOW : 0);
      }
    }
    Checks.require(
        frame.filled == size
            && ((flags & CONTENT_SUM) == 0 || in.getInt() == HASH.hash(frame.content, 0, size, 0)),
        "a frame has the wrong content");
    return frame.content;
  }

  /** Makes a block independent, by putting what it may refer to before its first literals. */
  private void add(byte[] stored, int from, int length, int window) {
    int history = Math.min(window, filled);
    int at = from + 1;
    int literals = Byte.toUnsignedInt(stored[from]) >> 4;
    for (boolean hasMore = literals == TOKEN_COUNT; hasMore; hasMore = stored[at++] == -1) {
      literals = Math.addExact(literals, Byte.toUnsignedInt(stored[at]));
    }
    int beyondToken = literals + history - TOKEN_COUNT;
    int head = beyondToken < 0 ? 1 : 2 + beyondToken / 255;
    int rest = from + length - at;
    if (scratch.length < head + history + rest) {
      scratch = new byte[head + WINDOW + rest];
    }
    Arrays.fill(scratch, 0, head, (byte) -1);
    scratch[head - 1] = (byte) (beyondToken % 255);
    scratch[0] = (byte) (Math.min(TOKEN_COUNT, literals + history) << 4 | (stored[from] & 15));
    System.arraycopy(content, filled - history, scratch, head, history);
    System.arraycopy(stored, at, scratch, head + history, rest);
    int start = filled - history;
    filled =
        start
            + BLOCKS.decompress(
                scratch, 0, head + history + rest, content, start, content.length - start);
  }
}
