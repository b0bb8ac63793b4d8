package org.wimpscope.jobs.table;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wimpscope.jobs.io.Texts;

/**
 * A column's title, such as "Energy (keV_ee)" or "time_ms", taken apart.
 *
 * @param words of its name, in lower case
 * @param unit empty if it names none
 */
public record Heading(String title, List<String> words, String unit) {
  private static final Pattern BRACKETED = Pattern.compile("(.*?)[(\\[]([^()\\[\\]]*)[)\\]]\\s*");
  private static final Pattern SUFFIXED =
      Pattern.compile("(.+?)(?:\\s+in)?[\\s_/]+([A-Za-zµμ]+(?:_(?:ee|nr))?)");

  static Heading of(String title) {
    String text = Texts.canonical(title).strip();
    Matcher match = BRACKETED.matcher(text);
    if (match.matches()) {
      return new Heading(text, words(match.group(1)), match.group(2).strip());
    }
    match = SUFFIXED.matcher(text);
    if (match.matches() && isUnit(match.group(2))) {
      return new Heading(text, words(match.group(1)), match.group(2));
    }
    return new Heading(text, words(text), text.equalsIgnoreCase("mjd") ? "mjd" : "");
  }

  public static boolean isUnit(String text) {
    return Conventions.EnergyUnit.parse(text) != null
        || Conventions.TimeScale.parse(text) != null
        || text.equals("meV");
  }

  private static List<String> words(String text) {
    return Arrays.stream(text.toLowerCase(Locale.ROOT).split("[^\\p{L}\\p{N}]+", -1))
        .filter(word -> !word.isEmpty())
        .toList();
  }

  String key() {
    return String.join("", words);
  }

  /** The key with the unit left in, which tells energy_keV from energy_eV. */
  String fullKey() {
    return String.join("", words(title));
  }
}
