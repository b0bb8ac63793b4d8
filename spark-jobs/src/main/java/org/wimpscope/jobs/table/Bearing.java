package org.wimpscope.jobs.table;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How a column that nothing uses could bear on a result, as far as its title tells. */
public enum Bearing {
  WEIGHT("w|" + withWord("\\w*weights? \\w*prescaler? wgt wt")),
  LIVE_TIME(
      withWord("uptime (live|dead|duty|busy|exposure)(time|frac|fraction|cycle|days|seconds)*")),
  ERROR(
      withWord(
              "\\w*errs? \\w*errors? err(lo|hi|low|high|up|down) unc uncertaint(y|ies) stat syst?"
                  + " systematics? \\d?sigma std stddev sumw2 variance")
          // The edge of a band, but not that of a bin.
          + "|(?!"
          + withWord("energy e bin kev time t")
          + "$)(.* )?(up|down|plus|minus|upper|lower|lo|hi)"),
  QUALITY(
      withWord(
          "(is)?(good|bad)(run)? quality dq flags? (is)?valid (is)?ok pass(ed|es)? (is)?veto(ed)?"
              + " status usable excluded? (is)?selected accepted rejected golden use")),
  /** It matters only in a table of runs. */
  CONDITION(withWord("mass threshold gain efficiency resolution"));

  private static final int MAX_TITLE = 100;

  @SuppressWarnings("ImmutableEnumChecker") // A pattern is immutable.
  private final Pattern words;

  Bearing(String words) {
    this.words = Pattern.compile(words);
  }

  /** A pattern of titles that have any of some words, which are patterns with spaces between. */
  private static String withWord(String words) {
    return "(.* )?(" + words.replace(' ', '|') + ")( .*)?";
  }

  /** Of a column of the table that a study names under some key, such as live_time; or null. */
  public static @Nullable Bearing of(String title, String key) {
    Bearing bearing = of(title);
    boolean isHarmless =
        bearing == CONDITION ? !isOfPeriods(key) : bearing == ERROR && key.equals("events");
    return isHarmless ? null : bearing;
  }

  /** True for the key of a table of live time, or of runs. */
  public static boolean isOfPeriods(String key) {
    return key.equals("live_time") || key.equals("runs");
  }

  /** Null if it seems to have none. */
  public static @Nullable Bearing of(String title) {
    if (title.length() > MAX_TITLE) {
      return null;
    }
    String words =
        String.join(" ", Heading.of(title.replaceAll("(?<=[a-z]{2})(?=[A-Z][a-z])", " ")).words());
    return Arrays.stream(values())
        .filter(each -> each.words.matcher(words).matches())
        .findFirst()
        .orElse(null);
  }

  /** True if a column of errors is named after another, as rate_error_a is after rate_a. */
  public static boolean isErrorOf(String title, String other) {
    List<String> stem =
        Heading.of(title).words().stream()
            .filter(word -> !ERROR.words.matcher(word).matches() && !word.matches("low|high"))
            .toList();
    return of(title) == ERROR && !stem.isEmpty() && stem.equals(Heading.of(other).words());
  }

  /** True if a column that holds only this value changes nothing. */
  public boolean isNeutral(String value) {
    return switch (this) {
      case WEIGHT -> value.matches("1(\\.0*)?");
      case ERROR -> value.matches("0(\\.0*)?");
      case LIVE_TIME -> false;
      case QUALITY, CONDITION -> true;
    };
  }
}
