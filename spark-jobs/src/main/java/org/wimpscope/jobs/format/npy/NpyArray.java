package org.wimpscope.jobs.format.npy;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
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
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Heading;

/**
 * What the header of a .npy file says.
 *
 * @param start of the cells, in bytes
 */
record NpyArray(List<NpyArray.Member> members, long rows, boolean isByColumn, long start) {
  /** Of the header in bytes, and of a record in bytes. */
  private static final int MAX_SIZE = 1 << 20;

  private static final Pattern SHAPE =
      Pattern.compile("'shape': *\\((?:(\\d{1,18})L?,(?: *(\\d{1,5})L?,?)? *)\\)");
  private static final Pattern PLAIN = Pattern.compile("'descr': *'([^']*)'");
  private static final Pattern FIELDS = Pattern.compile("'descr': *\\[");
  private static final String TEXT = "('(?:[^'\\\\]|\\\\.)*+'|\"[^\"]*\")";

  /** A name or a title with a name, a type and perhaps a shape; then more fields or their end. */
  private static final Pattern FIELD =
      Pattern.compile(
          "\\G *\\((?:\\("
              + TEXT
              + ", *)?"
              + TEXT
              + "\\)?, *'([^']*)'(?:, *\\(([\\d, ]{1,40})\\))?\\) *(,? *]|,)");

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
          CellType.Kind.SIGNED,
          "m",
          CellType.Kind.SIGNED,
          "S",
          CellType.Kind.TEXT,
          "U",
          CellType.Kind.WIDE_TEXT);

  /** One field of a record. If its type is null, the fault says why. */
  record Member(String name, @Nullable CellType type, String fault, long bytes) {}

  /** Gives the blocks of so many records of some bytes, from a place in the file. */
  @FunctionalInterface
  interface Source {
    Blocks records(long start, long rows, int stride);
  }

  /** From the start of a file of some length. */
  static NpyArray read(InputStream in, long length) throws IOException {
    ByteBuffer lead = ByteBuffer.wrap(in.readNBytes(10)).order(ByteOrder.LITTLE_ENDIAN);
    int version = lead.get(6);
    int size =
        Short.toUnsignedInt(lead.getShort(8))
            | (version == 1 ? 0 : in.read() << 16 | in.read() << 24);
    if (version < 1 || version > 3 || size < 0 || size > MAX_SIZE) {
      throw new IOException(
          "it is a NumPy file that is damaged, of an unknown version, or with a header above the"
              + " limit of 1 MB");
    }
    String header =
        new String(
            in.readNBytes(size),
            version == 3 ? StandardCharsets.UTF_8 : StandardCharsets.ISO_8859_1);
    Matcher shape = SHAPE.matcher(header);
    if (!shape.find()) {
      throw new Refusal("is a NumPy array that is damaged, or has neither one dimension nor two");
    }
    int width = shape.group(2) == null ? -1 : Integer.parseInt(shape.group(2));
    NpyArray array =
        new NpyArray(
            members(header, width),
            Long.parseLong(shape.group(1)),
            width > 0 && header.matches("(?s).*'fortran_order': *True.*"),
            (version == 1 ? 10L : 12L) + size);
    long stride = array.stride();
    long data = length - array.start;
    if (stride < 1 || stride > MAX_SIZE || data % stride != 0 || data / stride != array.rows) {
      throw new Refusal(
          "is cut off or damaged: "
              + data
              + " bytes cannot be "
              + array.rows
              + " rows of "
              + stride
              + " (up to the limit of 1 MB a row)");
    }
    return array;
  }

  private long stride() {
    return members.stream().mapToLong(Member::bytes).sum();
  }

  /** True for one value a row. */
  boolean isList() {
    return members.size() == 1 && members.get(0).name.isEmpty();
  }

  List<PackedColumn> columns(Source source) {
    Blocks records = source.records(start, rows, (int) stride());
    List<PackedColumn> columns = new ArrayList<>();
    int offset = 0;
    for (Member member : members) {
      int size = (int) member.bytes;
      if (member.type == null) {
        columns.add(new PackedColumn.Unsupported(member.name, member.fault));
      } else if (isByColumn) {
        columns.add(
            new PackedColumn.Supported(
                member.name, rows, member.type, source.records(start + rows * offset, rows, size)));
      } else {
        columns.add(
            new PackedColumn.Supported(
                member.name, rows, member.type, offset, (int) stride(), records));
      }
      offset += size;
    }
    return columns;
  }

  private static List<Member> members(String header, int width) {
    Matcher plain = PLAIN.matcher(header);
    if (plain.find()) {
      return Collections.nCopies(Math.abs(width), member("", plain.group(1), ""));
    }
    Matcher list = FIELDS.matcher(header);
    Matcher field = FIELD.matcher(list.find() && width < 0 ? header.substring(list.end()) : "");
    List<Member> members = new ArrayList<>();
    while (field.find()) {
      String name = unquoted(field.group(2));
      // Only what is surely a unit counts, since a title may end with any remark.
      Heading title = Heading.of(field.group(1) == null ? "" : unquoted(field.group(1)));
      String full =
          Heading.withUnit(
              name,
              Heading.isScaledUnit(title.unit())
                      || title.isUncalibrated()
                      || title.unit().matches("[GT]eV")
                      || (title.title().contains("eV")
                          && !title.wholeUnitOfQuantity().equals(title.unit()))
                  ? title.wholeUnitOfQuantity()
                  : "");
      Member member =
          member(
              requireNonNullElse(full, name),
              field.group(3),
              requireNonNullElse(field.group(4), ""));
      members.add(
          full != null
              ? member
              : new Member(
                  name, null, "has one unit in its name and another in its title", member.bytes));
      if (field.group(5).endsWith("]")) {
        return members;
      }
    }
    throw new Refusal(
        "has a NumPy header that is damaged, or records within records; save the columns as one"
            + " flat structured array");
  }

  private static String unquoted(String text) {
    return text.substring(1, text.length() - 1);
  }

  private static Member member(String name, String spelled, String shape) {
    Matcher parts = TYPE.matcher(spelled);
    if (!parts.matches()) {
      throw new Refusal(
          "holds the NumPy type "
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
    if (type != null && parts.group(2).equalsIgnoreCase("m")) {
      Meaning time = parts.group(4) == null ? null : Meaning.ofNumpy(spelled.substring(1));
      type = time == null ? null : type.with(time);
    }
    return new Member(
        name,
        type,
        "is "
            + (cells == 1 ? InputException.quote(spelled) : "a list")
            + ", not one number, time or text a row; convert it with astype",
        (long) Math.min(Integer.MAX_VALUE, size * cells));
  }
}
