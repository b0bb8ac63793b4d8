package org.wimpscope.jobs.release;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Interval;

/**
 * How far each number of one output may move. Sums and closed formulas hold to 1e-9, fits to a
 * share of their error, and simulations to their Monte Carlo error.
 */
final class Tolerances {
  /** Only its key is pinned. */
  static final double NONE = Double.NaN;

  private static final double CLOSED = 1e-9;
  private static final double FIT = 0.05;
  private static final double FOLDED_FIT = 0.15;

  /** Relative: of asymptotic limits, and of the speeds and energies that a fit chooses. */
  private static final double PER_CENT = 0.01;

  /** Three Monte Carlo errors of a difference: those that docs/limits.md gives for toys. */
  private static final double TOY_LIMIT = 0.12;

  private static final double TOY_BAND_END = 0.4;
  private static final double MONTE_CARLO = 3 * Math.sqrt(2);

  /** Lists whose length and points a scan or a fit chooses. */
  private static final Pattern SCANNED =
      Pattern.compile(
          ".*/(mass/curve|with_rates/curve|region_\\d+|ridges/\\d+|fit/bins|kernels/\\w+"
              + "|components/[^/]+|excluded_signal/bins)/.*");

  private static final Pattern SIMULATED =
      Pattern.compile(
          "(/grid/\\d+)?/(estimators|spreads|tests|verdicts|limits|modulation_limit)/.*");
  private static final Pattern LIMITS =
      Pattern.compile(
          ".*/(limits|sensitivity|neutrino_floor)/.*/(value|events|lower|unconstrained|median"
              + "|band_\\d+/\\d|\\w+_sigma|cross_section|exposure|neutrino_events)"
              + "|/growth/\\d+/limit.*|/overlay_ratios/.*/ratio|.*/excluded_signal/cross_section");
  private static final Pattern FITTED =
      Pattern.compile(
          "(/windows/\\d+)?/(mass|moments|verdict|local_p_value|regions|couplings|modulation|nuisances"
              + "|stability|best_window/\\w*p_value|growth/\\d+/significance|forecast/\\d+/mass)(/.*)?"
              + "|/(detectors|targets)/[^/]+/(speed_range|moment|velocity|halo|density_cross|eta|fit"
              + "|backgrounds|posterior|effective_nucleus/speed|modulation/|observables/.*/(fit|pull)).*");
  private static final Pattern CLOSED_WITHIN_FITTED =
      Pattern.compile(
          ".*/(#|trend_degree|stated|period_days|periods_days/\\d+|dead_periods/.*|modulation/eta/.*"
              + "|half_lives/\\d+|confidence|experiments|limits/cross_section/\\d+/mass"
              + "|(modulation/(bins|rate|groups)|amplitudes/[^/]+)/\\d+/(low|high|start|end|live_days|rate))");

  private static final Pattern ALWAYS_FOLDED =
      Pattern.compile(".*/(with_rates|fit|eta|backgrounds|couplings|regions|forecast)/.*");

  /** Closed formulas, but of a mass that may be fitted. */
  private static final Pattern OF_THE_MASS =
      Pattern.compile(".*/published/(moment|velocity|halos).*");

  private static final Pattern CLOSED_TABLES =
      Pattern.compile(
          "(rows|detectors|spectrum|dead-periods|through-year|halo|profile|phase-scan|published-(slopes|eta|mass.*|forecast))\\.csv:.*");

  private final Map<String, String> values;
  private final boolean hasToys;
  private final boolean isFolded;

  /** The largest entry of each list, since some are 0 but for rounding. */
  private final Map<String, Double> sizes = new HashMap<>();

  /** By number: how far it may move in results.json, which the tables repeat. */
  private final Map<Double, Double> repeated = new HashMap<>();

  Tolerances(Map<String, String> values, boolean hasToys) {
    this.values = values;
    this.hasToys = hasToys;
    isFolded =
        values.getOrDefault("/mass/method", "").contains("folded")
            || (!values.containsKey("/mass/method")
                && values.keySet().stream().anyMatch(key -> key.endsWith("fit/bins/#")));
    values.keySet().forEach(key -> sizes.merge(listOf(key), Math.abs(at(key)), Math::max));
    values.keySet().stream()
        .filter(key -> key.startsWith("/") && !Double.isNaN(at(key)) && !isInSigmas(key))
        .forEach(key -> repeated.merge(at(key), of(key), Math::max));
  }

  /** A fit's p-values are compared in standard deviations. */
  boolean isInSigmas(String key) {
    return key.endsWith("p_value") && isFitted(key);
  }

  /** {@link #NONE} if no tolerance could tell a fault from a sound change. */
  double of(String key) {
    if (key.contains(".csv:") && !is("invert") && !CLOSED_TABLES.matcher(key).matches()) {
      return repeated.getOrDefault(at(key), NONE);
    }
    if (SCANNED.matcher(key).matches()) {
      return NONE;
    }
    double size = Math.abs(at(key));
    if (is("ensemble") && SIMULATED.matcher(key).matches()) {
      return key.endsWith("#") ? 0 : MONTE_CARLO * monteCarloError(key) + CLOSED * size;
    }
    String etaMass = values.get(key.replaceFirst("(/limits/eta/\\d+/).*", "$1mass"));
    if (key.contains("/limits/eta/")
        && !key.endsWith("#")
        && values.getOrDefault("/mass/value", "").equals(etaMass)) {
      // These bounds move with the fitted mass, and steeply so near the threshold.
      return key.endsWith("/mass") ? of("/mass/value") : NONE;
    }
    if (LIMITS.matcher(key).matches()) {
      return size * (!hasToys ? PER_CENT : key.endsWith("band_95/0") ? TOY_BAND_END : TOY_LIMIT);
    }
    if (isFitted(key)) {
      return fitted(key, size);
    }
    double largest = sizes.get(listOf(key));
    // A p-value is about exp(−χ²/2), and so magnifies the rounding of the sums.
    return CLOSED
        * (Double.isNaN(largest) ? size : largest)
        * (key.endsWith("p_value") && size > 0 && size < 1e-100 ? -Math.log(size) : 1);
  }

  private boolean isFitted(String key) {
    return (FITTED.matcher(key).matches()
            && !CLOSED_WITHIN_FITTED.matcher(key).matches()
            && !is("invert"))
        || (OF_THE_MASS.matcher(key).matches()
            && values.containsKey("/mass/value")
            && !key.endsWith("#"));
  }

  private boolean is(String command) {
    return values.get("/command").contains(command);
  }

  private double fitted(String key, double size) {
    double share = isFolded || ALWAYS_FOLDED.matcher(key).matches() ? FOLDED_FIT : FIT;
    if (key.matches(".*(p_value|significance|/correlation|/pull)")) {
      return key.startsWith("/verdict") && !hasToys ? FIT : share;
    }
    if (key.matches(".*/(chi2(/\\d+)?|likelihood_ratio|excess_deviance)")) {
      // χ² is the square of a distance, which may move by that share of an error.
      return 2 * share * Math.sqrt(Math.max(1, size));
    }
    if (key.endsWith("degrees_of_freedom")) {
      return size == Math.rint(size) ? 0 : 2 * share;
    }
    if (key.matches(".*covariance/\\d+/\\d+")) {
      return 2
          * share
          * Math.sqrt(
              at(key.replaceFirst("/(\\d+)/\\d+$", "/$1/$1"))
                  * at(key.replaceFirst("/\\d+/(\\d+)$", "/$1/$1")));
    }
    if (key.matches(
        ".*/(speed_range/\\d|points/\\d+/(speed|low|high)|speed_spread|best_period_days|margin"
            + "|levels/\\d|modulation/solutions/\\d+/(mass|cross_section)|regions/masses_\\d+/.*)")) {
      return PER_CENT * size;
    }
    if (key.endsWith("/impact_on_limit")) {
      return PER_CENT;
    }
    if (key.endsWith("/impact_on_mass")) {
      return of("/mass/value");
    }
    return share * error(key);
  }

  /** The error of a fitted number: the one beside it, or half of the nearest 68% interval. */
  private double error(String key) {
    if (key.matches(
            ".*/(value|error|amplitude|fitted|from_spectra|any_halo|fit|trend|bias_corrected|error_with\\w+)")
        && values.containsKey(sibling(key, "error"))) {
      return at(sibling(key, "error"));
    }
    if (key.matches(".*/halos/[^/]+/expected/\\d+")) {
      return at(key.replaceFirst("/halos/[^/]+/expected/(\\d+)", "/velocity/points/$1/error"));
    }
    if (key.matches(".*/observables/.*/fit")) {
      return Math.sqrt(at(key));
    }
    if (key.matches(".*/regions/(mass|cross_section)")) {
      // A region of two parameters reaches 1.5 errors to each side.
      String region = sibling(key, "region_68/");
      int count = (int) at(region + "#");
      return key.endsWith("mass")
          ? (at(region + (count - 1) + "/mass") - at(region + "0/mass")) / 3
          : (at(region + count / 2 + "/high") - at(region + count / 2 + "/low")) / 3;
    }
    String owner =
        key.replaceFirst("/(value|isotope_shift|interval_\\d+/\\d|pieces_\\d+/\\d+/\\d)$", "");
    return Stream.of("/interval_68", "/pieces_68/0", "/pieces_68/1", "/pieces_68/2")
        .map(name -> new Interval(at(owner + name + "/0"), at(owner + name + "/1")))
        .filter(each -> each.width() > 0)
        .min(Comparator.comparingDouble(each -> Math.abs(each.low() + each.high() - 2 * at(key))))
        .map(each -> each.width() / 2)
        .orElse(NONE);
  }

  /** Monte Carlo errors have none of their own, and neither has what a few wild fits decide. */
  private double monteCarloError(String key) {
    double root = Math.sqrt(at("/experiments"));
    double value = at(key);
    double stated = at(key.endsWith("/value") ? sibling(key, "error") : key + "_error");
    if (key.matches(".*/(coverage(_\\d+)?|value|open|unavailable)")) {
      // A share of 0 or 1 has no error of its own.
      return Math.max(Math.sqrt(value * (1 - value)), 1 / root) / root;
    }
    if (!Double.isNaN(stated)) {
      return stated;
    }
    if (key.endsWith("/truth")) {
      return PER_CENT * Math.abs(value) / MONTE_CARLO;
    }
    if (key.endsWith("/pull_mean")) {
      return at(sibling(key, "pull_width")) / root;
    }
    if (key.endsWith("/typical_error")) {
      return value / Math.sqrt(2) / root;
    }
    // The quantiles 0.5, 0.84 and 0.975 of a normal law vary by 1.25, 1.5 and 2.7 σ/√n.
    String band = key.replaceFirst("(median|band_\\d+/\\d)$", "band_68/");
    double sigma = (at(band + 1) - at(band + 0)) / 2;
    return sigma / root * (key.endsWith("median") ? 1.25 : key.contains("band_68") ? 1.5 : 2.7);
  }

  private static String sibling(String key, String name) {
    return key.substring(0, key.lastIndexOf('/') + 1) + name;
  }

  private static String listOf(String key) {
    return key.replaceAll("/(curve|covariance|phase_scan|chi2)(/\\d+)+", "/$1");
  }

  private double at(String key) {
    return Pin.number(values.getOrDefault(key, ""));
  }
}
