package org.wimpscope.jobs.format.root;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.io.FileBytes;

/** Reads ROOT's big-endian records. Running past their end throws an unchecked exception. */
final class Cursor {
  /** Marks a count of bytes. */
  static final int COUNTED = 0x40000000;

  private static final int IS_REFERENCED = 0x10;

  private static final int NEW_CLASS = -1;

  /** A reference is a place within the record, key and all, plus this. */
  private static final int REFERENCE_OFFSET = 2;

  final ByteBuffer bytes;
  private final int keyLength;

  /** The version of an object's class, and the place at which the object ends. */
  record Frame(int version, int end) {}

  /** An object of a list: its class, the place of its content, and its index. */
  record Item(String type, int place, int index) {}

  /** A name and a title. */
  record Named(String name, String title) {}

  Cursor(byte[] data) {
    this(data, 0);
  }

  /** In the content of a record, after a key of some length. */
  Cursor(byte[] data, int keyLength) {
    bytes = ByteBuffer.wrap(data);
    this.keyLength = keyLength;
  }

  static Cursor in(FileBytes file, Key key) throws IOException {
    return new Cursor(Key.content(file, key.place(), key.bytes()), key.length());
  }

  Cursor to(Item item) {
    bytes.position(item.place);
    return this;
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

  Named named() {
    Frame frame = enter();
    skipBase();
    Named named = new Named(text(), text());
    leave(frame);
    return named;
  }

  /** Reads a TObjArray, or a TList, and passes over the contents of its objects. */
  List<Item> items(boolean isList) {
    Frame frame = enter();
    skipBase();
    text();
    int count = bytes.getInt();
    skip(isList ? 0 : 4);
    List<Item> items = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Optional.ofNullable(pointer(i)).ifPresent(items::add);
      if (isList) {
        text();
      }
    }
    leave(frame);
    return items;
  }

  /** Passes a pointer and its object; null if it points at none. */
  @Nullable Item pointer(int index) {
    int first = bytes.getInt();
    int after = bytes.position();
    boolean isReference = (first & COUNTED) == 0;
    if (first == 0) {
      return null;
    }
    bytes.position(isReference ? first - REFERENCE_OFFSET - keyLength + 4 : after);
    // A class is spelled out where it first occurs, and later referred to.
    int tag = bytes.getInt();
    int content = bytes.position();
    bytes.position(
        tag == NEW_CLASS ? content : (tag & Integer.MAX_VALUE) - REFERENCE_OFFSET - keyLength + 4);
    Item item = new Item(className(), tag == NEW_CLASS ? bytes.position() : content, index);
    bytes.position(after);
    skip(isReference ? 0 : first & ~COUNTED);
    return item;
  }

  double[] values(int count, CellType type) {
    int start = bytes.position();
    skip((long) count * type.size());
    return Vectors.tabulate(count, i -> type.number(bytes.array(), start + i * type.size()));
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
