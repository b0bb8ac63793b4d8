package org.wimpscope.jobs.format.root;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Reads ROOT's big-endian records. Running past their end throws an unchecked exception. */
final class Cursor {
  /** Marks a count of bytes. */
  static final int COUNTED = 0x40000000;

  private static final int IS_REFERENCED = 0x10;

  final ByteBuffer bytes;

  /** The version of an object's class, and the place at which the object ends. */
  record Frame(int version, int end) {}

  Cursor(byte[] data) {
    bytes = ByteBuffer.wrap(data);
  }

  void skip(long count) {
    if (count < 0 || count > bytes.remaining()) {
      throw new BufferUnderflowException();
    }
    bytes.position(bytes.position() + (int) count);
  }

  /** A place in the file, of 8 bytes in a large one. */
  long place(boolean isLarge) {
    return isLarge ? bytes.getLong() : bytes.getInt();
  }

  String text() {
    int length = Byte.toUnsignedInt(bytes.get());
    length = length == 255 ? bytes.getInt() : length;
    int start = bytes.position();
    skip(length);
    return new String(bytes.array(), start, length, StandardCharsets.UTF_8);
  }

  /** One that ends with a 0. */
  String className() {
    StringBuilder name = new StringBuilder();
    for (byte next = bytes.get(); next != 0; next = bytes.get()) {
      name.append((char) next);
    }
    return name.toString();
  }

  Frame enter() {
    int count = bytes.getInt();
    if ((count & COUNTED) == 0) {
      throw new IllegalArgumentException("an object has no length");
    }
    int end = bytes.position() + (count & ~COUNTED);
    return new Frame(bytes.getShort(), end);
  }

  void leave(Frame frame) {
    skip((long) frame.end - bytes.position());
  }

  void skipObject() {
    leave(enter());
  }

  /** Passes a TObject. */
  void skipBase() {
    skip(6);
    skip((bytes.getInt() & IS_REFERENCED) == 0 ? 0 : 2);
  }

  /** Of a TNamed. */
  String name() {
    Frame frame = enter();
    skipBase();
    String name = text();
    leave(frame);
    return name;
  }

  /** After a byte that says whether they are there at all. */
  long[] numbers(int count, boolean areLong) {
    int size = bytes.get() == 0 ? 0 : count;
    if (size < 0 || size > bytes.remaining() / (areLong ? 8 : 4)) {
      throw new BufferUnderflowException();
    }
    long[] values = new long[size];
    Arrays.setAll(values, i -> place(areLong));
    return values;
  }
}
