package org.wimpscope.jobs.format.npy;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;

/**
 * NumPy's .npy: a structured array, a list of numbers, or a matrix of them whose columns have no
 * titles.
 */
public final class NpyFormat implements PackedFormat {
  /** Of the header in bytes, of a record in bytes, and of a matrix's columns. */
  private static final int MAX_SIZE = 1 << 20;

  private static final Pattern SHAPE =
      Pattern.compile("'shape': *\\((\\d{1,18})L?,(?: *(\\d{1,5})L?,?)? *\\)");
  private static final Pattern PLAIN = Pattern.compile("'descr': *'([^']*)'");
  private static final Pattern FIELDS = Pattern.compile("'descr': *\\[");

  /** A name, a type and perhaps a shape; then more fields or their end. */
  private static final Pattern FIELD =
      Pattern.compile(
          "\\G *\\((?:'([^']*)'|\"([^\"]*)\"), *'([^']*)'(?:, *\\(([\\d, ]{1,40})\\))?\\) *(,?"
              + " *]|,)");

  private static final Pattern TYPE =
      Pattern.compile("([<>|=])([a-zA-Z])(\\d{1,6})(?:\\[(\\w+)])?");
  private static final Map<String, CellType.Kind> KINDS =
      Map.of(
          "f",
          CellType.Kind.FLOAT,
          "i",
          CellType.Kind.SIGNED,
          "u",
          CellType.Kind.UNSIGNED,
          "b",
          CellType.Kind.FLAG,
          "M",
          CellType.Kind.TIME,
          "S",
          CellType.Kind.TEXT,
          "U",
          CellType.Kind.WIDE_TEXT);

  /** In µs. */
  private static final Map<String, Double> TICKS =
      Map.of("ns", 1e-3, "us", 1.0, "ms", 1e3, "s", 1e6, "m", 60e6, "h", 3600e6, "D", 86_400e6);

  /** One field of a record. The type is null if it cannot be read. */
  private record Member(String name, String spelled, @Nullable CellType type, long bytes) {}

  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("\223NUMPY");
  }

  @Override
  public Table describe(FileBytes file, String path, List<Column> wanted, @Nullable String dataset)
      throws IOException {
    ByteBuffer lead = ByteBuffer.wrap(file.read(0, 12)).order(ByteOrder.LITTLE_ENDIAN);
    int version = lead.get(6);
    int length = version == 1 ? Short.toUnsignedInt(lead.getShort(8)) : lead.getInt(8);
    if (version < 1 || version > 3 || length > MAX_SIZE) {
      throw new IOException(
          "it is a NumPy file that is damaged, of an unknown version, or with a header above the"
              + " limit of 1 MB");
    }
    long start = version == 1 ? 10 : 12;
    String header =
        new String(
            file.read(start, length),
            version == 3 ? StandardCharsets.UTF_8 : StandardCharsets.ISO_8859_1);
    Matcher shape = SHAPE.matcher(header);
    if (!shape.find()) {
      throw new IOException(
          "it is a NumPy array that is damaged, or has neither one dimension nor two");
    }
    long rows = Long.parseLong(shape.group(1));
    List<Member> members =
        members(header, shape.group(2) == null ? -1 : Integer.parseInt(shape.group(2)));
    long stride = members.stream().mapToLong(Member::bytes).sum();
    long data = file.size() - start - length;
    if (stride < 1 || stride > MAX_SIZE || data % stride != 0 || data / stride != rows) {
      throw new IOException(
          "it is cut off or damaged: "
              + data
              + " bytes cannot be "
              + rows
              + " rows of "
              + stride
              + " (up to the limit of 1 MB a row)");
    }
    boolean isByColumn = shape.group(2) != null && header.matches("(?s).*'fortran_order': *True.*");
    Blocks records = Blocks.inFile(file, start + length, rows, (int) stride);
    List<PackedColumn> columns = new ArrayList<>();
    int offset = 0;
    for (Member member : members) {
      int size = (int) member.bytes;
      if (member.type == null) {
        columns.add(
            new PackedColumn.Unsupported(
                member.name,
                "is "
                    + member.spelled
                    + ", not one number, time or text a row; convert it with astype"));
      } else if (isByColumn) {
        columns.add(
            new PackedColumn.Supported(
                member.name,
                rows,
                member.type,
                0,
                size,
                Blocks.inFile(file, start + length + rows * offset, rows, size)));
      } else {
        columns.add(
            new PackedColumn.Supported(
                member.name, rows, member.type, offset, (int) stride, records));
      }
      offset += size;
    }
    return new Table("NumPy", columns);
  }

  /** The width is a matrix's; −1 for one dimension. */
  private static List<Member> members(String header, int width) throws IOException {
    Matcher plain = PLAIN.matcher(header);
    if (plain.find()) {
      return Collections.nCopies(Math.abs(width), member("", plain.group(1), ""));
    }
    Matcher list = FIELDS.matcher(header);
    Matcher field = FIELD.matcher(list.find() && width < 0 ? header.substring(list.end()) : "");
    List<Member> members = new ArrayList<>();
    while (field.find()) {
      members.add(
          member(
              field.group(field.group(1) == null ? 2 : 1),
              field.group(3),
              requireNonNullElse(field.group(4), "")));
      if (field.group(5).endsWith("]")) {
        return members;
      }
    }
    throw new IOException(
        "its NumPy header is damaged, or has records within records; save the columns as one flat"
            + " structured array");
  }

  private static Member member(String name, String spelled, String shape) throws IOException {
    Matcher parts = TYPE.matcher(spelled);
    if (!parts.matches()) {
      throw new IOException(
          "it holds the NumPy type "
              + InputException.quote(spelled)
              + ", as pickled objects do; convert text with astype('U') before saving");
    }
    int size = Integer.parseInt(parts.group(3)) * (parts.group(2).equals("U") ? 4 : 1);
    double cells =
        Arrays.stream(shape.split("[, ]+", -1))
            .filter(each -> !each.isEmpty())
            .mapToDouble(Double::parseDouble)
            .reduce(1, (a, b) -> a * b);
    CellType.Kind kind = KINDS.get(parts.group(2));
    CellType type =
        kind == null || cells != 1
            ? null
            : CellType.of(
                kind,
                size,
                parts.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    if (type != null && kind == CellType.Kind.TIME) {
      Double tick = TICKS.get(String.valueOf(parts.group(4)));
      type = tick == null ? null : new CellType(kind, size, type.order(), tick);
    }
    return new Member(
        name,
        cells == 1 ? InputException.quote(spelled) : "a list",
        type,
        (long) Math.min(Integer.MAX_VALUE, size * cells));
  }
}
