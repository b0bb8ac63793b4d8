package org.wimpscope.jobs.study.tables;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.detector.LiveTime;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.study.yaml.Field;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;

/**
 * A table of the periods in which a detector ran, and of the share of each that was live.
 *
 * @param cuts choose among its rows; the others are dead time
 */
record LiveTimeTable(TableEntry entry, List<String> titles, List<Cut> cuts) {
  private static final int START = 0;
  private static final int END = 1;
  private static final int SHARE = 2;
  private static final int FIRST_CUT = 3;

  /** A live time may exceed its period by this share and a second, as both are rounded. */
  private static final double ROUNDING = 1e-3;

  private static final Column LIVE_FRACTION =
      StudyTables.liveFraction(Column.Need.OPTIONAL_IN_ORDER);
  private static final Column LIVE_TIME =
      BinnedColumns.number("live_time", "livetime live livesec liveseconds livehours livedays");
  private static final Column DEAD_FRACTION =
      BinnedColumns.number("dead_fraction", "deadfraction deadtimefraction");

  /** Start, end, the live share in one of its forms, and one for each cut. */
  List<Column> columns() {
    Field chosen =
        entry
            .keys()
            .get("columns")
            .allowing(
                Stream.concat(
                        Stream.of(
                            "start", "end", "value", "live_fraction", "live_time", "dead_fraction"),
                        cuts.stream().map(Cut::column))
                    .toList());
    List<Column> columns = new ArrayList<>();
    Stream.of(StudyTables.start(Column.Need.IN_ORDER), StudyTables.end(Column.Need.IN_ORDER))
        .forEach(each -> columns.add(each.choose(ColumnsReader.choice(chosen.get(each.role())))));
    columns.add(share(chosen));
    cuts.forEach(cut -> columns.add(ColumnsReader.named(chosen, cut.column(), cut.kind())));
    return columns;
  }

  private Column share(Field chosen) {
    List<Column> forms = List.of(LIVE_FRACTION, LIVE_TIME, DEAD_FRACTION);
    List<Column> named =
        forms.stream().filter(each -> !chosen.get(each.role()).isAbsent()).toList();
    if (named.size() > 1) {
      throw chosen.error("takes one of live_fraction, dead_fraction and live_time");
    }
    if (!named.isEmpty()) {
      return named.get(0).choose(ColumnsReader.choice(chosen.get(named.get(0).role())));
    }
    if (!chosen.get("value").isAbsent()) {
      return LIVE_FRACTION.choose(ColumnsReader.choice(chosen.get("value")));
    }
    if (titles.stream().allMatch(String::isEmpty)) {
      return ColumnsReader.isIgnored(entry.keys(), "", SHARE)
          ? BinnedColumns.ignored(LIVE_FRACTION)
          : LIVE_FRACTION;
    }
    // Only a live time is in a unit of time. Without one it is left unread, and so warned of.
    return forms.stream()
        .filter(
            form ->
                IntStream.range(0, titles.size())
                    .filter(i -> form.isCalled(titles.get(i)))
                    .filter(i -> !ColumnsReader.isIgnored(entry.keys(), titles.get(i), i))
                    .anyMatch(
                        i -> form.equals(LIVE_TIME) == (micros(unitIn(titles.get(i))) != null)))
        .findFirst()
        .orElse(BinnedColumns.ignored(LIVE_FRACTION));
  }

  /** It may also be a word of the name, as in live_days. */
  private static String unitIn(String title) {
    Heading heading = Heading.of(title);
    return heading.unit().isEmpty()
        ? String.join("", heading.words()).replaceFirst("^live(time)?", "")
        : heading.unit();
  }

  private static @Nullable Double micros(String written) {
    Conventions.TimeScale unit = Conventions.TimeScale.parse(written);
    return unit == null || unit == Conventions.TimeScale.MJD ? null : unit.micros;
  }

  StudyTables.Live read(Conventions conventions) {
    List<Column> columns = columns();
    WholeTable table = entry.read(columns, conventions);
    List<WholeTable.Row> rows =
        table.rows().stream()
            .filter(row -> !isCut(row))
            .sorted(Comparator.comparingLong(each -> each.times()[START]))
            .toList();
    WholeTable.Row open =
        !rows.isEmpty() && hasNoEnd(rows.get(rows.size() - 1)) ? rows.get(rows.size() - 1) : null;
    for (WholeTable.Row row : table.rows()) {
      if (row.problem() != null && !row.equals(open) && !isCut(row)) {
        throw table.error(
            row,
            row.problem().cause()
                + (hasNoEnd(row) ? "; only the last period may be left open" : ""));
      }
    }
    ToDoubleFunction<WholeTable.Row> fraction = fractions(table, columns.get(SHARE).role());
    if (open != null && !(fraction.applyAsDouble(open) > 0)) {
      throw table.error(open, "a period without an end needs a live fraction above 0");
    }
    List<LiveTime.Period> periods = new ArrayList<>();
    for (WholeTable.Row row : rows) {
      periods.add(
          StudyTables.period(
              table,
              row,
              row.times()[START],
              row.equals(open)
                  ? rows.get(0).times()[START] + 365 * LiveTime.MAX_YEARS * Times.DAY
                  : row.times()[END],
              fraction.applyAsDouble(row),
              periods.isEmpty() ? Long.MIN_VALUE : periods.get(periods.size() - 1).end()));
    }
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
    return new StudyTables.Live(
        live,
        open == null ? null : open.times()[START],
        table.file(),
        table.description()
            + (cuts.isEmpty()
                ? ""
                : "; " + rows.size() + " of " + table.rows().size() + " rows pass its cuts")
            + "\n    starts: "
            + first,
        table.columns(),
        new Lazy<>(() -> StudyTables.csv(live)));
  }

  /**
   * A row that a cut plainly removes need not be sound otherwise, as that of a crashed run is not.
   */
  private boolean isCut(WholeTable.Row row) {
    return (row.problem() == null || !row.problem().isBroken())
        && IntStream.range(FIRST_CUT, FIRST_CUT + cuts.size())
            .filter(c -> !Double.isNaN(row.numbers()[c]) || !row.labels().get(c).isEmpty())
            .anyMatch(c -> !cuts.get(c - FIRST_CUT).passes(row, c));
  }

  /** A misspelt text among those to leave out would leave its periods in. */
  private void warnOfUnknownTexts(WholeTable table) {
    for (int c = 0; c < cuts.size(); c++) {
      int index = FIRST_CUT + c;
      if (cuts.get(c) instanceof Cut.Text cut && !cut.keepsThem()) {
        Set<String> unknown = new TreeSet<>(cut.values());
        table.rows().forEach(row -> unknown.remove(row.labels().get(index)));
        for (String text : unknown) {
          entry
              .keys()
              .get("cuts")
              .get(cut.column())
              .warn(
                  "no row has "
                      + InputException.quote(text)
                      + ", so none is left out for it; check its spelling");
        }
      }
    }
  }

  /** NaN where a live time has no period to be a share of. */
  private ToDoubleFunction<WholeTable.Row> fractions(WholeTable table, String role) {
    if (!table.present().get(SHARE)) {
      return row -> 1;
    }
    if (!role.equals(LIVE_TIME.role())) {
      double whole =
          entry.unit(table, SHARE, CurveKind::perShare, CurveKind.EFFICIENCY.expectedUnit());
      return role.equals(DEAD_FRACTION.role())
          ? row -> 1 - row.numbers()[SHARE] / whole
          : row -> row.numbers()[SHARE] / whole;
    }
    Double titled = micros(unitIn(table.titles().get(SHARE)));
    double micros =
        titled != null && entry.keys().get("unit").isAbsent()
            ? titled
            : entry.unit(table, SHARE, LiveTimeTable::micros, "one of time, such as s, h or d");
    return row -> hasNoEnd(row) ? Double.NaN : fraction(table, row, micros * row.numbers()[SHARE]);
  }

  private static double fraction(WholeTable table, WholeTable.Row row, double liveMicros) {
    double span = (double) (row.times()[END] - row.times()[START]);
    if (span > 0 && liveMicros > span * (1 + ROUNDING) + Times.SECOND) {
      throw table.error(
          row,
          "the live time in "
              + InputException.quote(table.titles().get(SHARE))
              + " is "
              + Digits.of(liveMicros / span, 3)
              + " times as long as the period; check its unit, or list it under the table's"
              + " `ignore`");
    }
    return Math.min(1, liveMicros / span);
  }

  private static boolean hasNoEnd(WholeTable.Row row) {
    return row.problem() != null && row.problem().cause().matches("end \\(.*\\) is empty");
  }
}
