package org.wimpscope.jobs.command;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.wimpscope.jobs.archive.Partitions;
import org.wimpscope.jobs.format.Formats;
import org.wimpscope.jobs.format.packed.PackedBatches;
import org.wimpscope.jobs.io.DataFile;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.io.Storage;
import org.wimpscope.jobs.study.Study;
import org.wimpscope.jobs.table.Batch;
import org.wimpscope.jobs.table.BatchReader;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.ColumnBuffer;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;
import org.wimpscope.jobs.table.Part;

/** The draft of a study for files of events, from a sample of their rows. */
final class EventsDraft {
  private static final int BATCHES_A_FILE = 25;
  private static final int MAX_COLUMNS = 12;
  private static final String TIME_KEYS =
      """
          # time_unit: s            # ns, us, ms, s, min, h, d or mjd
          # time_origin: 2020-01-01  # what the times count from
      """;

  private final Storage storage;
  private Conventions conventions;
  private final Map<String, double[]> ranges = new TreeMap<>();
  private final Set<String> remarks = new LinkedHashSet<>();
  private Column energy = Column.energy(Column.Need.REQUIRED);
  private Column time = Column.time(Column.Need.OPTIONAL);
  private String columns = "";
  private boolean timesAreDoubtful;

  /**
   * The titles are those of the first file. With isStated, the user said that the rows are events.
   */
  EventsDraft(
      Storage storage,
      Conventions conventions,
      List<DataFile> files,
      List<String> titles,
      boolean isStated) {
    this.storage = storage;
    this.conventions = conventions;
    chooseColumns(files.get(0), titles);
    columns += isStated ? "    rows: events\n" : "";
    int sampled = Math.min(files.size(), InitCommand.MAX_FILES);
    IntStream.range(0, sampled)
        .forEach(i -> sample(files.get((int) ((long) i * files.size() / sampled))));
    if (ranges.isEmpty()) {
      throw InputException.in(files.get(0).path(), "holds no rows with an energy");
    }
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
              + InitCommand.quoted(title)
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

  /** The entry gives the first lines of a detector, from its name. */
  String text(List<String> sources, UnaryOperator<String> entry) {
    StringBuilder text = new StringBuilder();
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
              text.append(entry.apply(each.getKey()))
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
