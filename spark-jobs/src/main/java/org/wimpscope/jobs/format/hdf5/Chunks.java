package org.wimpscope.jobs.format.hdf5;

import io.jhdf.btree.BTreeV1;
import io.jhdf.dataset.chunked.Chunk;
import io.jhdf.dataset.chunked.DatasetInfo;
import io.jhdf.dataset.chunked.indexing.BTreeIndex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.Buffers;
import org.wimpscope.jobs.format.packed.Refusal;

/** Finds and unpacks the chunks of a dataset. */
final class Chunks {
  private static final int OLD_TREE = 0;
  private static final int SINGLE = 1;
  private static final int IN_A_ROW = 2;
  private static final int FIXED_ARRAY = 3;
  private static final int EXTENSIBLE_ARRAY = 4;
  private static final int TREE = 5;

  private static final int EDGES_ARE_PLAIN = 1;
  private static final int SINGLE_IS_FILTERED = 2;

  /** The mask has a bit for each filter that the chunk skipped. */
  private record Stored(long address, long bytes, int mask) {}

  /** In cells along each axis. */
  final int[] sizes;

  final int bytes;
  private final Hdf5File file;
  private final Hdf5Shape shape;
  private final Filters filters;
  private final int flags;
  private final int index;
  private final Stored start;
  private final ChunkArrays arrays;
  private final Lazy<Map<List<Long>, Stored>> tree = new Lazy<>(this::readTree);

  /** From the layout's message, after its class. */
  Chunks(Hdf5Object dataset, Hdf5Shape shape, int cellBytes, int version, ByteBuffer in) {
    file = dataset.file;
    this.shape = shape;
    filters = new Filters(dataset.message(Hdf5Object.FILTERS));
    flags = version < 4 ? 0 : in.get();
    Checks.require(in.get() == shape.sizes().length + 1, "chunks have other axes than their array");
    long address = version < 4 ? file.address(in) : 0;
    int width = version < 4 ? 4 : in.get();
    sizes = new int[shape.sizes().length];
    Arrays.setAll(sizes, axis -> Blocks.limited(Hdf5File.unsigned(in, width)));
    bytes =
        Blocks.limited(Arrays.stream(sizes).asLongStream().reduce(cellBytes, Math::multiplyExact));
    index = version < 4 ? OLD_TREE : Buffers.skip(in, width).get();
    boolean isFiltered = index == SINGLE && (flags & SINGLE_IS_FILTERED) != 0;
    long stored = isFiltered ? file.length(in) : bytes;
    int mask = isFiltered ? in.getInt() : 0;
    Buffers.skip(
        in, index == FIXED_ARRAY ? 1 : index == EXTENSIBLE_ARRAY ? 5 : index == TREE ? 6 : 0);
    start = new Stored(version < 4 ? address : file.address(in), stored, mask);
    arrays = new ChunkArrays(file, start.address);
  }

  /** The chunk that starts at some cell; null if it was never written. */
  byte @Nullable [] at(long[] corner) throws IOException {
    Stored stored = start.address == Hdf5File.NOWHERE ? null : find(corner);
    if (stored == null || stored.address == Hdf5File.NOWHERE) {
      return null;
    }
    boolean isPlain =
        (flags & EDGES_ARE_PLAIN) != 0
            && IntStream.range(0, sizes.length)
                .anyMatch(axis -> corner[axis] + sizes[axis] > shape.sizes()[axis]);
    return filters.undo(file.read(stored.address, stored.bytes), isPlain ? -1 : stored.mask, bytes);
  }

  private @Nullable Stored find(long[] corner) {
    return switch (index) {
      case OLD_TREE, TREE -> tree.get().get(Arrays.stream(corner).boxed().toList());
      case SINGLE -> start;
      case IN_A_ROW -> new Stored(start.address + number(corner) * bytes, bytes, 0);
      case FIXED_ARRAY -> stored(arrays.inFixed(number(corner)));
      case EXTENSIBLE_ARRAY -> stored(arrays.inExtensible(number(corner)));
      default ->
          throw new Refusal("lists its chunks in an unknown way; rewrite the file with h5repack");
    };
  }

  /** Counted over the array's largest size, with an axis that has no limit running slowest. */
  private long number(long[] corner) {
    long number = 0;
    long all = 1;
    long unlimited = 0;
    for (int axis = 0; axis < sizes.length; axis++) {
      if (shape.largest()[axis] < 0) {
        unlimited = corner[axis] / sizes[axis];
      } else {
        long count = (shape.largest()[axis] + sizes[axis] - 1) / sizes[axis];
        number = number * count + corner[axis] / sizes[axis];
        all *= count;
      }
    }
    return unlimited * all + number;
  }

  private @Nullable Stored stored(@Nullable ByteBuffer entry) {
    if (entry == null) {
      return null;
    }
    long address = file.address(entry);
    return entry.hasRemaining()
        ? new Stored(address, Hdf5File.unsigned(entry, entry.remaining() - 4), entry.getInt())
        : new Stored(address, bytes, 0);
  }

  private Map<List<Long>, Stored> readTree() {
    Collection<Chunk> all =
        index == OLD_TREE
            ? BTreeV1.createDataBTree(file, start.address, sizes.length).getChunks()
            : new BTreeIndex(file, start.address, new DatasetInfo(bytes, shape.sizes(), sizes))
                .getAllChunks();
    Map<List<Long>, Stored> found = new HashMap<>();
    for (Chunk each : all) {
      long[] corner = each.getChunkOffset();
      Stored stored =
          new Stored(
              each.getAddress(),
              each.getSize(),
              each.getFilterMask().stream().map(bit -> 1 << bit).sum());
      // The older tree has no checksum, and a chunk that it misplaced would pass for an unwritten
      // one.
      Checks.require(
          found.put(Arrays.stream(corner).boxed().toList(), stored) == null
              && IntStream.range(0, sizes.length)
                  .allMatch(
                      axis ->
                          corner[axis] >= 0
                              && corner[axis] < shape.sizes()[axis]
                              && corner[axis] % sizes[axis] == 0),
          "a chunk is out of place");
    }
    return found;
  }
}
