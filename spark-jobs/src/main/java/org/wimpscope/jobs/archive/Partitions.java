package org.wimpscope.jobs.archive;

import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.engine.summary.Span;
import org.wimpscope.jobs.io.Texts;
import org.wimpscope.jobs.table.TimeText;

/** Folders named key=value, with the value escaped as Hive and Spark do it. */
public final class Partitions {
  private static final Pattern ESCAPE = Pattern.compile("(?:%[0-9A-Fa-f]{2})+");

  private Partitions() {}

  /** A folder name that is safe for any value. */
  public static String folder(String key, String value) {
    StringBuilder name = new StringBuilder(key + "=");
    for (byte b : value.getBytes(StandardCharsets.UTF_8)) {
      boolean plain = b > 0 && (Character.isLetterOrDigit(b) || b == '-' || b == '_');
      name.append(
          plain ? String.valueOf((char) b) : "%" + HexFormat.of().withUpperCase().toHexDigits(b));
    }
    return name.toString();
  }

  /** The keys and values of the folders on a file's path, the innermost last. */
  public static Map<String, String> of(String path) {
    Map<String, String> values = new LinkedHashMap<>();
    String[] parts = path.split("/", -1);
    for (int i = 0; i < parts.length - 1; i++) {
      int sign = parts[i].indexOf('=');
      if (sign > 0) {
        String key = unescape(parts[i].substring(0, sign));
        values.remove(key);
        values.put(key, unescape(parts[i].substring(sign + 1)));
      }
    }
    return values;
  }

  private static String unescape(String text) {
    return Texts.canonical(
        ESCAPE
            .matcher(text)
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        new String(
                            HexFormat.of().parseHex(escape.group().replace("%", "")),
                            StandardCharsets.UTF_8))));
  }

  /** The value of the innermost folder of a key on a file's path, or null. */
  static @Nullable String value(String key, String path) {
    return of(path).entrySet().stream()
        .filter(each -> each.getKey().equalsIgnoreCase(key))
        .map(Map.Entry::getValue)
        .reduce((outer, inner) -> inner)
        .orElse(null);
  }

  /** The times that a year=YYYY or date=YYYY-MM-DD folder promises. */
  static Span span(String path) {
    String date = value("date", path);
    long day =
        date == null || !date.matches("\\d{4}-\\d\\d-\\d\\d")
            ? TimeText.INVALID
            : TimeText.parse(date, null);
    if (day != TimeText.INVALID) {
      return new Span(day, day + Times.DAY - 1);
    }
    String year = value("year", path);
    return year == null || !year.matches("\\d{4}")
        ? Span.ALL
        : new Span(
            Times.startOfYear(Integer.parseInt(year)),
            Times.startOfYear(Integer.parseInt(year) + 1) - 1);
  }
}
