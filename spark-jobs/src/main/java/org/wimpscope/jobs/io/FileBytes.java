package org.wimpscope.jobs.io;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import org.apache.hadoop.fs.FSDataInputStream;

/** Random access to a file on any of Hadoop's file systems. */
public final class FileBytes implements SeekableByteChannel {
  private final FSDataInputStream in;
  private final long size;
  private long position;
  private boolean isOpen = true;

  public FileBytes(Storage storage, DataFile file) throws IOException {
    in = storage.open(file.path());
    size = file.length();
  }

  /** Some bytes, all of which must be within the file. */
  public byte[] read(long from, int count) throws IOException {
    if (from < 0 || count < 0 || from > size - count) {
      throw new EOFException(
          "it is cut off or damaged: it refers to "
              + count
              + " bytes at "
              + from
              + ", but has "
              + size);
    }
    byte[] bytes = new byte[count];
    in.readFully(from, bytes);
    return bytes;
  }

  @Override
  public int read(ByteBuffer into) throws IOException {
    if (position >= size) {
      return -1;
    }
    int count = (int) Math.min(into.remaining(), size - position);
    into.put(read(position, count));
    position += count;
    return count;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long place) {
    position = place;
    return this;
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public int write(ByteBuffer bytes) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long length) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return isOpen;
  }

  @Override
  public void close() throws IOException {
    isOpen = false;
    in.close();
  }
}
