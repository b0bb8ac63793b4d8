package org.wimpscope.jobs.format.parquet;

import java.lang.ref.SoftReference;
import java.nio.ByteBuffer;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.apache.parquet.bytes.ByteBufferAllocator;

/** The large buffers into which row groups are read, used again instead of cleared anew. */
final class ChunkPool implements ByteBufferAllocator {
  /** The library is told to ask for no more at a time. */
  static final int CHUNK_BYTES = 8 << 20;

  static final ChunkPool SHARED = new ChunkPool();

  /** Soft, so that a small heap can have them back. */
  private final Deque<SoftReference<byte[]>> free = new ConcurrentLinkedDeque<>();

  private ChunkPool() {}

  @Override
  public ByteBuffer allocate(int size) {
    if (size < CHUNK_BYTES / 8 || size > CHUNK_BYTES) {
      return ByteBuffer.allocate(size);
    }
    SoftReference<byte[]> kept = free.pollFirst();
    byte[] chunk = kept == null ? null : kept.get();
    return ByteBuffer.wrap(chunk == null ? new byte[CHUNK_BYTES] : chunk).slice(0, size);
  }

  @Override
  public void release(ByteBuffer buffer) {
    if (buffer.arrayOffset() == 0 && buffer.array().length == CHUNK_BYTES) {
      free.addFirst(new SoftReference<>(buffer.array()));
    }
  }

  @Override
  public boolean isDirect() {
    return false;
  }
}
