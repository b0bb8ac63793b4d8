package org.wimpscope.jobs.format.root;

import java.io.IOException;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.io.FileBytes;

/** Reads the record of a TTree: its branches, their leaves, and where their baskets lie. */
final class TreeReader {
  /** The versions of TTree and TBranch that ROOT 5.26 to 6 write. */
  private static final int FIRST_TREE = 18;

  private static final int LAST_TREE = 20;
  private static final int FIRST_BRANCH = 12;
  private static final int LAST_BRANCH = 13;

  private static final int NEW_CLASS = -1;

  /** A reference is a place within the record, key and all, plus this. */
  private static final int REFERENCE_OFFSET = 2;

  /** By the last letter of a leaf's class. */
  private static final Map<String, Integer> SIZES =
      Map.of("O", 1, "B", 1, "S", 2, "I", 4, "L", 8, "G", 8, "F", 4, "D", 8);

  private static final String CONVERT =
      "; write the value that you need as a branch of its own, with RDataFrame's Define and"
          + " Snapshot";

  private final FileBytes file;
  private final Key key;
  private final Cursor at;

  /**
   * Its size is 0 if that varies or is unknown; its type is null unless it is one number or flag.
   */
  private record Leaf(String name, @Nullable CellType type, long bytes) {}

  /** An object's class, and the place of its content. */
  private record Item(String type, int place) {}

  TreeReader(FileBytes file, Key key) throws IOException {
    this.file = file;
    this.key = key;
    at = new Cursor(Key.content(file, key.place(), key.bytes()));
  }

  List<PackedColumn> columns() throws IOException {
    if (!key.type().equals("TTree")) {
      at.enter();
    }
    int version = at.enter().version();
    checkVersion("TTree", version, FIRST_TREE, LAST_TREE);
    // Its name, and its styles of line, fill and marker.
    IntStream.range(0, 4).forEach(i -> at.skipObject());
    // Six counts and weights of 8 bytes, then four settings of 4.
    at.skip(6 * 8 + 4 * 4);
    int clusters = version > 18 ? at.bytes.getInt() : 0;
    at.skip(6 * 8);
    for (int list = 0; version > 18 && list < 2; list++) {
      at.skip(1 + 8L * clusters);
    }
    if (version > 19) {
      at.skipObject();
    }
    List<PackedColumn> columns = new ArrayList<>();
    for (Item branch : items()) {
      at.bytes.position(branch.place);
      if (branch.type.equals("TBranch")) {
        columns.addAll(branch());
      } else {
        at.enter();
        at.enter();
        columns.add(
            new PackedColumn.Unsupported(
                at.name(), "holds objects or lists, not one number a row" + CONVERT));
      }
    }
    return columns;
  }

  private static void checkVersion(String type, int version, int first, int last)
      throws IOException {
    if (version < first || version > last) {
      throw new IOException(
          "it has version "
              + version
              + " of "
              + type
              + ", which is not supported; rewrite it with the hadd of ROOT 6");
    }
  }

  /** Reads a TObjArray, and passes over the contents of its objects. */
  private List<Item> items() {
    Cursor.Frame frame = at.enter();
    at.skipBase();
    at.text();
    int count = at.bytes.getInt();
    at.skip(4);
    List<Item> items = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int first = at.bytes.getInt();
      int after = at.bytes.position();
      boolean isReference = (first & Cursor.COUNTED) == 0;
      if (first != 0) {
        at.bytes.position(isReference ? first - REFERENCE_OFFSET - key.length() + 4 : after);
        items.add(item());
      }
      at.bytes.position(after);
      at.skip(isReference ? 0 : first & ~Cursor.COUNTED);
    }
    at.leave(frame);
    return items;
  }

  /** A class is spelled out where it first occurs, and later referred to. */
  private Item item() {
    int tag = at.bytes.getInt();
    int after = at.bytes.position();
    at.bytes.position(
        tag == NEW_CLASS ? after : (tag & Integer.MAX_VALUE) - REFERENCE_OFFSET - key.length() + 4);
    String type = at.className();
    return new Item(type, tag == NEW_CLASS ? at.bytes.position() : after);
  }

  private List<PackedColumn> branch() throws IOException {
    int version = at.enter().version();
    checkVersion("TBranch", version, FIRST_BRANCH, LAST_BRANCH);
    String name = at.name();
    at.skipObject();
    at.skip(3 * 4);
    int written = at.bytes.getInt();
    at.skip(8);
    if (version > 12) {
      at.skipObject();
    }
    at.skip(4);
    int room = at.bytes.getInt();
    at.skip(4);
    long rows = at.bytes.getLong();
    at.skip(3 * 8);
    at.skipObject();
    List<Item> items = items();
    at.skipObject();
    long[] bytes = at.numbers(room, false);
    long[] firsts = at.numbers(room, true);
    long[] places = at.numbers(room, true);
    boolean isHere = at.text().isEmpty();
    if (rows < 0
        || written < 0
        || written > Math.min(bytes.length, Math.min(firsts.length, places.length))) {
      throw new IllegalArgumentException("a branch has more baskets than room");
    }
    // The end of the last basket is left out where the lists are full.
    long[] edges = Arrays.copyOf(firsts, written + 1);
    edges[written] = written < firsts.length ? firsts[written] : rows;
    if (!isHere || edges[written] != rows) {
      return List.of(
          new PackedColumn.Unsupported(
              name,
              "has rows in another file, or that were not flushed; rewrite the file with hadd"));
    }
    List<Leaf> leaves = items.stream().map(this::leaf).toList();
    long stride =
        leaves.stream().anyMatch(leaf -> leaf.bytes <= 0)
            ? 0
            : leaves.stream().mapToLong(Leaf::bytes).sum();
    return columns(
        name, leaves, rows, Key.limited(stride), row -> basket(row, edges, places, bytes, stride));
  }

  private Blocks.Block basket(long row, long[] edges, long[] places, long[] bytes, long stride)
      throws IOException {
    try {
      int found = Arrays.binarySearch(edges, row);
      int basket = found >= 0 ? found : -found - 2;
      while (edges[basket + 1] <= row) {
        basket++;
      }
      byte[] content = Key.content(file, places[basket], bytes[basket]);
      if (content.length != (edges[basket + 1] - edges[basket]) * stride) {
        throw new IOException(
            "it is damaged: the basket at byte " + places[basket] + " does not hold its rows");
      }
      return new Blocks.Block(content, edges[basket], edges[basket + 1]);
    } catch (RuntimeException e) {
      throw new IOException(
          "it is damaged: the basket with row " + (row + 1) + " cannot be unpacked", e);
    }
  }

  private static List<PackedColumn> columns(
      String branch, List<Leaf> leaves, long rows, int stride, Blocks blocks) {
    List<PackedColumn> columns = new ArrayList<>();
    int offset = 0;
    for (Leaf leaf : leaves) {
      String title = leaves.size() == 1 ? branch : leaf.name;
      columns.add(
          leaf.type == null || stride == 0
              ? new PackedColumn.Unsupported(
                  title, "holds lists, texts or packed floats, not one number a row" + CONVERT)
              : new PackedColumn.Supported(title, rows, leaf.type, offset, stride, blocks));
      offset += (int) leaf.bytes;
    }
    return columns;
  }

  private Leaf leaf(Item item) {
    at.bytes.position(item.place);
    at.enter();
    at.enter();
    String name = at.name();
    int cells = at.bytes.getInt();
    at.skip(2 * 4 + 1);
    boolean isUnsigned = at.bytes.get() != 0;
    boolean varies = at.bytes.getInt() != 0;
    String letter = item.type.replaceFirst("^TLeaf", "");
    int size = varies ? 0 : SIZES.getOrDefault(letter, 0);
    CellType.Kind kind =
        letter.matches("[FD]")
            ? CellType.Kind.FLOAT
            : letter.equals("O")
                ? CellType.Kind.FLAG
                : isUnsigned ? CellType.Kind.UNSIGNED : CellType.Kind.SIGNED;
    return new Leaf(
        name,
        cells == 1 ? CellType.of(kind, size, ByteOrder.BIG_ENDIAN) : null,
        (long) cells * size);
  }
}
