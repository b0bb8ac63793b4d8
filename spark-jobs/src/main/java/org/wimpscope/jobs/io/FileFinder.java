package org.wimpscope.jobs.io;

import java.io.File;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.GlobPattern;
import org.jspecify.annotations.Nullable;

/**
 * Turns files, folders and globs into data files. Folders are listed side by side, level by level.
 */
public final class FileFinder implements AutoCloseable {
  private static final int MAX_DEPTH = 32;

  /** A listing mostly waits for a server, so there are far more threads than cores. */
  private static final int THREADS = 32;

  /** What a folder of data may hold beside the data. */
  private static final Pattern NOT_DATA =
      Pattern.compile(
          "(?i)(readme|licen[cs]e).*|results\\.json|.*\\.(ya?ml|md|html?|pdf|png|svg|crc|md5|sha\\d*|log|tmp)|.*~");

  /** How the names of unfinished uploads and downloads end. */
  private static final Pattern UNFINISHED =
      Pattern.compile(".*\\.(_COPYING_|partial|filepart|crdownload|inprogress)");

  /**
   * A file, and the start of its path that the user spelled out.
   *
   * @param isData false for what is passed over: a README, or a hidden file or folder. A folder's
   *     path ends in /
   */
  public record Found(DataFile file, String root, boolean isData) {
    /** The same for two names of one file, as a local link gives it. */
    public String identity() {
      return isData ? withoutLinks(file.path()) : file.path();
    }

    /** The part of its path that the user did not spell out. */
    public String belowRoot() {
      return file.path().substring(root.length());
    }
  }

  /** An entry, and the parts of the glob that what lies below it must match. */
  private record Step(FileStatus status, List<String> parts) {}

  private final Storage storage;
  private final ExecutorService pool = Executors.newFixedThreadPool(THREADS);
  private final Map<String, Optional<ManagedTable>> tables = new ConcurrentHashMap<>();

  public FileFinder(Storage storage) {
    this.storage = storage;
  }

  public static boolean isUnfinished(String name) {
    return UNFINISHED.matcher(name).matches();
  }

  /** Spark's rule, and other programs' unfinished files. */
  private static boolean isHidden(String name) {
    return name.startsWith(".")
        || (name.startsWith("_") && !name.contains("="))
        || isUnfinished(name);
  }

  private static String withoutLinks(String path) {
    try {
      return path.startsWith("file:")
          ? "file:" + new File(Storage.display(path)).getCanonicalPath()
          : path;
    } catch (IOException e) {
      throw InputException.unreadable(path, e);
    }
  }

  /** The table that a path is or lies in, or null. */
  public @Nullable ManagedTable tableAround(String path) {
    for (String folder = withoutLinks(path); ; folder = Storage.parent(folder)) {
      Optional<ManagedTable> table =
          tables.computeIfAbsent(folder, key -> Optional.ofNullable(ManagedTable.at(storage, key)));
      if (table.isPresent() || Storage.parent(folder).equals(folder)) {
        return table.orElse(null);
      }
    }
  }

  /** True if a path is the table's own folder. */
  public static boolean isFolderOf(ManagedTable table, String path) {
    return table.folder().equals(withoutLinks(path));
  }

  private void refuseInTable(String folder) {
    ManagedTable table = tableAround(folder);
    if (table != null) {
      throw table.refusal();
    }
  }

  /** In order of name, with all that is passed over. Folders are searched in depth. */
  public List<Found> find(String pattern) {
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
    if (status == null) {
      return List.of();
    }
    String root = status.getPath().toString();
    refuseInTable(status.isDirectory() ? root : Storage.parent(withoutLinks(root)));
    if (!status.isDirectory()) {
      return parts.isEmpty() ? List.of(new Found(DataFile.of(status), root, true)) : List.of();
    }
    List<Found> found = new ArrayList<>();
    List<Step> level = List.of(new Step(status, List.copyOf(parts)));
    for (int depth = 0; !level.isEmpty(); depth++) {
      if (depth > MAX_DEPTH) {
        throw InputException.in(
            root, "folders are nested more than " + MAX_DEPTH + " deep; is there a circular link?");
      }
      List<CompletableFuture<List<Step>>> listings =
          level.stream()
              .map(step -> CompletableFuture.supplyAsync(() -> below(step), pool))
              .toList();
      Map<String, Step> next = new LinkedHashMap<>();
      for (CompletableFuture<List<Step>> listing : listings) {
        await(listing).forEach(step -> sort(step, root, found, next));
      }
      level = List.copyOf(next.values());
    }
    return found.stream()
        .distinct()
        .sorted(Comparator.comparing(each -> each.file().path()))
        .toList();
  }

  private static <T> T await(CompletableFuture<T> listing) {
    try {
      return listing.join();
    } catch (java.util.concurrent.CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** A folder's entries that match. */
  private List<Step> below(Step step) {
    String folder = step.status.getPath().toString();
    List<FileStatus> entries = storage.list(folder);
    Set<String> names =
        entries.stream().map(each -> each.getPath().getName()).collect(Collectors.toSet());
    ManagedTable table = ManagedTable.at(storage, folder, names::contains);
    if (table != null && step.parts.isEmpty()) {
      throw table.refusal();
    }
    tables.put(folder, Optional.ofNullable(table));
    return matching(entries, step.parts);
  }

  private static List<Step> matching(List<FileStatus> entries, List<String> parts) {
    if (parts.isEmpty() || parts.equals(List.of("**"))) {
      return entries.stream().map(each -> new Step(each, List.of())).toList();
    }
    List<String> rest = parts.subList(1, parts.size());
    if (parts.get(0).equals("**")) {
      return Stream.concat(
              matching(entries, rest).stream(), entries.stream().map(each -> new Step(each, parts)))
          .toList();
    }
    Predicate<String> wanted = glob(parts.get(0));
    return entries.stream()
        .filter(each -> wanted.test(each.getPath().getName()))
        .map(each -> new Step(each, rest))
        .toList();
  }

  /** Puts an entry among what is found, or among the folders to list next. */
  private void sort(Step step, String root, List<Found> found, Map<String, Step> next) {
    DataFile file = DataFile.of(step.status);
    boolean isBroken = file.length() == LocalDisk.BROKEN;
    if (step.status.isDirectory()) {
      if (isHidden(file.name())) {
        found.add(new Found(new DataFile(file.path() + "/", 0, 0), root, false));
      } else {
        next.putIfAbsent(file.path() + step.parts, step);
      }
    } else if (step.parts.isEmpty() || isBroken) {
      Found each =
          new Found(file, root, !isHidden(file.name()) && !NOT_DATA.matcher(file.name()).matches());
      if (each.isData() && isBroken) {
        throw InputException.in(
            file.path(),
            file.name().indexOf('\ufffd') >= 0
                ? "has a name that is not valid in this system's encoding, so it cannot be opened;"
                    + " rename it"
                : "is a link to something that is missing, or no plain file; mend or remove it");
      }
      if (each.isData()) {
        refuseInTable(Storage.parent(each.identity()));
      }
      found.add(each);
    }
  }

  private static Predicate<String> glob(String part) {
    try {
      return new GlobPattern(part)::matches;
    } catch (RuntimeException malformed) {
      throw new InputException(InputException.quote(part) + " is not a valid glob", malformed);
    }
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
