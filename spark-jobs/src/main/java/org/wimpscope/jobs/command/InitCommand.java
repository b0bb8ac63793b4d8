package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.format.TemplateFiles;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.FileFinder;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Part;

/**
 * Looks at a user's event files and drafts a study file. It guesses nothing that it does not mark.
 */
public final class InitCommand {
  static final int MAX_FILES = 200;
  private static final String HEAD =
      "# A draft from `wimpscope init`. Units: keV, GeV, km/s, kg, days, UTC.\n";
  private static final String UNKNOWN_TARGET = "fill-in";

  /** What the rows of a file are. */
  public enum Kind {
    EVENTS,
    HISTOGRAM,
    COUNTS,
    RATES
  }

  private InitCommand() {}

  /**
   * Writes the draft, which must not exist yet; without a target it leaves that to be filled in.
   */
  public static void run(
      Storage storage,
      List<String> patterns,
      String studyFile,
      @Nullable String target,
      @Nullable String dataset,
      @Nullable Kind kind) {
    if (storage.status(studyFile) != null) {
      throw InputException.in(studyFile, "exists already; remove it or choose another --out");
    }
    Conventions conventions = Conventions.NONE.with(null, dataset);
    UnaryOperator<String> entry = name -> entry(name, target, dataset);
    String oneDetector = HEAD + "detectors:\n" + entry.apply("detector");
    List<String> sources = patterns.stream().map(storage::qualify).toList();
    List<DataFile> files = dataFiles(storage, sources);
    String folder = Storage.parent(studyFile) + "/";
    UnaryOperator<String> relative =
        path -> path.startsWith(folder) ? path.substring(folder.length()) : Storage.display(path);
    List<DataFile> templates =
        files.stream()
            .limit(MAX_FILES)
            .filter(file -> TemplateFiles.holdsNothingElse(storage, file))
            .toList();
    files.removeAll(templates);
    List<String> titles =
        files.isEmpty()
            ? List.of()
            : requireNonNullElse(
                Formats.read(
                    storage, Part.whole(files.get(0)), List.of(), conventions, BatchReader::titles),
                List.of());
    String grid =
        files.size() == 1 && templates.isEmpty() && (kind == null || kind == Kind.HISTOGRAM)
            ? GridDraft.of(
                storage, files.get(0), conventions, titles, relative.apply(files.get(0).path()))
            : null;
    if (grid != null) {
      storage.write(studyFile, oneDetector + grid);
      return;
    }
    String observables =
        templates.isEmpty()
            ? ObservablesDraft.ofColumns(titles)
            : ObservablesDraft.ofTemplates(storage, templates, titles, relative);
    if (observables != null) {
      Stream<String> events =
          templates.isEmpty() ? sources.stream() : files.stream().map(DataFile::path);
      storage.write(
          studyFile,
          oneDetector
              + events
                  .map(relative)
                  .map(InitCommand::quoted)
                  .collect(Collectors.joining(", ", "    events: [", "]\n"))
              + observables);
      return;
    }
    BinnedDraft binned =
        files.size() == 1 && kind != Kind.EVENTS
            ? BinnedDraft.of(storage, files.get(0), conventions, titles, kind)
            : null;
    if (binned == null && kind != null && kind != Kind.EVENTS) {
      throw InputException.in(
          files.get(0).path(),
          "its columns do not show a table of that --kind; docs/files.md lists those that it"
              + " needs");
    }
    if (binned != null) {
      storage.write(
          studyFile,
          oneDetector
              + "    "
              + binned.key()
              + ": "
              + quoted(relative.apply(files.get(0).path()))
              + "\n"
              + binned.lines());
      return;
    }
    storage.write(
        studyFile,
        HEAD
            + new EventsDraft(storage, conventions, files, titles, kind == Kind.EVENTS)
                .text(sources.stream().map(relative).toList(), entry));
  }

  private static List<DataFile> dataFiles(Storage storage, List<String> sources) {
    List<DataFile> files = new ArrayList<>();
    try (FileFinder finder = new FileFinder(storage)) {
      for (String source : sources) {
        List<DataFile> found =
            finder.find(source).stream()
                .filter(FileFinder.Found::isData)
                .map(FileFinder.Found::file)
                .toList();
        if (found.isEmpty()) {
          throw InputException.in(source, "no such file, or no data file in it");
        }
        files.addAll(found);
      }
    }
    return files;
  }

  /** The first lines of a detector. */
  private static String entry(String name, @Nullable String target, @Nullable String dataset) {
    return "  - name: "
        + quoted(name)
        + "\n    target: "
        + (target == null ? UNKNOWN_TARGET : quoted(target))
        + "  # an isotope (Ge-76), an element (Ge) or a compound (NaI)\n"
        + (dataset == null ? "" : "    dataset: " + quoted(dataset) + "\n");
  }

  /** A JSON string is a YAML one too. */
  static String quoted(String text) {
    return Json.compact(text);
  }
}
