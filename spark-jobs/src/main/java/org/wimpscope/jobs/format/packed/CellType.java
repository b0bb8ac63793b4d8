package org.wimpscope.jobs.format.packed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.ColumnBuffer;

/**
 * How one cell is written.
 *
 * @param size in bytes
 */
public record CellType(Kind kind, int size, ByteOrder order, Meaning meaning) {
  /** Of blocks whose texts vary in length. */
  public static final CellType VARYING_TEXT =
      new CellType(Kind.TEXT, 1, ByteOrder.LITTLE_ENDIAN, Meaning.PLAIN);

  public static final CellType DOUBLE =
      new CellType(Kind.FLOAT, 8, ByteOrder.BIG_ENDIAN, Meaning.PLAIN);

  private static final Charset UTF_32 = Charset.forName("UTF-32LE");

  /** What the bytes are. */
  public enum Kind {
    FLOAT,
    SIGNED,
    UNSIGNED,
    FLAG,
    TEXT,
    WIDE_TEXT
  }

  /** Null for a size that the kind does not have. */
  public static @Nullable CellType of(Kind kind, int size, ByteOrder order) {
    boolean fits =
        switch (kind) {
          case FLOAT -> size == 2 || size == 4 || size == 8;
          case TEXT -> size > 0;
          case WIDE_TEXT -> size > 0 && order == ByteOrder.LITTLE_ENDIAN;
          default -> size == 1 || size == 2 || size == 4 || size == 8;
        };
    return fits ? new CellType(kind, size, order, Meaning.PLAIN) : null;
  }

  public CellType with(Meaning other) {
    return new CellType(kind, size, order, other);
  }

  public boolean isNumber() {
    return kind != Kind.TEXT && kind != Kind.WIDE_TEXT;
  }

  /** The number that is stored at a byte. */
  public double number(byte[] block, int at) {
    ByteBuffer bytes = ByteBuffer.wrap(block).order(order);
    return kind == Kind.FLOAT ? real(bytes, at) : (double) whole(bytes, at);
  }

  public long integer(byte[] block, int at) {
    return whole(ByteBuffer.wrap(block).order(order), at);
  }

  /** The same as a text. */
  public String text(byte[] block, int at) {
    return switch (kind) {
      case TEXT -> Texts.decode(block, at, endOfText(block, at));
      case WIDE_TEXT -> new String(block, at, size, UTF_32).replace("\0", "");
      case FLOAT -> Digits.of(number(block, at), 17);
      default -> Long.toString(integer(block, at));
    };
  }

  /**
   * Fills the rows [from, to) of a column from cells that start at a byte and are a stride apart.
   */
  void decode(byte[] block, int first, int stride, ColumnBuffer column, int from, int to) {
    ByteBuffer bytes = ByteBuffer.wrap(block).order(order);
    double[] numbers = column.numbers();
    if (kind == Kind.FLOAT && numbers.length > 0 && meaning.equals(Meaning.PLAIN)) {
      for (int row = from, at = first; row < to; row++, at += stride) {
        numbers[row] = real(bytes, at);
      }
      column.finishNumbers(from, to);
      return;
    }
    for (int row = from, at = first; row < to; row++, at += stride) {
      switch (kind) {
        case FLOAT -> meaning.setNumber(column, row, real(bytes, at));
        case SIGNED -> meaning.setInteger(column, row, whole(bytes, at));
        case UNSIGNED -> setUnsigned(column, row, whole(bytes, at));
        case FLAG -> column.setFlag(row, whole(bytes, at) != 0);
        case TEXT -> meaning.setText(column, row, block, at, endOfText(block, at));
        case WIDE_TEXT -> column.setText(row, text(block, at));
      }
    }
  }

  private double real(ByteBuffer bytes, int at) {
    return size == 8
        ? bytes.getDouble(at)
        : size == 4 ? bytes.getFloat(at) : half(bytes.getShort(at));
  }

  /** The lowest 16 bits as a number of half precision. */
  public static double half(int bits) {
    int exponent = bits >> 10 & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 31
            ? Double.NaN
            : exponent == 0
                ? Math.scalb((double) fraction, -24)
                : Math.scalb(1024.0 + fraction, exponent - 25);
    return (bits & 0x8000) == 0 ? size : -size;
  }

  private long whole(ByteBuffer bytes, int at) {
    long value =
        switch (size) {
          case 1 -> bytes.get(at);
          case 2 -> bytes.getShort(at);
          case 4 -> bytes.getInt(at);
          default -> bytes.getLong(at);
        };
    return kind == Kind.UNSIGNED ? value & (-1L >>> (Long.SIZE - Byte.SIZE * size)) : value;
  }

  private void setUnsigned(ColumnBuffer column, int row, long value) {
    if (value < 0) {
      column.setText(row, Long.toUnsignedString(value));
    } else {
      meaning.setInteger(column, row, value);
    }
  }

  private int endOfText(byte[] block, int start) {
    int end = start;
    while (end < start + size && block[end] != 0) {
      end++;
    }
    return end;
  }
}
