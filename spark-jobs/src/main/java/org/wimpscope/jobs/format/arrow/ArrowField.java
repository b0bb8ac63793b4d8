package org.wimpscope.jobs.format.arrow;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.arrow.flatbuf.Date;
import org.apache.arrow.flatbuf.DateUnit;
import org.apache.arrow.flatbuf.Duration;
import org.apache.arrow.flatbuf.Field;
import org.apache.arrow.flatbuf.FixedSizeBinary;
import org.apache.arrow.flatbuf.FloatingPoint;
import org.apache.arrow.flatbuf.Int;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.Schema;
import org.apache.arrow.flatbuf.Timestamp;
import org.apache.arrow.flatbuf.Union;
import org.apache.arrow.flatbuf.UnionMode;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.format.packed.Refusal;

/** The types of Arrow's columnar format, and the buffers that each has. */
public final class ArrowField {
  /** In the order of their numbers. Older libraries lack the last ones. */
  enum Kind {
    NONE(0),
    NULL(0),
    INT(2),
    FLOAT(2),
    BINARY(3),
    TEXT(3),
    FLAG(2),
    DECIMAL(2),
    DATE(2),
    TIME_OF_DAY(2),
    TIMESTAMP(2),
    INTERVAL(2),
    LIST(2),
    STRUCT(1),
    UNION(1),
    FIXED_BINARY(2),
    FIXED_LIST(1),
    MAP(2),
    DURATION(2),
    LARGE_BINARY(3),
    LARGE_TEXT(3),
    LARGE_LIST(2),
    RUNS(0),
    BINARY_VIEW(2),
    TEXT_VIEW(2),
    LIST_VIEW(3),
    LARGE_LIST_VIEW(3);

    private final int buffers;

    Kind(int buffers) {
      this.buffers = buffers;
    }

    boolean isView() {
      return this == BINARY_VIEW || this == TEXT_VIEW;
    }

    boolean isLargeText() {
      return this == LARGE_BINARY || this == LARGE_TEXT;
    }
  }

  /** Where a field starts among those of a batch. Each view before it adds some buffers. */
  record Place(int node, int buffer, int views) {
    static final Place FIRST = new Place(0, 0, 0);

    Place after(Field field) {
      boolean isCoded = field.dictionary() != null;
      Kind kind = isCoded ? Kind.INT : kind(field);
      boolean isDense =
          kind == Kind.UNION && ((Union) field.type(new Union())).mode() == UnionMode.Dense;
      Checks.require(node < MAX_FIELDS, "too many fields");
      Place next =
          new Place(
              node + 1, buffer + kind.buffers + (isDense ? 1 : 0), views + (kind.isView() ? 1 : 0));
      for (int child = 0; !isCoded && child < field.childrenLength(); child++) {
        next = next.after(field.children(child));
      }
      return next;
    }
  }

  private static final int MAX_FIELDS = 100_000;

  /** In µs, by the number of a unit. */
  private static final List<Double> TICKS = List.of(1e6, 1e3, 1.0, 1e-3);

  private ArrowField() {}

  static Kind kind(Field field) {
    if (field.typeType() >= Kind.values().length) {
      throw new Refusal("has a type that is newer than version 1.5 of Arrow's format");
    }
    return Kind.values()[field.typeType()];
  }

  static String name(Field field) {
    ByteBuffer name = field.nameAsByteBuffer();
    return name == null ? "" : StandardCharsets.UTF_8.decode(name).toString();
  }

  private static CellType cell(CellType.Kind kind, int size) {
    return requireNonNull(CellType.of(kind, size, ByteOrder.LITTLE_ENDIAN));
  }

  static CellType integers(Int type) {
    return cell(
        type.isSigned() ? CellType.Kind.SIGNED : CellType.Kind.UNSIGNED,
        type.bitWidth() / Byte.SIZE);
  }

  /** Of its values, and not of their codes if it has a dictionary. */
  static CellType type(Field field) {
    Kind kind = kind(field);
    CellType ticks = cell(CellType.Kind.SIGNED, Long.BYTES);
    return switch (kind) {
      case INT -> integers((Int) field.type(new Int()));
      case FLOAT ->
          cell(
              CellType.Kind.FLOAT,
              2 << ((FloatingPoint) field.type(new FloatingPoint())).precision());
      case FLAG -> cell(CellType.Kind.FLAG, 1);
      case BINARY, TEXT, LARGE_BINARY, LARGE_TEXT, BINARY_VIEW, TEXT_VIEW -> CellType.VARYING_TEXT;
      case FIXED_BINARY ->
          cell(
              CellType.Kind.TEXT,
              ((FixedSizeBinary) field.type(new FixedSizeBinary())).byteWidth());
      case TIMESTAMP ->
          ticks.with(
              new Meaning.Instants(TICKS.get(((Timestamp) field.type(new Timestamp())).unit()), 0));
      case DURATION ->
          ticks.with(Meaning.durations(TICKS.get(((Duration) field.type(new Duration())).unit())));
      case DATE ->
          ((Date) field.type(new Date())).unit() == DateUnit.DAY
              ? cell(CellType.Kind.SIGNED, Integer.BYTES)
                  .with(new Meaning.Instants((double) Times.DAY, 0))
              : ticks.with(new Meaning.Instants(1e3, 0));
      default ->
          throw new Refusal(
              "has Arrow's type "
                  + kind.name().toLowerCase(Locale.ROOT).replace('_', ' ')
                  + ", which is not supported; cast it to a number, a time or a text");
    };
  }

  /** Parquet has no durations, so Arrow notes them in a schema of its own there. By column. */
  public static Map<String, Meaning> durationsIn(String encodedSchema) {
    ByteBuffer bytes =
        ByteBuffer.wrap(Base64.getDecoder().decode(encodedSchema)).order(ByteOrder.LITTLE_ENDIAN);
    Schema schema =
        (Schema)
            Message.getRootAsMessage(bytes.position(bytes.getInt(0) == -1 ? 8 : 4))
                .header(new Schema());
    return IntStream.range(0, schema.fieldsLength())
        .mapToObj(schema::fields)
        .filter(field -> field.typeType() < Kind.values().length && kind(field) == Kind.DURATION)
        .collect(
            Collectors.toMap(
                ArrowField::name, field -> type(field).meaning(), (first, second) -> first));
  }
}
