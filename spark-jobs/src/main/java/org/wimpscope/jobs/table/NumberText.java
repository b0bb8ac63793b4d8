package org.wimpscope.jobs.table;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.List;
import java.util.regex.Pattern;

/** Numbers as people, Fortran and spreadsheets write them. */
public final class NumberText {
  /** Could be one thousand two hundred, or one and a bit. */
  private static final Pattern GROUPED = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");

  private static final Pattern PLAIN =
      Pattern.compile("[+-]?(?:\\d+[.,]?\\d*|[.,]\\d+)(?:[eEdD][+-]?\\d{1,4})?");
  private static final Pattern NOT_FINITE = Pattern.compile("(?i)[+-]?(?:nan|inf|infinity)");
  private static final int MAX_LENGTH = 400;

  /** What a file's first rows show its decimal mark to be. */
  public enum Mark {
    POINT,
    COMMA,
    UNKNOWN
  }

  private NumberText() {}

  /** The common case, fast; NaN for anything else, which {@link #parse} may still read. */
  static double parsePlain(byte[] bytes, int from, int to) {
    // The library also reads 1.5d, 1.5f and hexadecimal, which no data file means.
    if (to == from
        || bytes[to - 1] > '9'
        || bytes[from] > '9'
        || (to - from > 2 && ((bytes[from + 1] | 32) == 'x' || (bytes[from + 2] | 32) == 'x'))) {
      return Double.NaN;
    }
    try {
      return JavaDoubleParser.parseDouble(bytes, from, to - from);
    } catch (NumberFormatException other) {
      return Double.NaN;
    }
  }

  /** NaN if the text is no number. */
  static double parse(String text) {
    String signed = text.replace('−', '-');
    return isNumber(signed)
        ? Double.parseDouble(signed.replace(',', '.').replace('D', 'e').replace('d', 'e'))
        : Double.NaN;
  }

  static boolean isNumber(String text) {
    return text.length() <= MAX_LENGTH && PLAIN.matcher(text).matches();
  }

  public static boolean isNotFinite(String text) {
    return NOT_FINITE.matcher(text).matches();
  }

  /** True if the text's one mark may as well group thousands, given what the file shows. */
  static boolean isAmbiguous(String text, Mark mark) {
    return text.contains(",") != (mark == Mark.COMMA) && GROUPED.matcher(text).matches();
  }

  /** From cells whose mark can only be a decimal one. */
  public static Mark markOf(List<String> cells, boolean commaIsUsual) {
    List<String> clear =
        cells.stream().filter(cell -> isNumber(cell) && !GROUPED.matcher(cell).matches()).toList();
    // Programs write exponents with a point even where people write commas.
    if (clear.stream().anyMatch(cell -> cell.matches("[^eEdD]*,\\d+"))) {
      clear = clear.stream().filter(cell -> !cell.matches(".*\\..*[eEdD].*")).toList();
    }
    long commas = clear.stream().filter(cell -> cell.contains(",")).count();
    long points = clear.stream().filter(cell -> cell.contains(".")).count();
    if (commas + points > 0) {
      return commas > points ? Mark.COMMA : Mark.POINT;
    }
    return commaIsUsual && cells.stream().anyMatch(cell -> cell.contains(","))
        ? Mark.COMMA
        : Mark.UNKNOWN;
  }
}
