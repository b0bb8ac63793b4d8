package org.wimpscope.jobs.study.tables;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;

/** A table of the periods in which a detector ran. Those that its cuts remove are dead time. */
final class LiveTimeTable {
  private static final int START = 0;
  private static final int END = 1;
  private static final int SHARE = 2;
  private static final int FIRST_CUT = 3;

  private final TableEntry entry;
  private final List<String> titles;
  private final List<Cut> cuts;
  private final Field chosen;
  private final boolean isOfRuns;
  private final @Nullable LiveShare form;

  /** Start, end, the live share, one for each cut, and last the detector. */
  private final List<Column> columns = new ArrayList<>();

  /** Whose rows are wanted; empty unless a column says whose they are. */
  private final String detector;

  /**
   * The function gives the titles of the table that has some columns. A table of runs has further
   * roles.
   */
  LiveTimeTable(
      TableEntry entry,
      Function<List<Column>, List<String>> titlesWith,
      String name,
      Collection<String> otherRoles) {
    this.entry = entry;
    isOfRuns = !otherRoles.isEmpty();

    entry
        .keys()
        .get("cuts")
        .refuse(List.of("start", "end"), "select times with the detector's time_range");
    cuts = CutsReader.read(entry.keys().get("cuts"));
    chosen =
        entry
            .keys()
            .get("columns")
            .allowing(
                Stream.of(
                        Stream.of("start", "end", "value", "detector"),
                        Stream.of(LiveShare.values()).map(each -> each.column.role()),
                        otherRoles.stream(),
                        cuts.stream().map(Cut::column))
                    .flatMap(each -> each)
                    .toList());

    columns.add(choose(StudyTables.start(Column.Need.IN_ORDER)));
    columns.add(choose(StudyTables.end(Column.Need.IN_ORDER)));
    titles =
        titlesWith.apply(
            columns.stream()
                .map(
                    each ->
                        each.chosen() != null
                            ? each
                            : new Column(
                                each.role(),
                                each.kind(),
                                Column.Need.OPTIONAL,
                                null,
                                each.aliases()))
                .toList());
    form = form();
    columns.add(
        form == null
            ? BinnedColumns.ignored(LiveShare.LIVE_FRACTION.column)
            : chosen.get(form.column.role()).isAbsent()
                ? form.column.choose(ColumnsReader.choice(chosen.get("value")))
                : choose(form.column));
    cuts.forEach(cut -> columns.add(ColumnsReader.named(chosen, cut.column(), cut.kind())));
    boolean isShared =
        cuts.stream().noneMatch(cut -> Column.detector().isCalled(cut.column()))
            && (!chosen.get("detector").isAbsent() || has(Column.detector()::isCalled));
    columns.add(isShared ? choose(Column.detector()) : BinnedColumns.ignored(Column.detector()));
    detector = isShared ? name : "";
  }

  /** Equal for entries that give the same live time. */
  List<Object> key() {
    return List.of(
        entry.path(),
        columns,
        detector,
        entry.keys().get("unit").or("", Field::text),
        String.valueOf(entry.keys().get("cuts").plain(Map.of())));
  }

  /** The columns of the start and the end, which tell a file's table from its others. */
  List<Column> ends() {
    return columns.subList(START, END + 1);
  }

  List<String> titles() {
    return titles;
  }

  Column choose(Column column) {
    return column.choose(ColumnsReader.choice(chosen.get(column.role())));
  }

  boolean has(Predicate<String> isCalled) {
    return IntStream.range(0, titles.size())
        .anyMatch(
            i ->
                isCalled.test(titles.get(i))
                    && !ColumnsReader.isIgnored(entry.keys(), titles.get(i), i));
  }

  /** Null if every period was live throughout. */
  private @Nullable LiveShare form() {
    List<LiveShare> named =
        Stream.of(LiveShare.values())
            .filter(each -> !chosen.get(each.column.role()).isAbsent())
            .toList();
    if (named.size() > 1) {
      throw chosen.error("takes one of live_fraction, dead_fraction, live_time and dead_time");
    }
    if (!named.isEmpty()) {
      return named.get(0);
    }
    boolean isBare = titles.stream().allMatch(String::isEmpty);
    if (!chosen.get("value").isAbsent()
        || (isBare && !ColumnsReader.isIgnored(entry.keys(), "", SHARE))) {
      return LiveShare.LIVE_FRACTION;
    }
    return Stream.of(LiveShare.values())
        .filter(each -> has(each::isCalled))
        .findFirst()
        .orElse(null);
  }

  /**
   * What was read.
   *
   * @param rows those that pass the cuts, in order of time
   * @param periods of those rows
   * @param rejected how many others the detector has
   */
  record Read(
      StudyTables.Live live,
      WholeTable table,
      List<WholeTable.Row> rows,
      List<LiveTime.Period> periods,
      int rejected) {}

  Read read(Conventions conventions) {
    WholeTable table = entry.read(columns, conventions);
    List<WholeTable.Row> own = ofDetector(table);
    List<WholeTable.Row> kept = own.stream().filter(row -> !isCut(row)).toList();
    List<WholeTable.Row> rows =
        kept.stream().sorted(Comparator.comparingLong(each -> each.times()[START])).toList();
    WholeTable.Row open =
        !rows.isEmpty() && hasNoEnd(rows.get(rows.size() - 1)) ? rows.get(rows.size() - 1) : null;
    for (WholeTable.Row row : kept) {
      if (row.problem() != null && !row.equals(open) && !lacksOnlyTexts(row)) {
        throw table.error(
            row,
            row.problem().cause()
                + (hasNoEnd(row) ? "; only the last period may be left open" : ""));
      }
    }
    List<LiveTime.Period> periods = periods(table, rows, open);
    LiveTime live = entry.field().checked(() -> new LiveTime(periods));
    if (live.periods().isEmpty()) {
      throw InputException.in(
          table.file().path(),
          "holds no live period" + (cuts.isEmpty() ? "" : " that passes its cuts"));
    }
    warnOfUnknownTexts(table);
    String first =
        live.periods().stream()
            .limit(WholeTable.SHOWN)
            .map(
                each ->
                    open != null && each.start() == open.times()[START]
                        ? Times.instant(each.start()) + ", open"
                        : StudyTables.row(each))
            .collect(Collectors.joining(" | "));
    StudyTables.Live found =
        new StudyTables.Live(
            live,
            open == null ? null : open.times()[START],
            kept.size() < own.size(),
            table.file(),
            table.description()
                + (cuts.isEmpty()
                    ? ""
                    : "; " + kept.size() + " of " + own.size() + " rows pass its cuts")
                + "\n    starts: "
                + first,
            table.columns(),
            new Lazy<>(() -> StudyTables.csv(live)));
    return new Read(found, table, rows, periods, own.size() - kept.size());
  }

  private List<LiveTime.Period> periods(
      WholeTable table, List<WholeTable.Row> rows, WholeTable.@Nullable Row open) {
    ToDoubleBiFunction<WholeTable.Row, Long> fractions =
        form != null && table.present().get(SHARE)
            ? form.fractions(entry, table, SHARE)
            : (row, span) -> 1;
    if (open != null && form != null && form.isTime()) {
      throw table.error(
          open,
          "its "
              + form.column.role()
              + " is no share of a period without an end; give it the end up to which that counts");
    }
    if (open != null && !(fractions.applyAsDouble(open, 0L) > 0)) {
      throw table.error(open, "a period without an end needs a live fraction above 0");
    }
    List<LiveTime.Period> periods = new ArrayList<>();
    for (WholeTable.Row row : rows) {
      long start = row.times()[START];
      long end =
          row.equals(open)
              ? rows.get(0).times()[START] + 365 * LiveTime.MAX_YEARS * Times.DAY
              : row.times()[END];
      periods.add(
          StudyTables.period(
              table,
              row,
              start,
              end,
              fractions.applyAsDouble(row, end - start),
              periods.isEmpty() ? Long.MIN_VALUE : periods.get(periods.size() - 1).end()));
    }
    return periods;
  }

  /** A row that names no detector is everyone's. */
  private List<WholeTable.Row> ofDetector(WholeTable table) {
    int index = columns.size() - 1;
    Set<String> names = new TreeSet<>();
    table.rows().forEach(row -> names.add(row.labels().get(index)));
    names.remove("");
    names.stream()
        .filter(name -> !name.equals(detector) && name.equalsIgnoreCase(detector))
        .forEach(
            name ->
                entry
                    .field()
                    .warn(
                        "its rows of "
                            + InputException.quote(name)
                            + " are not those of "
                            + InputException.quote(detector)
                            + "; check the spelling"));
    if (names.contains(detector)) {
      return table.rows().stream()
          .filter(row -> Set.of("", detector).contains(row.labels().get(index)))
          .toList();
    }
    if (!names.isEmpty() && isOfRuns) {
      throw entry
          .field()
          .error(
              "none of its rows is of "
                  + InputException.quote(detector)
                  + "; they name "
                  + names.stream()
                      .limit(WholeTable.SHOWN)
                      .map(InputException::quote)
                      .collect(Collectors.joining(", "))
                  + ". Choose with {file: ..., cuts: {detector: ...}}, or list the column under the"
                  + " table's `ignore`");
    }
    if (!names.isEmpty()) {
      entry
          .field()
          .warn(
              "its rows name other detectors, such as "
                  + InputException.quote(names.iterator().next())
                  + ", and all were taken. Choose with {file: ..., cuts: {detector: ...}}, or list"
                  + " the column under the table's `ignore`");
    }
    return table.rows();
  }

  /**
   * A row that a cut plainly removes need not be sound otherwise, as that of a crashed run is not.
   * An empty text is none of the listed ones.
   */
  private boolean isCut(WholeTable.Row row) {
    return (row.problem() == null || !row.problem().isBroken())
        && IntStream.range(FIRST_CUT, FIRST_CUT + cuts.size())
            .filter(
                c ->
                    cuts.get(c - FIRST_CUT) instanceof Cut.Text text
                        ? text.keepsThem() || !row.labels().get(c).isEmpty()
                        : !Double.isNaN(row.numbers()[c]))
            .anyMatch(c -> !cuts.get(c - FIRST_CUT).passes(row, c));
  }

  /**
   * As a comment is empty in most runs. A row keeps the problem of its first column that has one.
   */
  private boolean lacksOnlyTexts(WholeTable.Row row) {
    String cause = requireNonNull(row.problem()).cause();
    return cause.endsWith(" is empty")
        && columns.stream()
            .anyMatch(
                each -> each.kind() == Column.Kind.LABEL && cause.startsWith(each.role() + " ("))
        && IntStream.range(FIRST_CUT, FIRST_CUT + cuts.size())
            .noneMatch(
                c -> columns.get(c).kind() == Column.Kind.NUMBER && Double.isNaN(row.numbers()[c]));
  }

  private void warnOfUnknownTexts(WholeTable table) {
    for (int c = 0; c < cuts.size(); c++) {
      if (cuts.get(c) instanceof Cut.Text cut) {
        cut.doubt(table, FIRST_CUT + c).ifPresent(entry.field()::warn);
      }
    }
  }

  private static boolean hasNoEnd(WholeTable.Row row) {
    return row.problem() != null && row.problem().cause().matches("end \\(.*\\) is empty");
  }
}
