package org.wimpscope.jobs.format.packed;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.table.ColumnBuffer;

/**
 * How one cell is written.
 *
 * @param size in bytes
 * @param tick of a time: its unit in µs
 */
public record CellType(Kind kind, int size, ByteOrder order, double tick) {
  private static final Charset UTF_32 = Charset.forName("UTF-32LE");

  /** What the bytes mean. */
  public enum Kind {
    FLOAT,
    SIGNED,
    UNSIGNED,
    FLAG,
    TIME,
    TEXT,
    WIDE_TEXT
  }

  /** Null for a size that the kind does not have. */
  public static @Nullable CellType of(Kind kind, int size, ByteOrder order) {
    boolean fits =
        switch (kind) {
          case FLOAT -> size == 4 || size == 8;
          case TIME -> size == 8;
          case TEXT -> size > 0;
          case WIDE_TEXT -> size > 0 && order == ByteOrder.LITTLE_ENDIAN;
          default -> size == 1 || size == 2 || size == 4 || size == 8;
        };
    return fits ? new CellType(kind, size, order, 1) : null;
  }

  /**
   * Fills the rows [from, to) of a column from cells that start at a byte and are a stride apart.
   */
  void decode(byte[] block, int first, int stride, ColumnBuffer column, int from, int to) {
    ByteBuffer bytes = ByteBuffer.wrap(block).order(order);
    double[] numbers = column.numbers();
    if (kind == Kind.FLOAT && numbers.length > 0) {
      for (int row = from, at = first; row < to; row++, at += stride) {
        numbers[row] = size == 8 ? bytes.getDouble(at) : bytes.getFloat(at);
      }
      column.finishNumbers(from, to);
      return;
    }
    for (int row = from, at = first; row < to; row++, at += stride) {
      switch (kind) {
        case FLOAT -> column.setNumber(row, size == 8 ? bytes.getDouble(at) : bytes.getFloat(at));
        case SIGNED -> column.setInteger(row, whole(bytes, at));
        case UNSIGNED ->
            setUnsigned(column, row, whole(bytes, at) & (-1L >>> (Long.SIZE - Byte.SIZE * size)));
        case FLAG -> column.setFlag(row, whole(bytes, at) != 0);
        case TIME -> setTime(column, row, whole(bytes, at));
        case TEXT -> column.setText(row, block, at, endOfText(block, at));
        case WIDE_TEXT ->
            column.setText(row, new String(block, at, size, UTF_32).replace("\0", ""));
      }
    }
  }

  private long whole(ByteBuffer bytes, int at) {
    return switch (size) {
      case 1 -> bytes.get(at);
      case 2 -> bytes.getShort(at);
      case 4 -> bytes.getInt(at);
      default -> bytes.getLong(at);
    };
  }

  private static void setUnsigned(ColumnBuffer column, int row, long value) {
    if (value < 0) {
      column.setText(row, Long.toUnsignedString(value));
    } else {
      column.setInteger(row, value);
    }
  }

  /** The least long marks a missing time. */
  private void setTime(ColumnBuffer column, int row, long ticks) {
    if (ticks == Long.MIN_VALUE) {
      column.setMissing(row);
    } else if (tick < 1) {
      column.setTime(row, Math.floorDiv(ticks, Math.round(1 / tick)));
    } else {
      column.setTime(
          row, Math.abs((double) ticks * tick) < 1e18 ? ticks * (long) tick : Long.MAX_VALUE);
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
