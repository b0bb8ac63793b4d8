package org.wimpscope.jobs.format.hdf5;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Buffers;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.Texts;

/** The type of a dataset's elements, as section IV.A.2.d of the HDF5 format lays it out. */
sealed interface Hdf5Type {
  /** In bytes. */
  int size();

  /** One number, flag or text of fixed length. */
  record Cell(CellType type) implements Hdf5Type {
    @Override
    public int size() {
      return type.size();
    }
  }

  /** A text or a list, which stands in a heap. */
  record Varying(int size, boolean isText) implements Hdf5Type {}

  /** A field of a record. */
  record Member(String name, int offset, Hdf5Type type) {}

  /** A compound type. */
  record Records(int size, List<Member> members) implements Hdf5Type {}

  /** So many of one type. */
  record Several(int size, int count, Hdf5Type each) implements Hdf5Type {}

  /** One that is not read, in words. */
  record Other(int size, String words) implements Hdf5Type {}

  /** Of a cell, or of a text that varies. */
  default String text(Hdf5File file, byte[] block, int at) {
    if (this instanceof Cell cell) {
      return cell.type.text(block, at);
    }
    byte[] text = file.varying(block, at);
    return Texts.decode(text);
  }

  static Hdf5Type read(ByteBuffer in) {
    int head = in.getInt();
    int version = head >> 4 & 15;
    int bits = head >>> 8;
    int size = in.getInt();
    Checks.require(size > 0, "a type has no size");
    ByteOrder order = (bits & 1) == 0 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    return switch (head & 15) {
      case 0 ->
          cell(
              in.getInt() == (size * Byte.SIZE) << 16,
              (bits & 8) == 0 ? CellType.Kind.UNSIGNED : CellType.Kind.SIGNED,
              size,
              order,
              "integers of an odd precision");
      case 1 ->
          cell(
              isIeee(Buffers.take(in, 12), size) && (bits & 64) == 0,
              CellType.Kind.FLOAT,
              size,
              order,
              "floats other than those of 16, 32 or 64 bits");
      case 2 -> new Other(size, "HDF5's own times of " + in.getShort() + " bits");
      case 3 -> cell(true, CellType.Kind.TEXT, size, order, "");
      case 4 ->
          cell(
              in.getInt() == Byte.SIZE << 16 && size == 1,
              CellType.Kind.FLAG,
              size,
              order,
              "fields of bits");
      case 5 ->
          opaque(
              new String(Buffers.rest(Buffers.take(in, bits & 255)), StandardCharsets.UTF_8).trim(),
              size);
      case 6 -> records(in, version, bits & 0xFFFF, size);
      case 7 -> new Other(size, "references");
      case 8 -> enumeration(in, version, bits & 0xFFFF);
      case 9 -> {
        read(in);
        yield new Varying(size, (bits & 15) == 1);
      }
      case 10 -> several(in, version, size);
      case 11 -> new Other(2 * read(in).size(), "complex numbers");
      default -> throw new Refusal("has the unknown class of type " + (head & 15));
    };
  }

  private static Hdf5Type cell(
      boolean isPlain, CellType.Kind kind, int size, ByteOrder order, String otherwise) {
    CellType type = isPlain ? CellType.of(kind, size, order) : null;
    return type == null ? new Other(size, otherwise) : new Cell(type);
  }

  private static boolean isIeee(ByteBuffer layout, int size) {
    int exponent = size == 2 ? 5 : size == 4 ? 8 : 11;
    return layout.getInt(0) == (size * Byte.SIZE) << 16
        && layout.get(5) == exponent
        && layout.get(6) == 0
        && layout.get(7) == size * Byte.SIZE - exponent - 1
        && layout.getInt(8) == (1 << (exponent - 1)) - 1;
  }

  /** h5py writes NumPy's times so. */
  private static Hdf5Type opaque(String tag, int size) {
    Meaning time = size == 8 ? Meaning.ofNumpy(tag.replaceFirst("^NUMPY:", "")) : null;
    return time == null
        ? new Other(size, "opaque bytes")
        : new Cell(new CellType(CellType.Kind.SIGNED, size, ByteOrder.LITTLE_ENDIAN, time));
  }

  private static Hdf5Type records(ByteBuffer in, int version, int count, int size) {
    int offsetBytes = version < 3 ? 4 : (Integer.SIZE - Integer.numberOfLeadingZeros(size) + 7) / 8;
    List<Member> members = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String name = Hdf5File.name(in, version < 3 ? 8 : 1);
      int offset = (int) Hdf5File.unsigned(in, offsetBytes);
      boolean isList = version == 1 && Buffers.take(in, 28).get() != 0;
      Hdf5Type type = read(in);
      members.add(new Member(name, offset, isList ? new Other(type.size(), "lists") : type));
    }
    return new Records(size, members);
  }

  private static Hdf5Type enumeration(ByteBuffer in, int version, int count) {
    Hdf5Type base = read(in);
    List<String> names =
        Stream.generate(() -> Hdf5File.name(in, version < 3 ? 8 : 1)).limit(count).toList();
    byte[] values = Buffers.rest(Buffers.take(in, count * base.size()));
    if (!(base instanceof Cell cell)) {
      return base;
    }
    Map<Long, byte[]> byValue = new HashMap<>();
    for (int i = 0; i < count; i++) {
      byValue.put(
          cell.type.integer(values, i * base.size()),
          names.get(i).getBytes(StandardCharsets.UTF_8));
    }
    // This is how h5py writes a flag.
    return names.equals(List.of("FALSE", "TRUE")) && cell.type.integer(values, 0) == 0
        ? cell(true, CellType.Kind.FLAG, base.size(), cell.type.order(), "")
        : new Cell(cell.type.with(Meaning.enumeration(byValue)));
  }

  private static Hdf5Type several(ByteBuffer in, int version, int size) {
    int axes = Byte.toUnsignedInt(in.get());
    Buffers.skip(in, version < 3 ? 3 + 8 * axes : 4 * axes);
    Hdf5Type each = read(in);
    return new Several(size, size / each.size(), each);
  }
}
