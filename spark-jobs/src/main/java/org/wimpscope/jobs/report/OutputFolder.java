package org.wimpscope.jobs.report;

import static java.util.Objects.requireNonNull;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.io.WholeFile;
import org.wimpscope.jobs.results.History;

/**
 * Replaces the files of one run by those of another. All are written aside first. The old
 * results.json then goes before any other file, and the new one comes last: where there is one,
 * every table and figure beside it is of its run.
 */
public final class OutputFolder implements AutoCloseable {
  private static final String RESULTS = "results.json";
  private static final String REPORT = "report.html";

  /** The folder of an ensemble's rows. */
  public static final String EXPERIMENTS = "experiments";

  public static final String ROWS_FILE = "part-\\d+-\\d+-[0-9a-f]{8}\\.parquet";

  /** All that a data package may name, so that no other file is ever removed. */
  private static final Pattern OURS =
      Pattern.compile("[\\w-]+\\.csv|figures/[\\w.+-]+\\.(pdf|svg)");

  /** A temporary file of this age belongs to no running job. */
  private static final Duration ABANDONED = Duration.ofHours(1);

  private final Storage storage;
  private final String folder;
  private final Set<String> inputs;
  private boolean keepsExperiments;
  private final Map<String, WholeFile> prepared = new LinkedHashMap<>();

  /** The inputs, by their full names, stay even if an earlier run wrote them. */
  public OutputFolder(Storage storage, String folder, Set<String> inputs) {
    this.storage = storage;
    this.folder = folder;
    this.inputs = inputs;
  }

  private String path(String name) {
    return Storage.resolve(folder, name);
  }

  void add(String name, Storage.Content content) {
    prepared.put(name, storage.prepare(path(name), content));
  }

  void add(String name, String text) {
    add(name, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
  }

  /** For an ensemble, and for the replay of one of its experiments. */
  public void keepExperiments() {
    keepsExperiments = true;
  }

  /** For a command that writes rows or events while it works. */
  public void withdrawResults() {
    storage.move(path(RESULTS), path(History.RESULTS_ASIDE));
    storage.delete(path(REPORT));
  }

  /**
   * Publishes what was added, with its package and its results.
   *
   * @param tablesOf the files of a command's tables, for a folder from before data packages
   */
  void publish(
      String command,
      String contents,
      String page,
      Storage.Content results,
      Function<String, List<String>> tablesOf) {
    add(REPORT, page);
    Set<String> replaced = new HashSet<>(prepared.keySet());
    List<WholeFile> files = List.copyOf(prepared.values());
    add(DataPackage.FILE, contents);
    add(RESULTS, results);
    List<String> old = DataPackage.filesIn(storage, folder);
    List<String> stale = old != null ? old : tablesOf.apply(History.command(storage, folder));
    withdrawResults();
    String history = History.TABLE + ".csv";
    if (!replaced.contains(history)) {
      storage.move(path(history), path(History.TABLE_ASIDE));
    }
    Stream.concat(stale.stream(), tablesOf.apply(command).stream())
        .filter(name -> OURS.matcher(name).matches() && !replaced.contains(name))
        .map(this::path)
        .filter(path -> !inputs.contains(path))
        .forEach(storage::delete);
    if (!keepsExperiments) {
      removeExperiments();
    }
    // It comes first, so that after a kill the next run knows what to remove.
    requireNonNull(prepared.get(DataPackage.FILE)).publish();
    files.forEach(WholeFile::publish);
    requireNonNull(prepared.get(RESULTS)).publish();
    storage.delete(path(History.RESULTS_ASIDE));
    if (replaced.contains(history)) {
      storage.delete(path(History.TABLE_ASIDE));
    }
    removeAbandoned(folder);
    removeAbandoned(path(MainFigures.FOLDER));
  }

  private void removeExperiments() {
    List<FileStatus> files = storage.list(path(EXPERIMENTS));
    if (!files.isEmpty()
        && files.stream().allMatch(file -> file.getPath().getName().matches(ROWS_FILE))) {
      storage.delete(path(EXPERIMENTS));
    }
  }

  private void removeAbandoned(String place) {
    long before = System.currentTimeMillis() - ABANDONED.toMillis();
    for (FileStatus file : storage.list(place)) {
      if (file.getPath().getName().startsWith(Storage.TEMPORARY)
          && file.getModificationTime() < before) {
        storage.delete(file.getPath().toString());
      }
    }
  }

  @Override
  public void close() {
    prepared.values().forEach(WholeFile::close);
  }
}
