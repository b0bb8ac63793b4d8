package org.wimpscope.jobs.table;

import static java.util.Objects.requireNonNullElse;

import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A unit of counts for each mass, time and energy, such as events/(tonne year keV).
 *
 * @param kg the mass that a count is for; null if the unit names none. Likewise the other two.
 */
public record RateUnit(@Nullable Double kg, @Nullable Double days, @Nullable Double kev) {
  /** counts/day/kg/keV, in which the project states every rate. */
  public static final RateUnit USUAL = new RateUnit(1.0, 1.0, 1.0);

  private static final Map<String, Double> MASSES =
      Map.of(
          "mg",
          1e-6,
          "g|grams?",
          1e-3,
          "kg|kilograms?",
          1.0,
          "t|tons?|tonnes?",
          1e3,
          "kt|kton",
          1e6);
  private static final Map<String, Double> TIMES =
      Map.of(
          "s|secs?|seconds?",
          1 / 86_400.0,
          "min|minutes?",
          1 / 1440.0,
          "h|hr|hours?",
          1 / 24.0,
          "weeks?",
          7.0,
          "months?",
          365.25 / 12,
          "d|days?",
          1.0,
          "y|yrs?|a|years?",
          365.25);
  private static final String FILLERS = "events?|evts?|counts?|cts|entries|bins?|x|times|ee|nr";

  /** These two already divide. */
  private static final Pattern INVERSE_RATE =
      Pattern.compile("(?i)^(/|per )[ (]*(dru|cpd)|(dru|cpd)\\)? *\\^? *-");

  private static final Pattern INVERSE_GROUP =
      Pattern.compile("\\(([^()/^]*)\\) *\\^? *- *1(?![\\d./]*\\d)");

  /** A word, perhaps after a sign of division or before the power −1. */
  private static final Pattern WORD =
      Pattern.compile("(?i)(/|per(?!\\p{L}))|(\\p{L}+)( *\\^? *\\(?- *1(?![\\d./]*\\d))?");

  private static final Pattern BETWEEN_WORDS = Pattern.compile("[\\s_*·×.,^()\\[\\]-]*");

  /**
   * Null if any part is not understood, as a factor or a square is not. Either all parts divide, or
   * none does, as in the "kg day keV" of "Events/(kg day keV)"; "kg day/keV" is no rate.
   */
  public static @Nullable RateUnit parse(String text) {
    String bare =
        ScaledUnit.plain(text)
            .replaceAll("(?i)\\b(kg|t)(d|days?|y|yr)\\b", "$1 $2")
            .replaceAll("(?i)d\\.r\\.u\\.?", "dru")
            .replaceFirst("^1 */", "/");
    if (INVERSE_RATE.matcher(bare).find()) {
      return null;
    }
    bare =
        spreadPowers(bare.replaceAll("(?i)dru", " /kg day keV ").replaceAll("(?i)cpd", " /day "));
    if (!BETWEEN_WORDS.matcher(WORD.matcher(bare).replaceAll("")).matches()) {
      return null;
    }
    Double[] sizes = new Double[3];
    Set<Boolean> divides = new HashSet<>();
    boolean isBelowLine = false;
    for (MatchResult part : WORD.matcher(bare).results().toList()) {
      String word = part.group(2);
      isBelowLine |= word == null;
      if (word == null || word.toLowerCase(Locale.ROOT).matches(FILLERS)) {
        continue;
      }
      // Mg is a tonne.
      String lower = word.equals("Mg") ? "t" : word.toLowerCase(Locale.ROOT);
      Conventions.EnergyUnit energy = Conventions.EnergyUnit.parse(word);
      Double[] own = {
        find(MASSES, lower), find(TIMES, lower), energy == null ? null : energy.toKev(1)
      };
      int kind = IntStream.range(0, 3).filter(i -> own[i] != null).findFirst().orElse(-1);
      if (kind < 0 || sizes[kind] != null) {
        return null;
      }
      sizes[kind] = own[kind];
      divides.add(isBelowLine || part.group(3) != null);
    }
    return divides.size() > 1 ? null : new RateUnit(sizes[0], sizes[1], sizes[2]);
  }

  /** From (kg day)^-1 to kg^-1 day^-1. */
  private static String spreadPowers(String text) {
    return INVERSE_GROUP
        .matcher(text)
        .replaceAll(
            group -> Matcher.quoteReplacement(group.group(1).replaceAll("\\p{L}+", "$0^-1 ")));
  }

  /** True if a text names a mass and a time to divide by, and so can only be a unit. */
  static boolean isWholeRate(String text) {
    RateUnit unit = parse(text);
    return unit != null && unit.kg != null && unit.days != null;
  }

  private static @Nullable Double find(Map<String, Double> sizes, String word) {
    return sizes.entrySet().stream()
        .filter(each -> word.matches(each.getKey()))
        .map(Map.Entry::getValue)
        .findAny()
        .orElse(null);
  }

  /** True for a bare number of events. */
  public boolean isCount() {
    return kg == null && days == null && kev == null;
  }

  /**
   * A value in this unit as one for each kg and day, and for each keV if it is for an energy at
   * all.
   */
  public double toUsual(double value) {
    return value
        / (requireNonNullElse(kg, 1.0)
            * requireNonNullElse(days, 1.0)
            * requireNonNullElse(kev, 1.0));
  }
}
