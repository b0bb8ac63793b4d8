package org.wimpscope.jobs.format.packed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Steps through the bytes of a binary format. */
public final class Buffers {
  private Buffers() {}

  public static ByteBuffer skip(ByteBuffer in, int count) {
    return in.position(in.position() + count);
  }

  /** The next bytes, which it passes. They are read as little-endian. */
  public static ByteBuffer take(ByteBuffer in, int count) {
    ByteBuffer part = in.slice(in.position(), count).order(ByteOrder.LITTLE_ENDIAN);
    skip(in, count);
    return part;
  }

  public static byte[] rest(ByteBuffer in) {
    byte[] all = new byte[in.remaining()];
    in.get(all);
    return all;
  }
}
