package org.wimpscope.jobs.table;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;

/** Dates and times in the spellings that have one meaning. Without an offset they are UTC. */
public final class TimeText {
  /** The text is no time. */
  public static final long INVALID = Long.MIN_VALUE;

  /** The text is like 03/04/2020, and the order of day and month is not known. */
  public static final long AMBIGUOUS = Long.MIN_VALUE + 1;

  private static final int MAX_LENGTH = 80;
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?";
  private static final String CLOCK =
      "(?:(?:t|,? +|_)(?<h>\\d{1,2}):?(?<min>\\d\\d)(?::?(?<s>\\d\\d)(?:[.,](?<f>\\d{1,12}))?)?"
          + " ?(?<half>[ap]m)?)?"
          + " ?(?:z|utc|gmt)?(?:(?<sign>[+-])(?<oh>\\d\\d?)(?::?(?<om>\\d\\d))?)?";
  private static final Pattern DAYS =
      Pattern.compile(
          "(-?\\d{1,6}(?:\\.\\d+)?) days?(?: \\+?(\\d\\d):(\\d\\d):(\\d\\d(?:\\.\\d+)?))?");

  private static final Pattern YEAR_LAST =
      spelling("(?<d>\\d\\d?)([/-])(?<m>\\d\\d?)\\2(?<y>\\d{4})");
  private static final List<Pattern> SPELLINGS =
      List.of(
          spelling("(?<y>\\d{4})([-/.])(?<m>\\d\\d?|[a-z]{3})\\2(?<d>\\d\\d?)"),
          spelling("(?<y>\\d{4})(?<m>\\d\\d)(?<d>\\d\\d)(?=t)"),
          // With dots the day comes first wherever they are used.
          spelling("(?<d>\\d\\d?)\\. ?(?<m>\\d\\d?)\\. ?(?<y>\\d{4})"),
          spelling("(?<d>\\d\\d?)(?:st|nd|rd|th|\\.)?[ /-](?<m>[a-z]{3,9})\\.?,?[ /-](?<y>\\d{4})"),
          spelling("(?<m>[a-z]{3,9})\\.? (?<d>\\d\\d?)(?:st|nd|rd|th)?,? (?<y>\\d{4})"));
  private static final List<String> MONTHS =
      List.of(
          "january",
          "february",
          "march",
          "april",
          "may",
          "june",
          "july",
          "august",
          "september",
          "october",
          "november",
          "december");

  private long lastDate = -1;
  private long lastMidnight;

  private static Pattern spelling(String date) {
    return Pattern.compile(WEEKDAY + date + CLOCK);
  }

  /** A time, {@link #INVALID} or {@link #AMBIGUOUS}. */
  public static long parse(String text, @Nullable Boolean dayFirst) {
    if (text.length() > MAX_LENGTH) {
      return INVALID;
    }
    String lower = text.toLowerCase(Locale.ROOT).replace('\u202f', ' ');
    for (Pattern spelling : SPELLINGS) {
      Matcher match = spelling.matcher(lower);
      if (match.matches()) {
        return assemble(match, month(match.group("m")), number(match, "d"));
      }
    }
    Matcher match = YEAR_LAST.matcher(lower);
    if (!match.matches()) {
      return INVALID;
    }
    int first = number(match, "d");
    int second = number(match, "m");
    if (dayFirst == null && first <= 12 && second <= 12 && first != second) {
      return AMBIGUOUS;
    }
    return requireNonNullElse(dayFirst, first > 12)
        ? assemble(match, second, first)
        : assemble(match, first, second);
  }

  /** The order of day and month that some cells prove, if they do and agree. */
  static @Nullable Boolean dayFirstIn(List<String> cells) {
    Set<Boolean> proven = new HashSet<>();
    for (String cell : cells) {
      Matcher match = YEAR_LAST.matcher(cell.toLowerCase(Locale.ROOT));
      if (cell.length() <= MAX_LENGTH
          && match.matches()
          && (number(match, "d") > 12) != (number(match, "m") > 12)) {
        proven.add(number(match, "d") > 12);
      }
    }
    return proven.size() == 1 ? proven.iterator().next() : null;
  }

  private static int month(String text) {
    return Character.isDigit(text.charAt(0))
        ? Integer.parseInt(text)
        : 1
            + IntStream.range(0, 12)
                .filter(i -> MONTHS.get(i).startsWith(text))
                .findFirst()
                .orElse(-1);
  }

  private static int number(Matcher match, String group) {
    return Integer.parseInt(requireNonNullElse(match.group(group), "0"));
  }

  private static long assemble(Matcher match, int month, int day) {
    int hour = number(match, "h");
    String half = match.group("half");
    if (half != null) {
      if (hour < 1 || hour > 12) {
        return INVALID;
      }
      hour = hour % 12 + (half.equals("pm") ? 12 : 0);
    }
    long midnight = midnight(number(match, "y"), month, day);
    long seconds = (hour * 60L + number(match, "min")) * 60 + number(match, "s");
    long offset =
        (number(match, "oh") * 60L + number(match, "om"))
            * ("-".equals(match.group("sign")) ? -60 : 60);
    // A second of 60 is a leap second; 24:00 is the next midnight.
    if (midnight == INVALID
        || seconds > 86_400
        || number(match, "min") > 59
        || number(match, "s") > 60
        || Math.abs(offset) > 18 * 3600) {
      return INVALID;
    }
    long micros =
        Long.parseLong((requireNonNullElse(match.group("f"), "") + "000000").substring(0, 6));
    return midnight + (seconds - offset) * Times.SECOND + micros;
  }

  private static long midnight(int year, int month, int day) {
    try {
      return LocalDate.of(year, month, day).toEpochDay() * Times.DAY;
    } catch (DateTimeException noSuchDay) {
      return INVALID;
    }
  }

  /** 2020-03-04T05:06:07[.digits][Z] only, fast; {@link #INVALID} for anything else. */
  long parseIso(byte[] b, int from, int to) {
    if (to - from < 19
        || b[from + 4] != '-'
        || b[from + 7] != '-'
        || (b[from + 10] != 'T' && b[from + 10] != ' ')
        || b[from + 13] != ':'
        || b[from + 16] != ':') {
      return INVALID;
    }
    int century = pair(b, from);
    int year = pair(b, from + 2);
    int month = pair(b, from + 5);
    int day = pair(b, from + 8);
    int hour = pair(b, from + 11);
    int minute = pair(b, from + 14);
    int second = pair(b, from + 17);
    if ((century | year | month | day | hour | minute | second) < 0
        || hour > 23
        || minute > 59
        || second > 59) {
      return INVALID;
    }
    long date = ((century * 100L + year) * 100 + month) * 100 + day;
    if (date != lastDate) {
      lastDate = date;
      lastMidnight = midnight(century * 100 + year, month, day);
    }
    int end = b[to - 1] == 'Z' ? to - 1 : to;
    int at = from + 19;
    int micros = 0;
    if (at + 1 < end && b[at] == '.') {
      int digits = 0;
      for (at++; at < end && b[at] >= '0' && b[at] <= '9'; at++, digits++) {
        micros = digits < 6 ? micros * 10 + (b[at] - '0') : micros;
      }
      for (; digits < 6; digits++) {
        micros *= 10;
      }
    }
    return at != end || lastMidnight == INVALID
        ? INVALID
        : lastMidnight + ((hour * 60L + minute) * 60 + second) * Times.SECOND + micros;
  }

  private static int pair(byte[] b, int at) {
    int tens = b[at] - '0';
    int ones = b[at + 1] - '0';
    return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -1 : tens * 10 + ones;
  }

  /** A duration as pandas and sheets write it, in days; NaN if the text is none. */
  static double days(String text) {
    Matcher days = DAYS.matcher(text);
    if (!days.matches()) {
      return Double.NaN;
    }
    double seconds = 0;
    for (int part = 2; days.group(2) != null && part <= 4; part++) {
      seconds = 60 * seconds + Double.parseDouble(days.group(part));
    }
    return Double.parseDouble(days.group(1)) + seconds / 86_400;
  }
}
