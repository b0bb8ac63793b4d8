package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNullElse;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.TimeZone;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.format.packed.Meaning;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;
import org.wimpscope.jobs.table.Conventions;
import org.wimpscope.jobs.table.ScaledUnit;
import org.wimpscope.jobs.table.TimeText;

/** A unit of time of the CF conventions, such as "hours since 2020-9-13 12:0:0". */
final class CfTime {
  static final Pattern SINCE = Pattern.compile("(?i)(.+?) +since +(.*)");

  /** No part needs its leading zeros, and a zone needs no sign. */
  private static final Pattern ORIGIN =
      Pattern.compile(
          "(\\d{1,4})-(\\d\\d?)-(\\d\\d?)(?:(?:T|"
              + " +)(\\d\\d?)(?::(\\d\\d?)(?::(\\d\\d?)(\\.\\d+)?)?)?)?(?:"
              + " *(Z|UTC|GMT|[-+][\\d:]+)| +(\\d\\d?:\\d\\d))?");

  private static final long FIRST_GREGORIAN = LocalDate.of(1582, 10, 15).toEpochDay() * Times.DAY;

  private CfTime() {}

  /** Null if the unit is no such one. The calendar is empty if none is named. */
  static Meaning.@Nullable Instants of(String unit, String calendar) {
    Matcher since = SINCE.matcher(unit);
    if (!since.matches()) {
      return null;
    }
    ScaledUnit tick = ScaledUnit.of(since.group(1));
    Conventions.TimeScale scale = Conventions.TimeScale.parse(tick.symbol());
    long origin = TimeText.parse(padded(since.group(2)), null);
    if (scale == null || origin == TimeText.INVALID || origin == TimeText.AMBIGUOUS) {
      return null;
    }
    boolean isProleptic = calendar.equalsIgnoreCase("proleptic_gregorian");
    if (!isProleptic && !calendar.matches("(?i)|standard|gregorian")) {
      throw new Refusal(
          "has the calendar " + InputException.quote(calendar) + ", which is not supported");
    }
    return new Meaning.Instants(
        tick.times(scale.micros),
        isProleptic || origin >= FIRST_GREGORIAN ? origin : asJulian(origin));
  }

  private static String padded(String origin) {
    Matcher parts = ORIGIN.matcher(origin);
    if (!parts.matches()) {
      return origin;
    }
    Object[] numbers = new Object[6];
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = Integer.valueOf(requireNonNullElse(parts.group(i + 1), "0"));
    }
    return String.format(Locale.ROOT, "%04d-%02d-%02dT%02d:%02d:%02d", numbers)
        + requireNonNullElse(parts.group(7), "")
        + (parts.group(9) == null ? requireNonNullElse(parts.group(8), "") : "+" + parts.group(9));
  }

  /** The standard calendar, which is also the default, is Julian before October 1582. */
  private static long asJulian(long written) {
    LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(written, Times.DAY));
    GregorianCalendar mixed = new GregorianCalendar(TimeZone.getTimeZone(ZoneOffset.UTC));
    mixed.clear();
    mixed.set(date.getYear(), date.getMonthValue() - 1, date.getDayOfMonth());
    return 1000 * mixed.getTimeInMillis() + Math.floorMod(written, Times.DAY);
  }
}
