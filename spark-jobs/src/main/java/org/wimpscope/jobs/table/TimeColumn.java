package org.wimpscope.jobs.table;

import static java.util.Objects.requireNonNullElse;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Digits;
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

  /** What a 1 in the column stands for, in µs and in words. */
  private final double tick;

  private final String tickName;
  private final long origin;
  private final boolean trusts1970;
  private final @Nullable String doubt;

  /** In words; null unless the file has a unit and an origin that the study cannot change. */
  private @Nullable String fileClock;

  TimeColumn(Heading heading, Conventions conventions) {
    ScaledUnit scaled = ScaledUnit.of(heading.unit());
    Conventions.TimeScale own = Conventions.TimeScale.parse(scaled.symbol());
    Conventions.TimeScale stated = conventions.timeUnit();
    Long statedOrigin = conventions.timeOrigin();
    unit = own != null ? own : requireNonNullElse(stated, Conventions.TimeScale.S);
    boolean hasFactor = own != null && scaled.hasFactor();
    tick = hasFactor ? scaled.times(unit.micros) : unit.micros;
    tickName = hasFactor ? "units of " + heading.unit() : unit.symbol();
    origin = unit == Conventions.TimeScale.MJD ? MJD_ORIGIN : requireNonNullElse(statedOrigin, 0L);
    // Seconds since 1970 read in a finer unit, or counted from another origin, land in 1970.
    trusts1970 = statedOrigin != null && (statedOrigin != 0 || tick >= Times.SECOND);
    doubt = doubt(heading, own, conventions);
  }

  private @Nullable String doubt(
      Heading heading, Conventions.@Nullable TimeScale own, Conventions conventions) {
    Conventions.TimeScale stated = conventions.timeUnit();
    Arithmetic arithmetic = heading.arithmeticOfQuantity(own != null);
    // "t × 1000" with time_unit: ms is settled.
    boolean namesUnit = heading.words().stream().anyMatch(Heading::isScaledUnit);
    if (arithmetic == Arithmetic.FUNCTION
        || (arithmetic == Arithmetic.FACTOR && (stated == null || namesUnit))) {
      return "has a factor, a power or a logarithm in its title; give it a plain unit, as in"
          + " `time [ms]` or `time [10 ns]`";
    }
    if (own == null) {
      return stated != null || heading.unit().matches("(?i)|utc")
          ? null
          : "holds numbers in "
              + InputException.quote(heading.unit())
              + "; set time_unit and time_origin to say what that means";
    }
    boolean isMjd = own == Conventions.TimeScale.MJD;
    boolean daysAreMjd = own == Conventions.TimeScale.D && stated == Conventions.TimeScale.MJD;
    return stated != null
            && (tick != stated.micros || isMjd != (stated == Conventions.TimeScale.MJD))
            && (daysAreMjd || !conventions.headerWins())
        ? "is in " + tickName + ", but the study says time_unit: " + stated.symbol()
        : null;
  }

  /** Why this column's numbers cannot be read as times; null if they can. */
  @Nullable String doubtAboutNumbers() {
    return doubt;
  }

  long fromNumber(double value) {
    return origin + Math.round(Math.max(-LIMIT, Math.min(LIMIT, value * tick)));
  }

  long fromInteger(long value) {
    double perMicro = 1 / tick;
    if (tick < 1 && perMicro == Math.rint(perMicro)) {
      return origin + Math.floorDiv(value, (long) perMicro);
    }
    return tick == Math.rint(tick) && Math.abs((double) value * tick) < LIMIT
        ? origin + value * (long) tick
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
    return where
        + " when reading "
        + describe()
        + (fileClock == null ? "; check time_unit and time_origin" : "");
  }

  void setFileClock(double micros, long since) {
    String name =
        Arrays.stream(Conventions.TimeScale.values())
            .filter(each -> each.micros == micros)
            .map(Conventions.TimeScale::symbol)
            .findFirst()
            .orElse("units of " + Digits.of(micros / Times.SECOND) + " s");
    fileClock = name + " since " + Times.instant(since) + ", as the file says";
  }

  String describe() {
    if (fileClock != null) {
      return fileClock;
    }
    return unit == Conventions.TimeScale.MJD
        ? "any numbers as MJD"
        : "any numbers as " + tickName + " since " + Times.instant(origin);
  }
}
