package org.wimpscope.engine.physics;

import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;

/** Times are microseconds since 1970-01-01T00:00Z, without leap seconds. */
public final class Times {
  public static final long SECOND = 1_000_000;
  public static final long DAY = 86_400 * SECOND;
  public static final int FIRST_YEAR = 1950;
  public static final int LAST_YEAR = 2099;

  /** The earliest time that is accepted. */
  public static final long MIN = startOfYear(FIRST_YEAR);

  /** The latest time that is accepted. */
  public static final long MAX = startOfYear(LAST_YEAR + 1) - 1;

  private Times() {}

  public static long of(Instant instant) {
    return instant.getEpochSecond() * SECOND + instant.getNano() / 1000;
  }

  public static Instant instant(long time) {
    return Instant.ofEpochSecond(Math.floorDiv(time, SECOND), Math.floorMod(time, SECOND) * 1000);
  }

  /** Whole days since 1970-01-01. */
  public static int day(long time) {
    return (int) Math.floorDiv(time, DAY);
  }

  public static int year(long time) {
    return LocalDate.ofEpochDay(day(time)).getYear();
  }

  public static long startOfYear(int year) {
    return LocalDate.of(year, 1, 1).toEpochDay() * DAY;
  }

  public static long startOf(YearMonth month) {
    return month.atDay(1).toEpochDay() * DAY;
  }

  public static YearMonth month(long time) {
    return YearMonth.from(LocalDate.ofEpochDay(day(time)));
  }

  /** A time or a duration in days. */
  public static double days(long micros) {
    return micros / (double) DAY;
  }
}
