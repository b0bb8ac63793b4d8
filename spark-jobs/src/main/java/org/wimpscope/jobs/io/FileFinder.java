package org.wimpscope.jobs.io;

import java.io.File;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.GlobPattern;

/** Turns a file, a folder or a glob into data files. */
public final class FileFinder {
  private static final int MAX_DEPTH = 32;

  /** What a folder of data may hold beside the data. */
  private static final Pattern NOT_DATA =
      Pattern.compile(
          "(?i)(readme|licen[cs]e).*|results\\.json|.*\\.(ya?ml|md|html?|pdf|png|svg|crc|md5|sha\\d*|log|tmp)|.*~");

  /**
   * A file, and the start of its path that the user spelled out.
   *
   * @param isData false for what a folder holds beside the data, such as a README
   */
  public record Found(DataFile file, String root, boolean isData) {
    /** The same for two names of one file, as a local link gives it. */
    public String identity() {
      try {
        return file.path().startsWith("file:")
            ? new File(Storage.display(file.path())).getCanonicalPath()
            : file.path();
      } catch (IOException e) {
        throw InputException.unreadable(file.path(), e);
      }
    }
  }

  private final Storage storage;
  private final List<Found> found = new ArrayList<>();
  private String root = "";

  private FileFinder(Storage storage) {
    this.storage = storage;
  }

  /** In order of name. Folders are searched in depth, past entries that start with . or _. */
  public static List<Found> find(Storage storage, String pattern) {
    FileFinder finder = new FileFinder(storage);
    Deque<String> parts = new ArrayDeque<>();
    String existing = pattern;
    FileStatus status = storage.status(existing);
    // Only the part that does not exist as spelled is a glob, so folders may have [ or * in their
    // names.
    while (status == null && !Storage.parent(existing).equals(existing)) {
      parts.addFirst(existing.substring(existing.lastIndexOf('/') + 1));
      existing = Storage.parent(existing);
      status = storage.status(existing);
    }
    if (status != null) {
      finder.root = status.getPath().toString();
      finder.match(status, List.copyOf(parts), 0);
    }
    return finder.found;
  }

  private void match(FileStatus status, List<String> parts, int depth) {
    if (depth > MAX_DEPTH) {
      throw InputException.in(
          root, "folders are nested more than " + MAX_DEPTH + " deep; is there a circular link?");
    }
    if (!status.isDirectory()) {
      if (parts.isEmpty()) {
        DataFile file = DataFile.of(status);
        found.add(new Found(file, root, depth == 0 || !NOT_DATA.matcher(file.name()).matches()));
      }
      return;
    }
    boolean anyDepth = !parts.isEmpty() && parts.get(0).equals("**");
    List<String> rest = parts.isEmpty() ? parts : parts.subList(1, parts.size());
    if (anyDepth) {
      match(status, rest, depth);
    }
    Predicate<String> wanted = parts.isEmpty() || anyDepth ? name -> true : glob(parts.get(0));
    for (FileStatus child : storage.list(status.getPath().toString())) {
      String name = child.getPath().getName();
      if (!name.startsWith(".") && !name.startsWith("_") && wanted.test(name)) {
        match(child, anyDepth ? parts : rest, depth + 1);
      }
    }
  }

  private static Predicate<String> glob(String part) {
    try {
      return new GlobPattern(part)::matches;
    } catch (RuntimeException malformed) {
      throw new InputException(InputException.quote(part) + " is not a valid glob", malformed);
    }
  }
}
