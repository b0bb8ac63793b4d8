package org.wimpscope.jobs.format.root;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.wimpscope.jobs.format.packed.Blocks;
import org.wimpscope.jobs.io.FileBytes;

/** The records that a ROOT file lists. */
final class Directories {
  private static final int LARGE_FILE = 1_000_000;
  private static final int LARGE_DIRECTORY = 1000;
  private static final int MAX_DIRECTORIES = 2000;

  /** A directory's path with a closing slash, and the place of its record. */
  private record Directory(String path, long place) {}

  private final FileBytes file;
  private final Map<String, Key> keys = new TreeMap<>();

  /** Of the record that describes the file's classes. */
  private final long classesPlace;

  private final int classesBytes;

  Directories(FileBytes file) throws IOException {
    this.file = file;
    Cursor head = new Cursor(file.read(4, 60));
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
    head.skip(5);
    classesPlace = head.place(isLarge);
    classesBytes = head.bytes.getInt();
    for (int seen = 0; !open.isEmpty(); seen++) {
      if (seen + open.size() > MAX_DIRECTORIES) {
        throw new IOException(
            "it is damaged, or has more than the limit of " + MAX_DIRECTORIES + " directories");
      }
      Directory directory = open.remove();
      for (Key key : keys(directory.place)) {
        if (key.type().startsWith("TDirectory")) {
          open.add(new Directory(directory.path + key.name() + "/", key.place() + key.length()));
        } else {
          keys.merge(directory.path + key.name(), key, (a, b) -> a.cycle() >= b.cycle() ? a : b);
        }
      }
    }
  }

  /** The latest cycle of each whose class matches a pattern, by its path. */
  Map<String, Key> of(String types) {
    Map<String, Key> found = new TreeMap<>(keys);
    found.values().removeIf(key -> !key.type().matches(types));
    return found;
  }

  Cursor classes() throws IOException {
    return Cursor.in(
        file, Key.read(new Cursor(file.read(classesPlace, Blocks.limited(classesBytes)))));
  }

  private List<Key> keys(long place) throws IOException {
    Cursor directory = new Cursor(file.read(place, (int) Math.min(42, file.size() - place)));
    boolean isLarge = directory.bytes.getShort() > LARGE_DIRECTORY;
    directory.skip(8);
    int bytes = directory.bytes.getInt();
    directory.skip(isLarge ? 20 : 12);
    long start = directory.place(isLarge);
    if (start == 0) {
      throw new IOException("it was never closed; ROOT can recover it, as hadd does");
    }
    Cursor list = new Cursor(file.read(start, Blocks.limited(bytes)));
    list.bytes.position(Key.read(list).length());
    List<Key> found = new ArrayList<>();
    for (int left = list.bytes.getInt(); left > 0; left--) {
      found.add(Key.read(list));
    }
    return found;
  }
}
