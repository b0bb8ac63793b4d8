package org.wimpscope.jobs.format.root;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.packed.PackedFormat;
import org.wimpscope.jobs.io.Choices;
import org.wimpscope.jobs.io.FileBytes;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;

/** Finds a tree among the directories of a ROOT file. */
public final class RootFormat implements PackedFormat {
  private static final int LARGE_FILE = 1_000_000;
  private static final int LARGE_DIRECTORY = 1000;
  private static final int MAX_DIRECTORIES = 2000;
  private static final Set<String> TREES = Set.of("TTree", "TNtuple", "TNtupleD");

  /** A directory's path with a closing slash, and the place of its record. */
  private record Directory(String path, long place) {}

  @Override
  public boolean recognises(String path, String head) {
    return head.startsWith("root\0");
  }

  @Override
  public Table describe(FileBytes file, String path, List<Column> wanted, @Nullable String dataset)
      throws IOException {
    try {
      Map<String, Key> tables = tables(file);
      String name =
          Choices.one(
              path,
              "tree",
              tables.keySet(),
              dataset == null ? null : dataset.replaceFirst("^/", ""));
      Key key = requireNonNull(tables.get(name));
      if (!TREES.contains(key.type())) {
        throw InputException.in(
            path,
            InputException.quote(name)
                + " is an RNTuple, which is not supported; save it as a TTree with RDataFrame's"
                + " Snapshot, or as Parquet with uproot");
      }
      return new Table(
          "ROOT, tree " + InputException.quote(name), new TreeReader(file, key).columns());
    } catch (BufferUnderflowException | IndexOutOfBoundsException | IllegalArgumentException e) {
      throw new IOException("it is a damaged ROOT file", e);
    }
  }

  /** The latest cycle of each tree and RNTuple, by its path. */
  private static Map<String, Key> tables(FileBytes file) throws IOException {
    Cursor head = new Cursor(file.read(4, 40));
    boolean isLarge = head.bytes.getInt() >= LARGE_FILE;
    int begin = head.bytes.getInt();
    long end = head.place(isLarge);
    if (end > file.size()) {
      throw new IOException("it is cut off: it has " + file.size() + " of its " + end + " bytes");
    }
    head.place(isLarge);
    head.skip(8);
    Deque<Directory> open =
        new ArrayDeque<>(List.of(new Directory("", (long) begin + head.bytes.getInt())));
    Map<String, Key> tables = new TreeMap<>();
    for (int seen = 0; !open.isEmpty(); seen++) {
      if (seen + open.size() > MAX_DIRECTORIES) {
        throw new IOException(
            "it is damaged, or has more than the limit of " + MAX_DIRECTORIES + " directories");
      }
      Directory directory = open.remove();
      for (Key key : keys(file, directory.place)) {
        if (key.type().startsWith("TDirectory")) {
          open.add(new Directory(directory.path + key.name() + "/", key.place() + key.length()));
        } else if (TREES.contains(key.type()) || key.type().contains("RNTuple")) {
          tables.merge(directory.path + key.name(), key, (a, b) -> a.cycle() >= b.cycle() ? a : b);
        }
      }
    }
    return tables;
  }

  private static List<Key> keys(FileBytes file, long place) throws IOException {
    Cursor directory = new Cursor(file.read(place, (int) Math.min(42, file.size() - place)));
    boolean isLarge = directory.bytes.getShort() > LARGE_DIRECTORY;
    directory.skip(8);
    int bytes = directory.bytes.getInt();
    directory.skip(isLarge ? 20 : 12);
    long start = directory.place(isLarge);
    if (start == 0) {
      throw new IOException("it was never closed; ROOT can recover it, as hadd does");
    }
    Cursor list = new Cursor(file.read(start, Key.limited(bytes)));
    list.bytes.position(Key.read(list).length());
    List<Key> keys = new ArrayList<>();
    for (int left = list.bytes.getInt(); left > 0; left--) {
      keys.add(Key.read(list));
    }
    return keys;
  }
}
