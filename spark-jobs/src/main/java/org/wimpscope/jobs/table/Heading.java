package org.wimpscope.jobs.table;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.jobs.io.Texts;

/**
 * A column's title, such as "Energy (keV_ee)" or "time_ms", taken apart.
 *
 * @param words of its name, in lower case
 * @param unit empty if it names none
 */
public record Heading(String title, List<String> words, String unit) {
  /** Brackets may nest. HEPData puts LOW or HIGH after them. */
  private static final Pattern BRACKETED =
      Pattern.compile(
          "([^(\\[]*|.*?)[(\\[]([^()\\[\\]]*|(?<=\\[)[^\\[\\]]*|[^()\\[\\]]*\\([^()]*\\)[^()\\[\\]]*)[)\\]]\\s*(LOW|HIGH)?");

  private static final Pattern SUFFIXED =
      Pattern.compile("(.+?)(?:\\s+in)?[\\s_/]+([A-Za-zµμ]+(?:_(?:ee|nr))?|cm2)");

  /**
   * After the name of an energy and its unit, these are the ends of a bin; "min" is no unit there.
   */
  private static final Pattern EDGE = Pattern.compile("(?i)min|max|lo|hi|low|high|lower|upper");

  /** A unit in words or with slashes, without brackets. */
  private static final Pattern SPELLED =
      Pattern.compile(
          "(?i)(.+?)(?:[\\s_]+in)?[\\s_,]+((?:(?:events?|counts?|evts|cts)[\\s_]*(?:/|per[\\s_])|per[\\s_]|[ck]?m/s).*|dru|cpd.*|percent|pct|%)");

  /** A longer title is taken as it stands. */
  private static final int MAX_LENGTH = 300;

  private static final Pattern DETECTOR_UNIT =
      Pattern.compile(
          "n?ph?e|phd|ad[cu]|photoelectrons?|photons|electrons|pairs|ch|channels?|c?s[12]");

  public static Heading of(String title) {
    String text = Texts.canonical(title).strip();
    if (text.length() <= MAX_LENGTH) {
      Matcher match = BRACKETED.matcher(text);
      if (match.matches()) {
        return new Heading(
            text,
            words(match.group(1) + " " + requireNonNullElse(match.group(3), "")),
            match.group(2).strip().replaceFirst("^in\\s+", ""));
      }
      match = SPELLED.matcher(text);
      if (match.matches()) {
        return new Heading(text, words(match.group(1)), match.group(2));
      }
      match = SUFFIXED.matcher(text);
      Heading edge =
          match.matches() && EDGE.matcher(match.group(2)).matches() ? of(match.group(1)) : null;
      if (edge != null
          && (edge.key().equals("bin")
              || Column.energy(Column.Need.OPTIONAL).aliases().contains(edge.key()))) {
        return new Heading(text, words(edge.key() + " " + match.group(2)), edge.unit);
      }
      if (match.matches()
          && (isUnit(match.group(2)) || match.group(2).matches("(?i)[GT]eV|cm2|[pfz]b"))) {
        return new Heading(text, words(match.group(1)), match.group(2));
      }
    }
    // An upper and a lower error differ only in their sign.
    return new Heading(
        text,
        words(text.replaceFirst("\\+$", " plus").replaceFirst("\\s-$", " minus")),
        text.equalsIgnoreCase("mjd") ? "mjd" : "");
  }

  /** True if it is in a detector's own units, such as photoelectrons, and not in one of energy. */
  public boolean isUncalibrated() {
    List<String> named = unit.isEmpty() ? words : List.of(String.join("", words(unit)));
    return !named.isEmpty() && DETECTOR_UNIT.matcher(named.get(named.size() - 1)).matches();
  }

  /** A name with a unit that is stated elsewhere; null if the name has another. */
  public static @Nullable String withUnit(String name, String unit) {
    String own = of(name).unit;
    if (unit.isBlank() || own.isEmpty()) {
      return unit.isBlank() ? name : name + " [" + unit.strip() + "]";
    }
    boolean isSame =
        isUnit(own)
            && Conventions.EnergyUnit.parse(own) == Conventions.EnergyUnit.parse(unit)
            && Conventions.TimeScale.parse(own) == Conventions.TimeScale.parse(unit);
    return isSame || own.equals(unit.strip()) || (own.equals("mjd") && unit.matches("d|days?"))
        ? name
        : null;
  }

  public static boolean isPerCent(String unit) {
    return unit.matches("(?i)%|per ?cent|pct");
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
