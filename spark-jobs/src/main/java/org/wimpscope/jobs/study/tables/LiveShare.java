package org.wimpscope.jobs.study.tables;

import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Digits;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.WholeTable;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Column;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.Heading;

/** The forms in which a table says how much of each period was live, the preferred one first. */
enum LiveShare {
  LIVE_FRACTION(StudyTables.liveFraction(Column.Need.OPTIONAL_IN_ORDER)),
  LIVE_TIME(
      BinnedColumns.number("live_time", "livetime live livesec liveseconds livehours livedays")),
  DEAD_FRACTION(BinnedColumns.number("dead_fraction", "deadfraction deadtimefraction deadtime")),
  DEAD_TIME(
      BinnedColumns.number("dead_time", "deadtime dead deadsec deadseconds deadhours deaddays"));

  /** A time may exceed its period by this share and a second, as both are rounded. */
  private static final double ROUNDING = 1e-3;

  @SuppressWarnings("ImmutableEnumChecker") // Its list of aliases is.
  final Column column;

  LiveShare(Column column) {
    this.column = column;
  }

  boolean isTime() {
    return this == LIVE_TIME || this == DEAD_TIME;
  }

  /** A bare "livetime" or "deadtime" could be in any unit, and so is of no form. */
  boolean isCalled(String title) {
    Heading heading = Heading.of(title);
    return column.isCalled(title)
        && isTime() == (micros(unitIn(heading)) != null)
        && !(heading.unit().isEmpty() && String.join("", heading.words()).equals("deadtime"));
  }

  /** It may also be a word of the name, as in live_days. */
  private static String unitIn(Heading heading) {
    return heading.unit().isEmpty()
        ? String.join("", heading.words()).replaceFirst("^(live|dead)(time)?", "")
        : heading.unit();
  }

  private static @Nullable Double micros(String written) {
    Conventions.TimeScale unit = Conventions.TimeScale.parse(written);
    return unit == null || unit == Conventions.TimeScale.MJD ? null : unit.micros;
  }

  /** The live fraction of a row, from the column at some index and the µs of its period. */
  ToDoubleBiFunction<WholeTable.Row, Long> fractions(
      TableEntry entry, WholeTable table, int index) {
    DoubleUnaryOperator live =
        this == LIVE_FRACTION || this == LIVE_TIME ? share -> share : share -> 1 - share;
    if (!isTime()) {
      double whole =
          entry.unit(table, index, CurveKind::perShare, CurveKind.EFFICIENCY.expectedUnit());
      return (row, span) -> live.applyAsDouble(row.numbers()[index] / whole);
    }
    String title = table.titles().get(index);
    Double titled = micros(unitIn(Heading.of(title)));
    double unit =
        titled != null && entry.keys().get("unit").isAbsent()
            ? titled
            : entry.unit(table, index, LiveShare::micros, "one of time, such as s, h or d");
    return (row, span) -> {
      double share = unit * row.numbers()[index] / (double) span;
      if (span > 0 && share > 1 + ROUNDING + Times.SECOND / (double) span) {
        throw table.error(
            row,
            "the time in "
                + InputException.quote(title)
                + " is "
                + Digits.of(share, 3)
                + " times as long as the period; check its unit, or list it under the table's"
                + " `ignore`");
      }
      return live.applyAsDouble(Math.min(1, share));
    };
  }
}
