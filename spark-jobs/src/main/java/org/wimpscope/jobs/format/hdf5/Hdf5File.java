package org.wimpscope.jobs.format.hdf5;

import io.jhdf.GlobalHeap;
import io.jhdf.HdfFile;
import io.jhdf.Superblock;
import io.jhdf.checksum.ChecksumUtils;
import io.jhdf.storage.HdfBackingStorage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.HashMap;
import java.util.Map;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.Buffers;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.Texts;

/**
 * The bytes of an HDF5 file. jhdf reads its trees and heaps from here. Its datasets are not used,
 * since they skip checksums and filter masks, and fail on a whole group for one unknown member.
 */
final class Hdf5File implements HdfBackingStorage {
  static final long NOWHERE = -1;

  private static final int KEPT_HEAPS = 64;

  private final FileBytes bytes;
  private final Superblock superblock;
  private final long rootAddress;
  private final Map<Long, GlobalHeap> heaps = new HashMap<>();

  Hdf5File(FileBytes bytes) {
    this.bytes = bytes;
    HdfFile file = new HdfFile(bytes, URI.create("file:///table.h5"));
    superblock = file.getHdfBackingStorage().getSuperblock();
    rootAddress = file.getAddress();
    if (superblock.getEndOfFileAddress() > bytes.size()) {
      throw new Refusal(
          "is cut off: it has "
              + bytes.size()
              + " of its "
              + superblock.getEndOfFileAddress()
              + " bytes");
    }
  }

  Hdf5Object root() {
    return new Hdf5Object(this, rootAddress, "");
  }

  byte[] read(long address, long count) {
    try {
      return bytes.read(getUserBlockSize() + address, Blocks.limited(count));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Blocks records(long address, long rows, int stride) {
    return Blocks.inFile(bytes, getUserBlockSize() + address, rows, stride);
  }

  /** So many bytes, which a checksum follows. */
  ByteBuffer checked(long address, long count) {
    ByteBuffer all = map(address, count + 4);
    if (ChecksumUtils.checksum(Buffers.rest(all.slice(0, (int) count)))
        != all.getInt((int) count)) {
      throw new Refusal("is damaged: its bytes at " + address + " fail their checksum");
    }
    return all.limit((int) count);
  }

  /** All ones read as −1. */
  static long unsigned(ByteBuffer in, int size) {
    long value = 0;
    for (int i = 0; i < size; i++) {
      value |= Byte.toUnsignedLong(in.get()) << (Byte.SIZE * i);
    }
    return size == 4 && value == 0xFFFFFFFFL ? -1 : value;
  }

  long address(ByteBuffer in) {
    return unsigned(in, getSizeOfOffsets());
  }

  long length(ByteBuffer in) {
    return unsigned(in, getSizeOfLengths());
  }

  /** A text that ends with a 0, and is padded to a multiple of some bytes. */
  static String name(ByteBuffer in, int padding) {
    int length = 0;
    while (in.get(in.position() + length) != 0) {
      length++;
    }
    return Texts.decode(
        Buffers.rest(Buffers.take(in, (length / padding + 1) * padding)), 0, length);
  }

  /** The bytes of varying length to which a cell refers. */
  byte[] varying(byte[] block, int at) {
    ByteBuffer cell = ByteBuffer.wrap(block).order(ByteOrder.LITTLE_ENDIAN).position(at);
    int length = cell.getInt();
    if (length == 0) {
      return new byte[0];
    }
    if (heaps.size() == KEPT_HEAPS) {
      heaps.clear();
    }
    GlobalHeap heap =
        heaps.computeIfAbsent(address(cell), address -> new GlobalHeap(this, address));
    return Buffers.rest(Buffers.take(heap.getObjectData(cell.getInt()), length));
  }

  @Override
  public ByteBuffer readBufferFromAddress(long address, int length) {
    return map(address, length);
  }

  @Override
  public ByteBuffer map(long address, long length) {
    return ByteBuffer.wrap(read(address, length)).order(ByteOrder.LITTLE_ENDIAN);
  }

  @Override
  public ByteBuffer mapNoOffset(long address, long length) {
    return map(address - getUserBlockSize(), length);
  }

  @Override
  public long getUserBlockSize() {
    return superblock.getBaseAddressByte();
  }

  @Override
  public Superblock getSuperblock() {
    return superblock;
  }

  @Override
  public FileChannel getFileChannel() {
    throw new UnsupportedOperationException("only jhdf's datasets need one");
  }

  @Override
  public int getSizeOfOffsets() {
    return superblock.getSizeOfOffsets();
  }

  @Override
  public int getSizeOfLengths() {
    return superblock.getSizeOfLengths();
  }

  @Override
  public void close() {
    // Whoever opened the bytes closes them.
  }

  @Override
  public long size() {
    return bytes.size();
  }

  @Override
  public boolean inMemory() {
    return false;
  }
}
