package org.wimpscope.jobs.table;

import java.util.regex.Pattern;

/** What a title says was done to its quantity, so that the numbers are not in its unit. */
public enum Arithmetic {
  NONE,

  /** Such as "E × 1000", which some write for E times 1000, and some for E in thousands. */
  FACTOR,

  /** A logarithm, a root, a power or an inverse. */
  FUNCTION;

  /**
   * Not a log of times, a log scale, a low gain (lg), an isotope's mass number, the F² of a form
   * factor, the √N of an error, the powers in cm², GeV/c² and χ², or one in a cut such as r² < 9.
   */
  private static final Pattern FUNCTIONS =
      Pattern.compile(
          String.join(
              "|",
              "(?i:(?<![a-z])log(_?(10|2)(?!\\d)|₁₀| *\\())",
              "^(?!.*(?i:time|date|stamp)).*(?<![A-Za-z])(?i:log(e|er|q|energy)?)(?![a-z])"
                  + "(?![ _-]?(?i:scale|axis|spac|bin))",
              "(?<![A-Za-z])([lL]n(?i:e|er|q|energy)?(?![a-z\\d])|lg *\\(|lg E)",
              "(?i:(sqrt|√)(?!["
                  + " _(]*(n|counts?)(?![a-z]))|squared|inverse)(?<!(?i:factor.?squared))",
              "(?<![\\w.^-])1/[(\\[]?\\p{L}|^1 +/",
              "[\\p{L})\\]](?<![Ff]|cm|/c|[cC]hi|χ|[Ff]\\(.\\)) *\\^ *\\(?-?[1-9]\\d*+(?!\\p{L}|"
                  + " *[<>])"));

  private static final String ROUND = "(10+(?![\\d.])|\\d*\\.\\d|1[eE][-+]?\\d)";
  private static final Pattern FACTORS =
      Pattern.compile(
          String.join(
              "|",
              "[×*·] *\\.?\\d|\\d *[×*]|× *$|(?<!\\d)10 *\\^|(?<![\\w.])1[eE][-+]?\\d",
              "((?<![A-Za-z])x|(?i:times|units of))[ _]*" + ROUND,
              "[\\p{L})\\]] */ *" + ROUND + "(?![\\d.]*/)",
              "[\\p{L})\\]]( +/|/ +| per ) *(?!1 *$)[\\d.]+ *$"));

  private static final String UNIT = "((?i:[kmg]?ev(_?(ee|nr|r))?)|[nuµμm]s)(?![A-Za-z])";

  /** A number before the unit; in the title of a rate that would say at which energy it is. */
  private static final Pattern MULTIPLE =
      Pattern.compile(
          String.join(
              "|",
              "(?<![\\d.<>≤≥=-]|[<>≤≥=-] |to |above.|below.|\\d_)" + ROUND + "\\d* ?" + UNIT,
              "(/| in | of ) *(?!1 ?\\p{L})[\\d.]+ *" + UNIT,
              "(?<![\\d.])(?!1\\p{L})[\\d.]+[nuµμm]s(?![A-Za-z])"));

  /** As in [/keV], [per keV], [keV-1], [keV2] and [eV/c]. */
  private static final Pattern POWER_OF_UNIT =
      Pattern.compile("[(\\[] *(/|per ) *\\p{L}|(?i:ev|[(\\[][nuµμm]?s)-?[1-4] *[)\\]]");

  /** What a curve is for, as in "rate at 1e-45" or "signal/100 GeV". */
  private static final Pattern PARAMETER =
      Pattern.compile(
          "(=|\\b(at|for) ) *\\d[-+\\d.e^×*x]*|\\d[-+\\d.e^×*x]* *(cm|[GT]eV|[pfz]b\\b)");

  /** In the name of any column, without its unit. */
  static Arithmetic inName(String name) {
    String plain = PARAMETER.matcher(ScaledUnit.plain(name)).replaceAll(" ");
    return FUNCTIONS.matcher(plain).find()
        ? FUNCTION
        : FACTORS.matcher(plain).find() ? FACTOR : NONE;
  }

  /** In the whole title of an energy or a time. */
  static Arithmetic inTitle(String title) {
    String plain = ScaledUnit.plain(title);
    Arithmetic found = POWER_OF_UNIT.matcher(plain).find() ? FUNCTION : inName(plain);
    return found == NONE && MULTIPLE.matcher(plain).find() ? FACTOR : found;
  }
}
