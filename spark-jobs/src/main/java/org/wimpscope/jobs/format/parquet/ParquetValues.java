package org.wimpscope.jobs.format.parquet;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.parquet.column.values.ValuesReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;

/** What the stored values of a Parquet column mean. */
final class ParquetValues {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  private static final boolean KNOWS_HALF =
      Arrays.stream(LogicalTypeAnnotation.class.getMethods())
          .anyMatch(each -> each.getName().equals("float16Type"));

  private final PrimitiveType.PrimitiveTypeName type;
  private final @Nullable LogicalTypeAnnotation meaning;

  private final @Nullable Meaning duration;

  ParquetValues(PrimitiveType type, @Nullable Meaning duration) {
    this.duration = duration;
    this.type = type.getPrimitiveTypeName();
    meaning = type.getLogicalTypeAnnotation();
  }

  boolean isDouble() {
    return type == PrimitiveType.PrimitiveTypeName.DOUBLE;
  }

  boolean isTime() {
    return meaning instanceof TimestampLogicalTypeAnnotation
        || type == PrimitiveType.PrimitiveTypeName.INT96;
  }

  boolean isMicros() {
    return meaning instanceof TimestampLogicalTypeAnnotation stamp
        && stamp.getUnit() == LogicalTypeAnnotation.TimeUnit.MICROS;
  }

  boolean isText() {
    return type == PrimitiveType.PrimitiveTypeName.BINARY
        && !(meaning instanceof DecimalLogicalTypeAnnotation);
  }

  /** False where the stored order is not that of the values, or is not defined. */
  boolean isOrdered() {
    return !isText() && type != PrimitiveType.PrimitiveTypeName.INT96;
  }

  /** Moves the next value to a row of each buffer. */
  void copy(ValuesReader reader, ColumnBuffer[] buffers, int row) {
    switch (type) {
      case DOUBLE, FLOAT -> {
        double value = isDouble() ? reader.readDouble() : reader.readFloat();
        for (ColumnBuffer buffer : buffers) {
          buffer.setNumber(row, value);
        }
      }
      case INT32, INT64 -> {
        long value =
            type == PrimitiveType.PrimitiveTypeName.INT64
                ? reader.readLong()
                : reader.readInteger();
        for (ColumnBuffer buffer : buffers) {
          setInteger(buffer, row, value);
        }
      }
      default -> {
        Object value =
            type == PrimitiveType.PrimitiveTypeName.BOOLEAN
                ? reader.readBoolean()
                : reader.readBytes();
        for (ColumnBuffer buffer : buffers) {
          set(buffer, row, value);
        }
      }
    }
  }

  /** From a boxed value, as statistics give them. */
  void set(ColumnBuffer buffer, int row, Object value) {
    if (value instanceof Binary bytes) {
      setBytes(buffer, row, bytes.getBytes());
    } else if (value instanceof Boolean flag) {
      buffer.setFlag(row, flag);
    } else if (value instanceof Double || value instanceof Float) {
      buffer.setNumber(row, ((Number) value).doubleValue());
    } else {
      setInteger(buffer, row, ((Number) value).longValue());
    }
  }

  private void setInteger(ColumnBuffer buffer, int row, long value) {
    if (duration != null) {
      duration.setInteger(buffer, row, value);
    } else if (meaning instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation
        && buffer.kind() == Column.Kind.TIME) {
      buffer.reject(row, "holds a time of day, without a date");
    } else if (meaning instanceof TimestampLogicalTypeAnnotation stamp) {
      long bounded = Math.max(Long.MIN_VALUE / 1000, Math.min(Long.MAX_VALUE / 1000, value));
      buffer.setTime(
          row,
          switch (stamp.getUnit()) {
            case MILLIS -> bounded * 1000;
            case MICROS -> value;
            case NANOS -> Math.floorDiv(value, 1000);
          });
    } else if (meaning instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
      buffer.setTime(row, Math.max(-1_000_000, Math.min(1_000_000, value)) * Times.DAY);
    } else if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      buffer.setNumber(row, BigDecimal.valueOf(value, decimal.getScale()).doubleValue());
    } else if (value < 0
        && meaning instanceof IntLogicalTypeAnnotation integer
        && !integer.isSigned()) {
      buffer.setNumber(row, (double) value + Math.pow(2, integer.getBitWidth()));
    } else {
      buffer.setInteger(row, value);
    }
  }

  private void setBytes(ColumnBuffer buffer, int row, byte[] bytes) {
    if (type == PrimitiveType.PrimitiveTypeName.INT96) {
      ByteBuffer parts = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      long day = Math.max(-1_000_000, Math.min(1_000_000, parts.getInt(8) - JULIAN_DAY_OF_1970));
      buffer.setTime(row, day * Times.DAY + parts.getLong(0) / 1000);
    } else if (meaning instanceof DecimalLogicalTypeAnnotation decimal) {
      buffer.setNumber(
          row, new BigDecimal(new BigInteger(bytes), decimal.getScale()).doubleValue());
    } else if (!isText() && bytes.length == 2 && isHalf(buffer)) {
      buffer.setNumber(row, CellType.half((bytes[0] & 0xFF) | (bytes[1] & 0xFF) << 8));
    } else {
      int end = bytes.length;
      // Texts of a fixed length are padded with zeros.
      while (!isText() && end > 0 && bytes[end - 1] == 0) {
        end--;
      }
      buffer.setText(row, bytes, 0, end);
    }
  }

  /** Parquet before 1.14 does not know the annotation, so there the column's use must tell. */
  private boolean isHalf(ColumnBuffer buffer) {
    return meaning == null
        ? !KNOWS_HALF && buffer.kind() != Column.Kind.LABEL
        : meaning.toString().equals("FLOAT16");
  }
}
