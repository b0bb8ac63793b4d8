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
  static final Heading UNTITLED = new Heading("", List.of(), "");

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
          "(?i)(.+?)(?:[\\s_]+in)?[\\s_,]+((?:(?:events?|counts?|evts|cts)[\\s_]*(?:/|per[\\s_])|per[\\s_]|[ck]?m/s).*|dru|cpd.*|percent|pct|%|(?:(?:events?|counts?)"
              + " )?[a-z]+(?:\\^\\{?-1|⁻¹).*)");

  /** A unit that more words follow. */
  private static final Pattern INNER = Pattern.compile("[(\\[](?:in )?([^()\\[\\]]+)[)\\]]");

  private static final Pattern COUNTS_PER =
      Pattern.compile("(?i)(events?|counts?|evts|cts|entries) *(/|per ).*");

  /** A longer title is taken as it stands. */
  private static final int MAX_LENGTH = 300;

  private static final Pattern DETECTOR_UNIT =
      Pattern.compile(
          "n?ph?e|phd|ad[cu]|photoelectrons?|photons|electrons|pairs|ch|channels?|c?s[12]");

  public static Heading of(String title) {
    Heading found = byLastUnit(Texts.canonical(title).strip());
    String text = found.title;
    if (text.length() > MAX_LENGTH) {
      return found;
    }
    if (found.unit.isEmpty()) {
      return new Heading(
          text,
          found.words,
          INNER
              .matcher(text)
              .results()
              .map(each -> each.group(1).strip())
              .filter(each -> isScaledUnit(each) || RateUnit.isWholeRate(each))
              .findFirst()
              .orElse(""));
    }
    // In "Events/keV/(kg day)" the name is part of the unit.
    RateUnit whole = COUNTS_PER.matcher(text).matches() ? RateUnit.parse(text) : null;
    return whole == null || whole.equals(RateUnit.parse(found.unit))
        ? found
        : new Heading(text, found.words, text);
  }

  private static Heading byLastUnit(String text) {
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
          && (isUnit(match.group(2))
              || match.group(2).matches("(?i)[GT]eV|cm2|[pfz]b")
              || text.matches("(?i)(v|speed|velocity) */ *c"))) {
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

  /** The same for a column of energies, whose title may be nothing but its unit. */
  Heading ofEnergy() {
    return unit.isEmpty() && Conventions.EnergyUnit.parse(title) != null
        ? new Heading(title, words, title)
        : this;
  }

  /** What is written outside its unit, as in "log10 rate [dru]" or "v (km/s) × 100". */
  public Arithmetic arithmetic() {
    int at = unit.isEmpty() ? -1 : title.lastIndexOf(unit);
    if (title.length() > MAX_LENGTH) {
      return Arithmetic.NONE;
    }
    return Arithmetic.inName(
        at < 0
            ? title
            : title.substring(0, at).replaceFirst("[(\\[] *$", "")
                + " "
                + title.substring(at + unit.length()).replaceFirst("^ *[)\\]]", ""));
  }

  /** The same for an energy or a time. A unit that was not understood is searched too. */
  Arithmetic arithmeticOfQuantity(boolean isUnitKnown) {
    boolean endsInBareUnit = !unit.isEmpty() && title.endsWith(unit);
    return (isUnitKnown && !endsInBareUnit) || title.length() > MAX_LENGTH
        ? arithmetic()
        : Arithmetic.inTitle(title);
  }

  /**
   * All that the title says of its numbers' unit. With arithmetic that is the whole title, which no
   * reader of units takes for a plain one.
   */
  public String wholeUnit() {
    return arithmetic() == Arithmetic.NONE ? unit : withoutBrackets();
  }

  /** The same for an energy or a time. */
  public String wholeUnitOfQuantity() {
    return arithmeticOfQuantity(isScaledUnit(unit)) == Arithmetic.NONE ? unit : withoutBrackets();
  }

  /** So that it can stand in the brackets of another title. */
  private String withoutBrackets() {
    return title.replaceAll("[()\\[\\]\\s]+", " ").strip();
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

  /** True for a unit of energy or time, with or without a factor. */
  public static boolean isScaledUnit(String text) {
    return isUnit(text) || isUnit(ScaledUnit.of(text).symbol());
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
