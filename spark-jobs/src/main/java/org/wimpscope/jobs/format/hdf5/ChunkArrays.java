package org.wimpscope.jobs.format.hdf5;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Buffers;

/** The two kinds of array in which newer files list a dataset's chunks, by their number. */
final class ChunkArrays {
  /** A signature, a version and a kind start each of their blocks. */
  private static final int LEAD = 6;

  private static final int KEPT_BLOCKS = 64;

  private final Hdf5File file;
  private final int addressBytes;
  private final long header;
  private final Map<Long, ByteBuffer> blocks = new HashMap<>();

  ChunkArrays(Hdf5File file, long header) {
    this.file = file;
    this.header = header;
    addressBytes = file.getSizeOfOffsets();
  }

  private ByteBuffer block(long address, long bytes) {
    if (blocks.size() == KEPT_BLOCKS) {
      blocks.clear();
    }
    return blocks.computeIfAbsent(address, key -> file.checked(address, bytes)).rewind();
  }

  private static ByteBuffer entry(ByteBuffer block, long start, long index, int size) {
    return Buffers.take(block.position(Math.toIntExact(start + index * size)), size);
  }

  private static boolean isSet(ByteBuffer block, int start, long bit) {
    return (block.get(start + (int) (bit / 8)) & 128 >> (bit % 8)) != 0;
  }

  /** In an array of a fixed size; null if that part of it was never written. */
  @Nullable ByteBuffer inFixed(long index) {
    ByteBuffer head =
        block(header, LEAD + 2L + file.getSizeOfLengths() + addressBytes).position(LEAD);
    int size = head.get();
    long page = 1L << head.get();
    long count = file.length(head);
    long data = file.address(head);
    int start = LEAD + addressBytes;
    Checks.require(index < count, "a chunk lies beyond its array");
    if (data == Hdf5File.NOWHERE) {
      return null;
    }
    if (count <= page) {
      return entry(block(data, start + count * size), start, index, size);
    }
    long lead = start + ((count + page - 1) / page + 7) / 8;
    return isSet(block(data, lead), start, index / page)
        ? inPage(data + lead + 4, page, count, index, size)
        : null;
  }

  private ByteBuffer inPage(long first, long page, long count, long index, int size) {
    long number = index / page;
    return entry(
        block(first + number * (page * size + 4), Math.min(page, count - number * page) * size),
        0,
        index % page,
        size);
  }

  /**
   * In an array that can grow. After a few entries of its own come levels of blocks, whose number
   * and length double in turn.
   */
  @Nullable ByteBuffer inExtensible(long index) {
    ByteBuffer head =
        block(header, LEAD + 6L + 6L * file.getSizeOfLengths() + addressBytes).position(LEAD);
    int size = head.get();
    int indexBits = head.get();
    int own = head.get();
    int shortest = head.get();
    int fewest = head.get();
    long page = 1L << head.get();
    long top = file.address(Buffers.skip(head, 6 * file.getSizeOfLengths()));
    if (top == Hdf5File.NOWHERE) {
      return null;
    }
    int start = LEAD + addressBytes;
    int directLevels = 2 * Integer.numberOfTrailingZeros(fewest);
    int directBlocks = 2 * (fewest - 1);
    long pointers =
        directBlocks + 1L + indexBits - Integer.numberOfTrailingZeros(shortest) - directLevels;
    ByteBuffer root = block(top, start + (long) own * size + pointers * addressBytes);
    if (index < own) {
      return entry(root, start, index, size);
    }
    int level = 63 - Long.numberOfLeadingZeros((index - own) / shortest + 1);
    long within = index - own - ((1L << level) - 1) * shortest;
    long length = (long) shortest << ((level + 1) / 2);
    long number = within / length;
    long before = IntStream.range(0, level).mapToLong(lower -> 1L << (lower / 2)).sum();
    long next =
        file.address(
            entry(
                root,
                start + (long) own * size,
                level < directLevels ? before + number : directBlocks + level - directLevels,
                addressBytes));
    int lead = start + (indexBits + 7) / 8;
    long pages = length > page ? length / page : 0;
    if (level >= directLevels && next != Hdf5File.NOWHERE) {
      long count = 1L << (level / 2);
      long marks = count * ((pages + 7) / 8);
      ByteBuffer middle = block(next, lead + marks + count * addressBytes);
      next =
          pages > 0 && !isSet(middle, lead, number * pages + within % length / page)
              ? Hdf5File.NOWHERE
              : file.address(entry(middle, lead + marks, number, addressBytes));
    }
    if (next == Hdf5File.NOWHERE) {
      return null;
    }
    return pages > 0
        ? inPage(next + lead + 4, page, length, within % length, size)
        : entry(block(next, lead + length * size), lead, within % length, size);
  }
}
