package org.wimpscope.jobs.format.text;

import java.io.IOException;
import java.io.InputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;

/**
 * All members of a gzip file, past any zeros between them. Java's own class stops in silence at
 * padding, at damage, and where a remote stream has no bytes at hand.
 */
final class GzipMembers extends InputStream {
  private final InputStream packed;
  private @Nullable InputStream member;

  /** The stream must support mark and reset. */
  GzipMembers(InputStream packed) throws IOException {
    this.packed = packed;
    member = nextMember();
  }

  @SuppressWarnings(
      "deprecation") // The builder is missing from the Commons Compress of older Sparks.
  private @Nullable InputStream nextMember() throws IOException {
    int first;
    do {
      packed.mark(1);
      first = packed.read();
    } while (first == 0);
    if (first < 0) {
      return null;
    }
    if (first != 0x1f) {
      throw new IOException("its gzip data are followed by something else, so it is damaged");
    }
    packed.reset();
    return new GzipCompressorInputStream(packed, false);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int from, int length) throws IOException {
    while (member != null) {
      int read = member.read(bytes, from, length);
      if (read > 0 || length == 0) {
        return read;
      }
      member = read < 0 ? nextMember() : member;
    }
    return -1;
  }

  @Override
  public void close() throws IOException {
    (member == null ? packed : member).close();
  }
}
