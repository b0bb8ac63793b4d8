package org.wimpscope.jobs.format.root;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.Buffers;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.table.Batch;

/** The flat fields of an RNTuple, after its Binary Format Specification 1.0. */
final class NtupleReader {
  private static final int ANCHOR_HEAD = 6;
  private static final int PLAIN = 0;
  private static final int RECORD = 2;
  private static final int REPEATS = 1;
  private static final int IS_DEFERRED = 1;
  private static final int HAS_RANGE = 2;

  /** Its columns' numbers follow, in all its representations. */
  private record Field(int parent, int role, boolean repeats, String name, List<Integer> columns) {}

  /**
   * A column that was added late is deferred, and holds zeros where it has no pages. These are
   * listed by the first row of their cluster.
   */
  private record Stored(
      NtuplePage.Encoding encoding,
      boolean isDeferred,
      NavigableMap<Long, List<NtuplePage>> pages) {}

  private final FileBytes file;
  private final List<Field> fields = new ArrayList<>();
  private final List<Stored> stored = new ArrayList<>();
  private long rows;

  NtupleReader(FileBytes file, Key key) throws IOException {
    this.file = file;
    byte[] record = Key.content(file, key.place(), key.bytes());
    ByteBuffer anchor = ByteBuffer.wrap(record).position(ANCHOR_HEAD);
    if (anchor.getShort() != 1) {
      throw new Refusal(
          "holds an RNTuple of another version than 1; rewrite it with ROOT 6.34 or later");
    }
    NtuplePage.verify(
        record, ANCHOR_HEAD, anchor.limit() - ANCHOR_HEAD - 8, anchor.getLong(anchor.limit() - 8));
    anchor.position(ANCHOR_HEAD + 8);
    ByteBuffer header =
        withoutFeatures(envelope(anchor.getLong(), anchor.getLong(), anchor.getLong()));
    IntStream.range(0, 3).forEach(i -> text(header));
    addSchema(header);
    ByteBuffer footer =
        withoutFeatures(envelope(anchor.getLong(), anchor.getLong(), anchor.getLong()));
    footer.getLong();
    ByteBuffer extension = frame(footer);
    if (extension.hasRemaining()) {
      addSchema(extension);
    }
    for (ByteBuffer group : list(footer)) {
      long length = group.position(20).getLong();
      long[] locator = locator(group);
      addPages(envelope(locator[0], locator[1], length));
    }
  }

  private ByteBuffer envelope(long place, long bytes, long length) throws IOException {
    byte[] content = Key.unpack(file.read(place, Blocks.limited(bytes)), 0, length, "an envelope");
    ByteBuffer all = ByteBuffer.wrap(content).order(ByteOrder.LITTLE_ENDIAN);
    NtuplePage.verify(content, 0, content.length - 8, all.getLong(content.length - 8));
    return all.position(8);
  }

  private static ByteBuffer withoutFeatures(ByteBuffer in) {
    if (in.getLong() != 0) {
      throw new Refusal(
          "holds an RNTuple with features that are newer than version 1.0; save it as a TTree");
    }
    return in;
  }

  private static ByteBuffer frame(ByteBuffer in) {
    return Buffers.take(in, Math.toIntExact(Math.abs(in.getLong()) - 8));
  }

  private static List<ByteBuffer> list(ByteBuffer in) {
    ByteBuffer content = frame(in);
    List<ByteBuffer> items = new ArrayList<>();
    for (int left = content.getInt(); left > 0; left--) {
      items.add(frame(content));
    }
    return items;
  }

  private static String text(ByteBuffer in) {
    return StandardCharsets.UTF_8.decode(Buffers.take(in, in.getInt())).toString();
  }

  /** A place and a length. */
  private static long[] locator(ByteBuffer in) {
    int bytes = in.getInt();
    if (bytes < 0) {
      throw new Refusal("holds an RNTuple with blocks above 2 GB, or in an object store");
    }
    return new long[] {in.getLong(), bytes};
  }

  private void addSchema(ByteBuffer in) {
    for (ByteBuffer each : list(in)) {
      fields.add(
          new Field(
              each.position(8).getInt(),
              each.getShort(),
              (each.getShort() & REPEATS) != 0,
              text(each),
              new ArrayList<>()));
    }
    for (ByteBuffer each : list(in)) {
      NtuplePage.Type[] types = NtuplePage.Type.values();
      NtuplePage.Type type =
          types[Math.min(Short.toUnsignedInt(each.getShort()), types.length - 1)];
      int bits = each.getShort();
      fields.get(each.getInt()).columns.add(stored.size());
      int flags = each.getInt();
      long first = (flags & IS_DEFERRED) == 0 ? 0 : each.getLong();
      boolean hasRange = (flags & HAS_RANGE) != 0;
      stored.add(
          new Stored(
              new NtuplePage.Encoding(
                  type, bits, hasRange ? each.getDouble() : 0, hasRange ? each.getDouble() : 0),
              first != 0,
              new TreeMap<>()));
    }
    for (ByteBuffer alias : list(in)) {
      fields.get(alias.getInt(4)).columns.add(alias.getInt(0));
    }
  }

  private void addPages(ByteBuffer in) {
    in.getLong();
    List<ByteBuffer> summaries = list(in);
    ByteBuffer clusters = frame(in);
    Checks.require(clusters.getInt() == summaries.size(), "the clusters do not add up");
    for (ByteBuffer summary : summaries) {
      long firstRow = summary.getLong();
      Checks.require(firstRow == rows, "the clusters are out of order");
      rows += summary.getLong() << 8 >>> 8;
      List<ByteBuffer> columns = list(clusters);
      for (int c = 0; c < columns.size(); c++) {
        ByteBuffer column = columns.get(c);
        int count = column.getInt();
        // As in ROOT, the pages end with their cluster. The stored offset is wrong after hadd.
        long first =
            rows
                - IntStream.range(0, count)
                    .mapToLong(p -> Math.abs(column.getInt(4 + 16 * p)))
                    .sum();
        for (int p = 0; p < count; p++) {
          int elements = column.getInt();
          long[] locator = locator(column);
          stored
              .get(c)
              .pages
              .computeIfAbsent(firstRow, key -> new ArrayList<>())
              .add(
                  new NtuplePage(
                      stored.get(c).encoding,
                      first,
                      Math.abs(elements),
                      locator[0],
                      locator[1],
                      elements < 0));
          first += Math.abs(elements);
        }
      }
    }
  }

  List<PackedColumn> columns() {
    List<PackedColumn> columns = new ArrayList<>();
    // Null for a field within a list.
    List<@Nullable String> titles = new ArrayList<>();
    for (Field field : fields) {
      Field parent = fields.get(field.parent);
      String above = field.parent == titles.size() ? "" : titles.get(field.parent);
      // An enumeration wraps its number in a plain field.
      String title =
          above == null
              ? null
              : above.isEmpty()
                  ? field.name
                  : parent.role == PLAIN ? above : above + "." + field.name;
      boolean isFlat = !field.repeats && (field.role == PLAIN || field.role == RECORD);
      titles.add(isFlat ? title : null);
      if (title != null && !(isFlat && field.columns.isEmpty())) {
        columns.add(
            isFlat
                ? column(title, field.columns.stream().map(stored::get).toList())
                : new PackedColumn.Unsupported(
                    title,
                    "holds lists or objects, not one value a row; write the value that you need as"
                        + " a field of its own"));
      }
    }
    return columns;
  }

  private PackedColumn column(String title, List<Stored> parts) {
    NtuplePage.Type type = parts.get(0).encoding.type();
    boolean isText = type.is("INDEX") && parts.size() % 2 == 0;
    if (parts.stream().anyMatch(each -> each.encoding.type() == NtuplePage.Type.UNKNOWN)
        || (type.is("INDEX") && !isText)) {
      return new PackedColumn.Unsupported(
          title, "has a type of column that is not supported; write it as a plain number");
    }
    boolean isDeferred = parts.stream().anyMatch(Stored::isDeferred);
    NavigableMap<Long, NtuplePage> pages = pagesByRow(parts, isText ? 2 : 1);
    LongPredicate isAbsent =
        row -> {
          Map.Entry<Long, NtuplePage> page = pages.floorEntry(row);
          boolean hasNoPage = page == null || row >= page.getKey() + page.getValue().count();
          Checks.require(isDeferred || !hasNoPage, "a column does not fill its cluster");
          return hasNoPage;
        };
    if (isText) {
      return new PackedColumn.Supported(
          title,
          rows,
          CellType.VARYING_TEXT,
          row ->
              isAbsent.test(row)
                  ? Blocks.Block.ofTexts(row, List.of(new byte[0]))
                  : texts(parts, row));
    }
    CellType.Kind kind =
        type.is("REAL")
            ? CellType.Kind.FLOAT
            : type == NtuplePage.Type.BIT
                ? CellType.Kind.FLAG
                : type.is("UINT") ? CellType.Kind.UNSIGNED : CellType.Kind.SIGNED;
    return new PackedColumn.Supported(
        title,
        rows,
        requireNonNull(CellType.of(kind, Long.BYTES, ByteOrder.BIG_ENDIAN)),
        row -> {
          if (isAbsent.test(row)) {
            long zeros = requireNonNullElse(pages.higherKey(row), rows) - row;
            return Blocks.Block.ofNumbers(row, new double[(int) Math.min(Batch.CAPACITY, zeros)]);
          }
          NtuplePage page = pages.floorEntry(row).getValue();
          if (kind == CellType.Kind.FLOAT) {
            return Blocks.Block.ofNumbers(page.first(), page.reals(file));
          }
          long[] values = page.integers(file);
          ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * values.length);
          bytes.asLongBuffer().put(values);
          return new Blocks.Block(bytes.array(), page.first(), page.first() + page.count());
        });
  }

  /** Of the first column of each representation, which has one element a row. */
  private static NavigableMap<Long, NtuplePage> pagesByRow(List<Stored> parts, int step) {
    NavigableMap<Long, NtuplePage> pages = new TreeMap<>();
    for (int part = 0; part < parts.size(); part += step) {
      parts
          .get(part)
          .pages
          .forEach(
              (firstRow, cluster) -> {
                Checks.require(
                    cluster.get(0).first() >= firstRow, "a column overfills its cluster");
                cluster.stream()
                    .filter(page -> page.count() > 0)
                    .forEach(page -> pages.put(page.first(), page));
              });
    }
    return pages;
  }

  /** A cluster's texts: one column has their ends, and the next their characters. */
  private Blocks.Block texts(List<Stored> parts, long row) throws IOException {
    int used =
        IntStream.range(0, parts.size() / 2)
            .boxed()
            .max(
                Comparator.comparing(
                    i -> requireNonNullElse(parts.get(2 * i).pages.floorKey(row), -1L)))
            .orElseThrow();
    long cluster = requireNonNull(parts.get(2 * used).pages.floorKey(row));
    IntStream.Builder ends = IntStream.builder().add(0);
    List<NtuplePage> ofEnds = requireNonNull(parts.get(2 * used).pages.get(cluster));
    for (NtuplePage page : ofEnds) {
      Arrays.stream(page.integers(file)).mapToInt(Blocks::limited).forEach(ends);
    }
    ByteArrayOutputStream characters = new ByteArrayOutputStream();
    for (NtuplePage page : parts.get(2 * used + 1).pages.getOrDefault(cluster, List.of())) {
      characters.writeBytes(page.content(file));
      Blocks.limited(characters.size());
    }
    int[] starts = ends.build().toArray();
    long first = ofEnds.get(0).first();
    return new Blocks.Block(
        characters.toByteArray(), first, first + starts.length - 1, starts, null);
  }
}
