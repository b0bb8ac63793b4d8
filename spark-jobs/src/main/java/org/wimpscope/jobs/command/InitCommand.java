package org.wimpscope.jobs.command;

import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.archive.Partitions;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.format.TemplateFiles;
import org.wimpscope.jobs.format.packed.PackedBatches;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.FileFinder;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.results.Json;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.Part;

/**
 * Looks at a user's event files and drafts a study file. It guesses nothing that it does not mark.
 */
public final class InitCommand {
  private static final int MAX_FILES = 200;
  private static final int BATCHES_A_FILE = 25;
  private static final int MAX_COLUMNS = 12;
  private static final String HEAD =
      "# A draft from `wimpscope init`. Units: keV, GeV, km/s, kg, days, UTC.\n";
  private static final String UNKNOWN_TARGET = "fill-in";

  private static final String TIME_KEYS =
      """
          # time_unit: s            # ns, us, ms, s, min, h, d or mjd
          # time_origin: 2020-01-01  # what the times count from
      """;

  /** What the rows of a file are. */
  public enum Kind {
    EVENTS,
    HISTOGRAM,
    COUNTS,
    RATES
  }

  private final Storage storage;
  private Conventions conventions;
  private final Map<String, double[]> ranges = new TreeMap<>();
  private final Set<String> remarks = new LinkedHashSet<>();
  private Column energy = Column.energy(Column.Need.REQUIRED);
  private Column time = Column.time(Column.Need.OPTIONAL);
  private String columns = "";
  private boolean timesAreDoubtful;

  private InitCommand(Storage storage, @Nullable String dataset) {
    this.storage = storage;
    conventions = Conventions.NONE.with(null, dataset);
  }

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
    InitCommand job = new InitCommand(storage, dataset);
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
                    storage,
                    Part.whole(files.get(0)),
                    List.of(),
                    job.conventions,
                    BatchReader::titles),
                List.of());
    String observables =
        templates.isEmpty()
            ? ObservablesDraft.ofColumns(titles)
            : ObservablesDraft.ofTemplates(storage, templates, titles, relative);
    if (observables != null) {
      Stream<String> events =
          templates.isEmpty() ? sources.stream() : files.stream().map(DataFile::path);
      storage.write(
          studyFile,
          HEAD
              + "detectors:\n"
              + job.entry("detector", target)
              + events
                  .map(relative)
                  .map(InitCommand::quoted)
                  .collect(Collectors.joining(", ", "    events: [", "]\n"))
              + observables);
      return;
    }
    BinnedDraft binned =
        files.size() == 1 && kind != Kind.EVENTS
            ? BinnedDraft.of(storage, files.get(0), job.conventions, titles, kind)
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
          HEAD
              + "detectors:\n"
              + job.entry("detector", target)
              + "    "
              + binned.key()
              + ": "
              + quoted(relative.apply(files.get(0).path()))
              + "\n"
              + binned.lines());
      return;
    }
    job.chooseColumns(files.get(0), titles);
    job.columns += kind == Kind.EVENTS ? "    rows: events\n" : "";
    int sampled = Math.min(files.size(), MAX_FILES);
    IntStream.range(0, sampled)
        .forEach(i -> job.sample(files.get((int) ((long) i * files.size() / sampled))));
    if (job.ranges.isEmpty()) {
      throw InputException.in(files.get(0).path(), "holds no rows with an energy");
    }
    storage.write(studyFile, job.draft(sources.stream().map(relative).toList(), target));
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
  private String entry(String name, @Nullable String target) {
    return "  - name: "
        + quoted(name)
        + "\n    target: "
        + (target == null ? UNKNOWN_TARGET : quoted(target))
        + "  # an isotope (Ge-76), an element (Ge) or a compound (NaI)\n"
        + (conventions.dataset() == null
            ? ""
            : "    dataset: " + quoted(conventions.dataset()) + "\n");
  }

  private void read(DataFile file, List<Column> wanted, Consumer<BatchReader> action) {
    Formats.read(
        storage,
        Part.whole(file),
        wanted,
        conventions,
        table -> {
          for (int i = 0; i < BATCHES_A_FILE && table.next((extremes, rows) -> false); i++) {
            action.accept(table);
          }
          return file;
        });
  }

  /** Where no title is a known one, the numbers must show which column is which. */
  private void chooseColumns(DataFile file, List<String> titles) {
    if (titles.isEmpty() || titles.stream().anyMatch(energy::isCalled)) {
      return;
    }
    String named =
        titles.stream()
            .filter(
                title ->
                    title.matches("(?i).*(energy|kev|_cal$).*")
                        && !Heading.of(title).isUncalibrated())
            .findFirst()
            .orElse(null);
    String raw =
        titles.stream()
            .filter(title -> Heading.of(title).isUncalibrated())
            .findFirst()
            .orElse(null);
    // Of a tree or a group, not every column can be read to find the one that rises.
    boolean isPacked =
        Boolean.TRUE.equals(
            Formats.read(
                storage,
                Part.whole(file),
                List.of(),
                conventions,
                PackedBatches.class::isInstance));
    if ((raw != null && named == null)
        || (isPacked && !titles.contains(""))
        || (named != null && titles.stream().anyMatch(time::isCalled))) {
      String title = named != null ? named : raw != null ? raw : titles.get(titles.size() - 1);
      energy = energy.choose(new Column.Choice(title, 0));
      columns =
          "    columns: {energy: "
              + quoted(title)
              + "}  # CHECK: guessed among "
              + titles.size()
              + " column(s)\n";
      if (named == null && raw != null) {
        conventions = conventions.calibrated();
        columns +=
            "    calibration: fill-in  # keV for each unit of the file; then put energy_range in"
                + " keV\n";
      }
      return;
    }
    if (titles.size() < 2) {
      return;
    }
    ColumnGuess guess = new ColumnGuess(titles.subList(0, Math.min(MAX_COLUMNS, titles.size())));
    read(file, guess.columns(), table -> guess.see(table.batch()));
    int timeAt = guess.time();
    energy = energy.choose(new Column.Choice("", guess.energy()));
    time = time.choose(timeAt > 0 ? new Column.Choice("", timeAt) : null);
    columns =
        "    columns: {"
            + (timeAt > 0 ? "time: " + timeAt + ", " : "")
            + "energy: "
            + guess.energy()
            + "}   # CHECK: guessed, since no header names them\n"
            + (timeAt == 0 && guess.doubtfulTime() > 0
                ? "    # CHECK: is column "
                    + guess.doubtfulTime()
                    + " the time, or does it number the events? If the first, add it to `columns`\n"
                : "");
  }

  private void sample(DataFile file) {
    Map<String, String> folders = Partitions.of(file.path());
    String folder =
        Column.of("detector", Column.Kind.LABEL, Column.Need.OPTIONAL, "detector")
            .orFolder(folders)
            .fallback();
    read(
        file,
        List.of(energy, time, Column.detector().orFolder(folders)),
        table -> {
          Batch batch = table.batch();
          remarks.add(
              table.describe()
                  + (batch.column(1).isPresent() ? "" : "; no times, so no modulation"));
          ColumnBuffer labels = batch.column(2);
          for (int row = 0; row < batch.rows(); row++) {
            Batch.Problem problem = batch.problem(row);
            boolean onlyTime = problem != null && problem.cause().startsWith("time");
            if (problem != null && remarks.stream().noneMatch(each -> each.startsWith("CHECK"))) {
              remarks.add("CHECK: " + file.name() + ": " + problem.cause());
            }
            timesAreDoubtful |= onlyTime;
            if (problem == null
                || (onlyTime && (!labels.isPresent() || labels.labels()[row] >= 0))) {
              String name =
                  folder != null
                      ? folder
                      : labels.hasValues() ? labels.names().get(labels.labels()[row]) : "detector";
              double value = batch.column(0).numbers()[row];
              double[] range = ranges.computeIfAbsent(name, key -> new double[] {value, value});
              range[0] = Math.min(range[0], value);
              range[1] = Math.max(range[1], value);
            }
          }
        });
  }

  /** A JSON string is a YAML one too. */
  private static String quoted(String text) {
    return Json.compact(text);
  }

  private String draft(List<String> sources, @Nullable String target) {
    StringBuilder text = new StringBuilder(HEAD);
    remarks.stream()
        .limit(MAX_COLUMNS)
        .forEach(
            remark ->
                text.append("# ")
                    .append(remark.replaceAll("[\\p{C}\\u2028\\u2029]", "?"))
                    .append('\n'));
    text.append("events: [")
        .append(sources.stream().map(InitCommand::quoted).collect(Collectors.joining(", ")))
        .append("]\ndetectors:\n");
    ranges.entrySet().stream()
        .limit(Study.MAX_DETECTORS)
        .forEach(
            each -> {
              BigDecimal low =
                  BigDecimal.valueOf(Math.max(0, each.getValue()[0]))
                      .round(new MathContext(2, RoundingMode.FLOOR));
              BigDecimal high =
                  BigDecimal.valueOf(Math.nextUp(each.getValue()[1]))
                      .round(new MathContext(2, RoundingMode.CEILING));
              text.append(entry(each.getKey(), target))
                  .append("    energy_range: [")
                  .append(low.toPlainString())
                  .append(", ")
                  .append(high.toPlainString())
                  .append(
                      "]  # CHECK: the energies seen; use the range in which the detector is"
                          + " understood\n")
                  .append(columns)
                  .append(timesAreDoubtful ? TIME_KEYS : "")
                  .append(
                      """
                          # live_time: live.csv      # start, end; without it, outages fake a modulation
                          # mass_kg: 1.0
                          # efficiency: eff.csv      # energy, probability
                          # background: bg.csv       # energy, counts/day/kg/keV
                          # quenching: lindhard      # if the energies are keVee; or a number, or a table
                      """);
            });
    return text.append(
            "# wimp_mass: 100  # gives speeds with one target; with two, the mass is fitted\n")
        .toString();
  }
}
