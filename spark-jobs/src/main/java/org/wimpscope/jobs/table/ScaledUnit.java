package org.wimpscope.jobs.table;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A unit and the number before it, as in "10 ns", "0.1 keV", "1e3 eV" or "10⁻³ dru".
 *
 * @param factor 1 if there is none
 * @param symbol all that follows the factor
 */
public record ScaledUnit(BigDecimal factor, String symbol) {
  private static final Pattern SUPERSCRIPT = Pattern.compile("\\^?([⁺⁻]?[⁰¹²³⁴-⁹]+)");
  private static final Pattern POWER_OF_TEN =
      Pattern.compile("^10 *\\^ *(?:\\(([-+]?\\d\\d?)\\)|([-+]?\\d\\d?))");
  private static final Pattern SCALED =
      Pattern.compile(
          "((?:\\d{1,20}(?:\\.\\d{0,20})?|\\.\\d{1,20})(?:[eE][-+]?\\d\\d?)?)[ *·×]*([\\p{L}%].*)");

  public static ScaledUnit of(String unit) {
    String plain = plain(unit);
    Matcher scaled = SCALED.matcher(POWER_OF_TEN.matcher(plain).replaceFirst("1e$1$2"));
    return scaled.matches() && new BigDecimal(scaled.group(1)).signum() > 0
        ? new ScaledUnit(new BigDecimal(scaled.group(1)).stripTrailingZeros(), scaled.group(2))
        : new ScaledUnit(BigDecimal.ONE, plain);
  }

  /** Without the markup of TeX and ROOT, and with each power written as ^-1. */
  public static String plain(String text) {
    return SUPERSCRIPT
        .matcher(text)
        .replaceAll(power -> "^" + Normalizer.normalize(power.group(1), Normalizer.Form.NFKC))
        .replaceAll("[\\\\#]times", "×")
        .replaceAll("[\\\\#](cdot|upoint)|[⋅∙•]", "·")
        .replaceAll("\\\\(mathrm|text|rm)|[{}$#]", "")
        .replaceAll("\\\\[,;! ]?|[\\u2009\\u202f~]", " ")
        .replace("**", "^")
        .replaceAll("[−–]", "-")
        .strip();
  }

  public boolean hasFactor() {
    return factor.compareTo(BigDecimal.ONE) != 0;
  }

  /** Its size, from that of its symbol. */
  public double times(double size) {
    return factor.multiply(BigDecimal.valueOf(size)).doubleValue();
  }

  boolean isPowerOfTen() {
    return factor.unscaledValue().equals(BigDecimal.ONE.unscaledValue());
  }
}
