package org.wimpscope.jobs.table;

import static java.util.Objects.requireNonNullElse;

import java.time.LocalDate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;

/** How one column's numbers become times, and which times cannot be meant. */
final class TimeColumn {
  private static final long MJD_ORIGIN = LocalDate.of(1858, 11, 17).toEpochDay() * Times.DAY;
  private static final long END_OF_1970 = Times.startOfYear(1971);

  /** Far outside the accepted years, and far from overflow. */
  private static final double LIMIT = 1e18;

  /** In µs since 1970: the year 2001. Twice that is 2033. */
  private static final double RECENT = 1e15;

  private final Conventions.TimeScale unit;
  private final long origin;
  private final boolean trusts1970;
  private final @Nullable String doubt;

  TimeColumn(String headerUnit, Conventions conventions) {
    Conventions.TimeScale own = Conventions.TimeScale.parse(headerUnit);
    Conventions.TimeScale stated = conventions.timeUnit();
    Long statedOrigin = conventions.timeOrigin();
    unit = own != null ? own : requireNonNullElse(stated, Conventions.TimeScale.S);
    origin = unit == Conventions.TimeScale.MJD ? MJD_ORIGIN : requireNonNullElse(statedOrigin, 0L);
    // Seconds since 1970 read in a finer unit, or counted from another origin, land in 1970.
    trusts1970 = statedOrigin != null && (statedOrigin != 0 || unit.micros >= Times.SECOND);
    boolean daysAreMjd = own == Conventions.TimeScale.D && stated == Conventions.TimeScale.MJD;
    if (own != null
        && stated != null
        && own != stated
        && (daysAreMjd || !conventions.headerWins())) {
      doubt = "is in " + own.symbol() + ", but the study says time_unit: " + stated.symbol();
    } else if (own == null
        && stated == null
        && !headerUnit.isEmpty()
        && !headerUnit.equalsIgnoreCase("utc")) {
      doubt =
          "holds numbers in "
              + InputException.quote(headerUnit)
              + "; set time_unit and time_origin to say what that means";
    } else {
      doubt = null;
    }
  }

  /** Why this column's numbers cannot be read as times; null if they can. */
  @Nullable String doubtAboutNumbers() {
    return doubt;
  }

  long fromNumber(double value) {
    return origin + Math.round(Math.max(-LIMIT, Math.min(LIMIT, value * unit.micros)));
  }

  long fromInteger(long value) {
    if (unit == Conventions.TimeScale.NS) {
      return origin + Math.floorDiv(value, 1000);
    }
    return Math.abs((double) value * unit.micros) < LIMIT
        ? origin + value * (long) unit.micros
        : fromNumber((double) value);
  }

  boolean isPlausible(long time) {
    return time <= Times.MAX
        && (time >= END_OF_1970 || (time >= Times.MIN && (time < 0 || trusts1970)));
  }

  /** A unit in which a number would be a recent time since 1970, as a hint; else empty. */
  String likelyUnit(double value) {
    return Stream.of(
            Conventions.TimeScale.S,
            Conventions.TimeScale.MS,
            Conventions.TimeScale.US,
            Conventions.TimeScale.NS)
        .filter(
            other ->
                other != unit && value * other.micros > RECENT && value * other.micros < 2 * RECENT)
        .map(other -> "; it looks like time_unit: " + other.symbol())
        .findFirst()
        .orElse("");
  }

  String explain(long time) {
    String where =
        time >= 0 && time < END_OF_1970
            ? "lands in 1970 (" + Times.instant(time) + ")"
            : "lies outside the years " + Times.FIRST_YEAR + " to " + Times.LAST_YEAR;
    return where + " when reading " + describe() + "; check time_unit and time_origin";
  }

  String describe() {
    return unit == Conventions.TimeScale.MJD
        ? "any numbers as MJD"
        : "any numbers as " + unit.symbol() + " since " + Times.instant(origin);
  }
}
