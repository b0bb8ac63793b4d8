package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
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
import org.wimpscope.jobs.table.ColumnBuffer;

/** A dataset: its shape, its type and its bytes. */
final class Hdf5Array {
  private static final int COMPACT = 0;
  private static final int CONTIGUOUS = 1;
  private static final int CHUNKED = 2;

  /** A dataset with unwritten chunks may have this many cells for each byte of its file. */
  private static final long MAX_SPARSENESS = 1000;

  /** Where the cells of one column lie. */
  record Strip(int offset, int stride, Blocks blocks) {}

  /** One of the three is set. */
  private record Place(byte @Nullable [] inHeader, long address, @Nullable Chunks chunks) {}

  final Hdf5Object object;
  final Hdf5Shape shape;
  final Hdf5Type type;
  private final Lazy<Place> place = new Lazy<>(this::readLayout);
  private final Map<Long, Blocks> strips = new HashMap<>();

  Hdf5Array(Hdf5Object object) {
    this.object = object;
    shape = Hdf5Shape.read(object.file, requireNonNull(object.message(Hdf5Object.DATASPACE)));
    type = Hdf5Type.read(requireNonNull(object.message(Hdf5Object.DATATYPE)));
  }

  int axes() {
    return shape.sizes().length;
  }

  long rows() {
    return shape.sizes()[0];
  }

  /** The cells in a row, of an array with one axis or two. */
  long width() {
    return axes() == 1 ? 1 : shape.sizes()[1];
  }

  private Place readLayout() {
    ByteBuffer in = requireNonNull(object.message(Hdf5Object.LAYOUT));
    int version = in.get();
    if (version < 3 || version > 5) {
      throw new Refusal(
          "has version " + version + " of HDF5's layout; rewrite the file with h5repack");
    }
    int kind = in.get();
    if (kind > CHUNKED || object.message(Hdf5Object.EXTERNAL_FILES) != null) {
      throw new Refusal(
          "is a virtual dataset, or lies in other files; copy its values into this one with h5py");
    }
    long address = kind == CONTIGUOUS ? object.file.address(in) : 0;
    if (address == Hdf5File.NOWHERE && shape.cells() > 0) {
      throw new Refusal("was never written");
    }
    Checks.require(
        kind != CONTIGUOUS || object.file.length(in) == shape.cells() * type.size(),
        "an array has the wrong length");
    return new Place(
        kind == COMPACT ? Buffers.rest(Buffers.take(in, Short.toUnsignedInt(in.getShort()))) : null,
        address,
        kind == CHUNKED ? new Chunks(object, shape, type.size(), version, in) : null);
  }

  /** Of an array with one axis or two. Columns that are stored together share their blocks. */
  Strip strip(int column) {
    Chunks chunks = place.get().chunks;
    long across = chunks == null || axes() == 1 ? width() : chunks.sizes[1];
    int stride = Blocks.limited(across * type.size());
    return new Strip(
        (int) (column % across) * type.size(),
        stride,
        strips.computeIfAbsent(column - column % across, first -> blocks(first, stride)));
  }

  private Blocks blocks(long firstColumn, int stride) {
    byte[] small = place.get().inHeader;
    Chunks chunks = place.get().chunks;
    if (chunks == null) {
      return small == null
          ? object.file.records(place.get().address, rows(), stride)
          : row -> new Blocks.Block(small, 0, rows());
    }
    return row -> {
      long first = row - row % chunks.sizes[0];
      return new Blocks.Block(
          chunk(chunks, Arrays.copyOf(new long[] {first, firstColumn}, axes())),
          first,
          Math.min(rows(), first + chunks.sizes[0]));
    };
  }

  private byte[] chunk(Chunks chunks, long[] corner) throws IOException {
    byte[] written = chunks.at(corner);
    if (written != null) {
      return written;
    }
    if (shape.cells() > MAX_SPARSENESS * object.file.size()) {
      throw new Refusal("is damaged, or nearly all of it was never written");
    }
    byte[] fill = fillValue();
    byte[] filled = new byte[chunks.bytes];
    for (int at = 0; fill.length > 0 && at < filled.length; at += fill.length) {
      System.arraycopy(fill, 0, filled, at, fill.length);
    }
    return filled;
  }

  /** Empty for zeros. */
  private byte[] fillValue() {
    ByteBuffer in = object.message(Hdf5Object.FILL);
    if (in == null || (in.get(0) < 3 ? in.get(3) == 0 : (in.get(1) & 32) == 0)) {
      return new byte[0];
    }
    int size = in.position(in.get(0) < 3 ? 4 : 2).getInt();
    return Buffers.rest(Buffers.take(in, Math.max(0, size)));
  }

  /** All cells, with the last axis running fastest. */
  byte[] whole() {
    int bytes = Blocks.limited(Math.multiplyExact(shape.cells(), type.size()));
    Chunks chunks = place.get().chunks;
    if (chunks == null) {
      byte[] small = place.get().inHeader;
      return small != null
          ? small
          : bytes == 0 ? new byte[0] : object.file.read(place.get().address, bytes);
    }
    byte[] all = new byte[bytes];
    Map<List<Long>, byte[]> unpacked = new HashMap<>();
    for (int cell = 0; cell < shape.cells(); cell++) {
      long[] corner = new long[axes()];
      long within = 0;
      long step = 1;
      long rest = cell;
      for (int axis = axes() - 1; axis >= 0; axis--) {
        long at = rest % shape.sizes()[axis];
        rest /= shape.sizes()[axis];
        corner[axis] = at - at % chunks.sizes[axis];
        within += step * (at - corner[axis]);
        step *= chunks.sizes[axis];
      }
      Blocks.limited((long) unpacked.size() * chunks.bytes);
      byte[] chunk =
          unpacked.computeIfAbsent(
              Arrays.stream(corner).boxed().toList(), key -> uncheckedChunk(chunks, corner));
      System.arraycopy(chunk, (int) within * type.size(), all, cell * type.size(), type.size());
    }
    return all;
  }

  private byte[] uncheckedChunk(Chunks chunks, long[] corner) {
    try {
      return chunk(chunks, corner);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** All values of some type that stands at an offset in each cell. */
  List<String> texts(Hdf5Type of, int offset) {
    if (!(of instanceof Hdf5Type.Cell) || shape.cells() > ColumnBuffer.MAX_LABELS) {
      throw new Refusal(
          "has names that are pickled, or more than " + ColumnBuffer.MAX_LABELS + " of them");
    }
    byte[] all = whole();
    return IntStream.range(0, (int) shape.cells())
        .mapToObj(i -> of.text(object.file, all, i * type.size() + offset))
        .toList();
  }
}
