package org.wimpscope.jobs.table;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.Map;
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
          "d|days?|cpd",
          1.0,
          "y|yrs?|a|years?",
          365.25);
  private static final String FILLERS =
      "events?|evts?|counts?|cts|entries|bins?|per|x|times|cdot|ee|nr|mathrm|text|rm";

  /** Null if any part is not understood. Every part divides, however it is written. */
  public static @Nullable RateUnit parse(String text) {
    String bare =
        text.replaceAll("(?i)d\\.?r\\.?u\\.?", " kg day keV ")
            .replaceAll("(?i)\\b(kg|t)(d|days?|y|yr)\\b", "$1 $2")
            .replaceAll("[-−⁻]\\s*[1¹](?!\\d)|^\\s*1\\s*/", " ");
    if (bare.matches("(?s).*[\\d²³].*")) {
      return null;
    }
    Double[] sizes = new Double[3];
    for (String word : bare.split("[^\\p{L}]+", -1)) {
      String lower = word.toLowerCase(Locale.ROOT);
      Conventions.EnergyUnit energy = Conventions.EnergyUnit.parse(word);
      Double[] own = {
        find(MASSES, lower), find(TIMES, lower), energy == null ? null : energy.toKev(1)
      };
      int kind = IntStream.range(0, 3).filter(i -> own[i] != null).findFirst().orElse(-1);
      if (kind < 0 ? !lower.isEmpty() && !lower.matches(FILLERS) : sizes[kind] != null) {
        return null;
      }
      if (kind >= 0) {
        sizes[kind] = own[kind];
      }
    }
    return new RateUnit(sizes[0], sizes[1], sizes[2]);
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
