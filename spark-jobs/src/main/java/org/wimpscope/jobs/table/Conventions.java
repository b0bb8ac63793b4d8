package org.wimpscope.jobs.table;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;

/**
 * What the study says about a file's spelling and units. Null leaves it to the file.
 *
 * @param timeOrigin of numeric times, see {@link Times}
 * @param dayFirst whether 03/04/2020 is in April
 * @param headerWins true if the units are only defaults, which a header may override
 * @param isCalibrated true if energies are left in the file's own unit, for a calibration to
 *     convert
 * @param dataset the tree, group, sheet or zip entry of a file that has several
 */
public record Conventions(
    @Nullable EnergyUnit energyUnit,
    @Nullable TimeScale timeUnit,
    @Nullable Long timeOrigin,
    @Nullable Boolean dayFirst,
    @Nullable Delimiter delimiter,
    boolean headerWins,
    boolean isCalibrated,
    @Nullable String dataset)
    implements Serializable {
  public static final Conventions NONE =
      new Conventions(null, null, null, null, null, false, false, null);

  /** Units of energy. */
  public enum EnergyUnit {
    EV("eV"),
    KEV("keV"),
    MEV("MeV");

    private static final Pattern SYMBOL =
        Pattern.compile("[A-Za-z\\s_.,;:'\"()\\[\\]]+(?:[-^][A-Za-z.]+)?[*†]?");
    private static final Pattern RANGE =
        Pattern.compile("[<>≤≥]=? *[\\d.]+|(\\d+(?:\\.\\d+)?) *(?:-|\\.\\.) *(\\d+(?:\\.\\d+)?)");

    private final String symbol;

    EnergyUnit(String symbol) {
      this.symbol = symbol;
    }

    public String symbol() {
      return symbol;
    }

    /**
     * Reads keV, keVee, keV_nr and the like; null if it is none, or has a factor or a power. meV is
     * not MeV.
     */
    public static @Nullable EnergyUnit parse(String text) {
      ScaledUnit scaled = ScaledUnit.of(withoutRange(ScaledUnit.plain(text)));
      if (scaled.hasFactor() || !SYMBOL.matcher(scaled.symbol()).matches()) {
        return null;
      }
      String bare =
          scaled.symbol().replaceAll("[^A-Za-z]", "").replaceAll("(?i)(?<=ev)(ee|nr|r)$", "");
      return bare.equals("meV")
          ? null
          : Arrays.stream(values())
              .filter(unit -> unit.symbol.equalsIgnoreCase(bare))
              .findFirst()
              .orElse(null);
    }

    /** "2-6 keV" and "> 2 keV" are in keV. "10-3 keV" has lost a superscript. */
    private static String withoutRange(String text) {
      Matcher range = RANGE.matcher(text);
      return range.find()
              && (range.group(1) == null
                  || Double.parseDouble(range.group(1)) < Double.parseDouble(range.group(2)))
          ? range.replaceFirst("")
          : text;
    }

    public double toKev(double value) {
      // Dividing keeps 5000 eV at exactly 5 keV, on the right side of a range's end.
      return this == KEV ? value : this == EV ? value / 1000 : value * 1000;
    }
  }

  /** Units of numeric times. */
  public enum TimeScale {
    NS(0.001, "ns|nanoseconds?"),
    US(1, "[uµμ]s|microseconds?"),
    MS(1000, "ms|milliseconds?"),
    S(1e6, "s|secs?|seconds?|unix"),
    MIN(60e6, "min|minutes?"),
    H(3600e6, "h|hours?"),
    D(86_400e6, "d|days?"),
    MJD(86_400e6, "mjd");

    public final double micros;
    private final String spellings;

    TimeScale(double micros, String spellings) {
      this.micros = micros;
      this.spellings = spellings;
    }

    public String symbol() {
      return name().toLowerCase(Locale.ROOT);
    }

    /** Null if the text names none. */
    public static @Nullable TimeScale parse(String text) {
      String lower = text.strip().toLowerCase(Locale.ROOT);
      return Arrays.stream(values())
          .filter(unit -> lower.matches(unit.spellings))
          .findFirst()
          .orElse(null);
    }
  }

  /** What separates the cells of a line. */
  public enum Delimiter {
    TAB('\t'),
    SEMICOLON(';'),
    BAR('|'),
    COMMA(','),
    SPACE(' ');

    public final byte character;

    Delimiter(char character) {
      this.character = (byte) character;
    }
  }

  /**
   * For a detector's live-time file: its events' way with times, unless the file says otherwise.
   */
  public Conventions forLiveTime() {
    return new Conventions(null, timeUnit, timeOrigin, dayFirst, null, true, false, null);
  }

  /** Energies stay in the file's own unit. */
  public Conventions calibrated() {
    return new Conventions(
        null, timeUnit, timeOrigin, dayFirst, delimiter, headerWins, true, dataset);
  }

  public Conventions withTimeOrigin(long origin) {
    return new Conventions(
        energyUnit, timeUnit, origin, dayFirst, delimiter, headerWins, isCalibrated, dataset);
  }

  /** The same with what a table's own entry says; null changes nothing. */
  public Conventions with(@Nullable EnergyUnit unit, @Nullable String name) {
    return new Conventions(
        unit == null ? energyUnit : unit,
        timeUnit,
        timeOrigin,
        dayFirst,
        delimiter,
        headerWins,
        isCalibrated,
        name == null ? dataset : name);
  }
}
