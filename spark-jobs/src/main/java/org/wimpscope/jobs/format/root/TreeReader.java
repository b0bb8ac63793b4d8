package org.wimpscope.jobs.format.root;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.format.packed.CellType;
import org.wimpscope.jobs.format.packed.PackedColumn;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;

/** Reads the record of a TTree: its branches, their leaves, and where their baskets lie. */
final class TreeReader {
  /** The versions of TTree and TBranch that ROOT 5.26 to 6 write. */
  private static final int FIRST_TREE = 18;

  private static final int LAST_TREE = 20;
  private static final int FIRST_BRANCH = 12;
  private static final int LAST_BRANCH = 13;

  /** Above this kind of branch come collections and their members. */
  private static final int LAST_SINGLE_KIND = 2;

  /** Far more than any tree has; a damaged one may refer to its own branches. */
  private static final int MAX_BRANCHES = 100_000;

  private static final String CONVERT =
      "; write the value that you need as a branch of its own, with RDataFrame's Define and"
          + " Snapshot";

  private final FileBytes file;
  private final Directories directories;
  private final Key key;
  private final Cursor at;
  private final Set<String> chosen;
  private final Lazy<Cursor> classes = new Lazy<>(this::readClasses);

  /** As the tree counts them. 0 if only its branches were filled, which then count for it. */
  private long entries;

  private long rowsBeyondEntries;

  /** The baskets are null if they lie in another file. */
  private record Branch(
      String name,
      long rows,
      List<Cursor.Item> branches,
      List<Cursor.Item> leaves,
      @Nullable Baskets baskets) {}

  /** A branch that is still to be read, below one of some title. */
  private record Pending(String parent, Cursor.Item item) {}

  TreeReader(FileBytes file, Directories directories, Key key, List<Column> wanted)
      throws IOException {
    this.file = file;
    this.directories = directories;
    this.key = key;
    at = Cursor.in(file, key);
    chosen =
        wanted.stream()
            .map(Column::chosen)
            .filter(Objects::nonNull)
            .map(Column.Choice::name)
            .collect(Collectors.toSet());
  }

  /** The members of objects follow all of the tree's own branches. */
  List<PackedColumn> columns() throws IOException {
    if (!key.type().equals("TTree")) {
      at.enter();
    }
    int version = at.enter().version();
    checkVersion("TTree", version, FIRST_TREE, LAST_TREE);
    // Its name, and its styles of line, fill and marker.
    IntStream.range(0, 4).forEach(i -> at.skipObject());
    entries = at.bytes.getLong();
    // Five more counts and weights of 8 bytes, then four settings of 4.
    at.skip(5 * 8 + 4 * 4);
    int clusters = version > 18 ? at.bytes.getInt() : 0;
    at.skip(6 * 8);
    for (int list = 0; version > 18 && list < 2; list++) {
      at.skip(1 + 8L * clusters);
    }
    if (version > 19) {
      at.skipObject();
    }
    List<PackedColumn> columns = new ArrayList<>();
    Deque<Pending> open = new ArrayDeque<>();
    at.items(false).forEach(item -> open.add(new Pending("", item)));
    while (!open.isEmpty()) {
      Checks.require(columns.size() + open.size() < MAX_BRANCHES, "too many branches");
      Pending next = open.remove();
      boolean isPlain = next.item.type().equals("TBranch");
      at.to(next.item);
      if (!isPlain && !next.item.type().equals("TBranchElement")) {
        at.enter();
        at.enter();
        columns.add(
            new PackedColumn.Unsupported(
                at.named().name(), "holds objects that are not split" + CONVERT));
        continue;
      }
      if (!isPlain) {
        at.enter();
      }
      Branch branch = branch();
      String title =
          next.parent.isEmpty()
                  || branch.name.startsWith(next.parent)
                  || chosen.contains(branch.name)
              ? branch.name
              : next.parent + branch.name;
      try {
        List<Leaf> leaves =
            isPlain
                ? branch.leaves.stream().map(leaf -> Leaf.read(at.to(leaf), leaf.type())).toList()
                : member(branch, next.parent.isEmpty() || chosen.contains(title));
        columns.addAll(columns(title, branch, leaves));
      } catch (Refusal refusal) {
        columns.add(new PackedColumn.Unsupported(title, String.valueOf(refusal.getMessage())));
      }
      String top = next.parent.isEmpty() ? title.replaceFirst("\\.$", "") + "." : next.parent;
      branch.branches.forEach(item -> open.add(new Pending(top, item)));
    }
    return columns;
  }

  /** The rest of a description, once the columns are known. */
  String leftOut() {
    return rowsBeyondEntries == 0
        ? ""
        : ", without the " + rowsBeyondEntries + " row(s) of its branches beyond its entries";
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

  private Branch branch() throws IOException {
    Cursor.Frame frame = at.enter();
    checkVersion("TBranch", frame.version(), FIRST_BRANCH, LAST_BRANCH);
    String name = at.named().name();
    at.skipObject();
    at.skip(3 * 4);
    int written = at.bytes.getInt();
    at.skip(8);
    if (frame.version() > 12) {
      at.skipObject();
    }
    at.skip(4);
    int room = at.bytes.getInt();
    at.skip(4);
    long rows = at.bytes.getLong();
    at.skip(3 * 8);
    List<Cursor.Item> branches = at.items(false);
    List<Cursor.Item> leaves = at.items(false);
    Map<Integer, Cursor.Item> within =
        at.items(false).stream().collect(Collectors.toMap(Cursor.Item::index, item -> item));
    long[] bytes = at.numbers(room, false);
    long[] firsts = at.numbers(room, true);
    long[] places = at.numbers(room, true);
    boolean isHere = at.text().isEmpty();
    at.leave(frame);
    Checks.require(
        rows >= 0
            && written >= 0
            && written <= Math.min(bytes.length, Math.min(firsts.length, places.length)),
        "a branch has more baskets than room");
    // The end of the last basket is left out where the lists are full.
    long[] edges = Arrays.copyOf(firsts, written + 2);
    edges[written] = written < firsts.length ? firsts[written] : rows;
    edges[written + 1] = rows;
    boolean isWhole = isHere && (edges[written] == rows || within.containsKey(written));
    long counted = entries > 0 ? Math.min(entries, rows) : rows;
    rowsBeyondEntries = Math.max(rowsBeyondEntries, rows - counted);
    return new Branch(
        name,
        counted,
        branches,
        leaves,
        isWhole
            ? new Baskets(
                file,
                edges,
                Arrays.copyOf(Arrays.copyOf(places, written), written + 1),
                bytes,
                at,
                within)
            : null);
  }

  /**
   * From what a TBranchElement adds to its branch. The time of a list's hits is not the event's, so
   * they are listed only on demand.
   */
  private List<Leaf> member(Branch branch, boolean isListed) {
    String owner = at.text();
    at.text();
    at.text();
    at.skip(4);
    int version = at.bytes.getShort();
    int index = at.bytes.getInt();
    boolean isSingle = at.bytes.getInt() <= LAST_SINGLE_KIND;
    int type = at.bytes.getInt();
    if (!isSingle && !isListed) {
      return List.of();
    }
    return List.of(
        isSingle && branch.branches.isEmpty()
            ? Leaf.ofMember(owner, type, () -> described(owner, version, index))
            : Leaf.unread(""));
  }

  /** As the file's own list of classes has it. */
  private Leaf.Member described(String owner, int version, int index) {
    Cursor list = classes.get();
    list.bytes.position(0);
    for (Cursor.Item each : list.items(true)) {
      list.to(each).enter();
      if (each.type().equals("TStreamerInfo")
          && list.named().name().equals(owner)
          && (short) list.bytes.getInt(list.bytes.position() + 4) == version) {
        list.skip(8);
        Cursor.Item member = list.to(requireNonNull(list.pointer(0))).items(false).get(index);
        list.to(member);
        IntStream.range(0, member.type().equals("TStreamerSTLstring") ? 3 : 2)
            .forEach(i -> list.enter());
        String comment = list.named().title();
        // Its type, its size, and the shape of an array.
        list.skip(9 * 4);
        return new Leaf.Member(comment, list.text());
      }
    }
    throw new Refusal(
        "is a member of "
            + InputException.quote(owner)
            + ", which the file does not describe"
            + CONVERT);
  }

  private Cursor readClasses() {
    try {
      return directories.classes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static List<PackedColumn> columns(String branch, Branch stored, List<Leaf> leaves) {
    Baskets baskets = stored.baskets;
    if (leaves.size() == 1 && leaves.get(0).textHead() >= 0 && baskets != null) {
      return List.of(
          new PackedColumn.Supported(
              branch, stored.rows, CellType.VARYING_TEXT, baskets.texts(leaves.get(0).textHead())));
    }
    int stride =
        leaves.stream().anyMatch(leaf -> leaf.bytes() <= 0)
            ? 0
            : Blocks.limited(leaves.stream().mapToLong(Leaf::bytes).sum());
    Blocks blocks = baskets == null ? null : baskets.records(stride);
    List<PackedColumn> columns = new ArrayList<>();
    int offset = 0;
    for (Leaf leaf : leaves) {
      String title = leaves.size() == 1 ? branch : branch + "." + leaf.name();
      CellType type = leaf.type();
      PackedFloat packing = leaf.packing();
      if (stride == 0 || (type == null && packing == null)) {
        columns.add(
            new PackedColumn.Unsupported(
                title,
                "holds lists or objects, or shares its branch with a list or a text" + CONVERT));
      } else if (blocks == null) {
        columns.add(
            new PackedColumn.Unsupported(
                title, "has rows in another file; rewrite the file with hadd"));
      } else {
        columns.add(
            type == null
                ? new PackedColumn.Supported(
                    title,
                    stored.rows,
                    CellType.DOUBLE,
                    unpacked(blocks, requireNonNull(packing), offset, stride))
                : new PackedColumn.Supported(title, stored.rows, type, offset, stride, blocks));
      }
      offset += (int) leaf.bytes();
    }
    return columns;
  }

  private static Blocks unpacked(Blocks records, PackedFloat packing, int offset, int stride) {
    return row -> {
      Blocks.Block block = records.holding(row);
      ByteBuffer bytes = ByteBuffer.wrap(block.bytes());
      return Blocks.Block.ofNumbers(
          block.first(),
          Vectors.tabulate(
              (int) (block.end() - block.first()), i -> packing.value(bytes, offset + i * stride)));
    };
  }
}
