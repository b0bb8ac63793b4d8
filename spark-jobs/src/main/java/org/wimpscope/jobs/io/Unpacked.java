package org.wimpscope.jobs.io;

import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;

/** What a compressed file unpacks to, up to a limit that stops one which unpacks without end. */
public final class Unpacked extends FilterInputStream {
  /** Times the packed size. Gzip itself cannot exceed 1,032. */
  private static final long MAX_RATIO = 1100;

  private static final long ALLOWANCE = 16 << 20;

  private final Closeable source;
  private long left;

  /** Closing it also closes the source. */
  public Unpacked(InputStream in, long packedBytes, Closeable source) {
    super(in);
    this.source = source;
    left = MAX_RATIO * packedBytes + ALLOWANCE;
  }

  /** All of a stream that must have so many bytes. Reading past them checks its sum. */
  public static byte[] exactly(InputStream packed, int size) throws IOException {
    byte[] bytes = new byte[size];
    boolean fits;
    try (packed) {
      fits = packed.readNBytes(bytes, 0, size) == size && packed.read() < 0;
    } catch (IOException e) {
      throw new IOException("it is damaged: a block cannot be unpacked", e);
    }
    if (!fits) {
      throw new IOException("it is damaged: a block unpacks to the wrong length");
    }
    return bytes;
  }

  @Override
  public int read() throws IOException {
    count(1);
    return in.read();
  }

  @Override
  public int read(byte[] bytes, int from, int length) throws IOException {
    int read = in.read(bytes, from, length);
    count(Math.max(0, read));
    return read;
  }

  private void count(int bytes) throws IOException {
    left -= bytes;
    if (left < 0) {
      throw new IOException(
          "it unpacks to more than the limit of " + MAX_RATIO + " times its size");
    }
  }

  @Override
  public void close() throws IOException {
    try (source) {
      super.close();
    }
  }
}
