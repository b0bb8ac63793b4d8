package org.wimpscope.jobs.release;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.jobs.Cli;

/**
 * What a release wrote for one study, and how far each number may move. Sums and closed formulas
 * hold to 1e-9, fits to a share of their error, and simulations to their Monte Carlo error.
 */
final class Pin {
  private static final double CLOSED = 1e-9;
  private static final double FIT = 0.05;
  private static final double FOLDED_FIT = 0.15;
  private static final double LIMIT = 0.01;

  /** Three Monte Carlo errors of a difference: those that docs/limits.md gives for toys. */
  private static final double TOY_LIMIT = 0.12;

  private static final double TOY_BAND_END = 0.4;
  private static final double MONTE_CARLO = 3 * Math.sqrt(2);

  /** Only that it is a number is pinned. */
  private static final double ANY = Double.POSITIVE_INFINITY;

  /** Lists whose length a scan or a fit chooses. Their first entries show their keys. */
  private static final Pattern SCANNED =
      Pattern.compile(
          ".*/(mass/curve|with_rates/curve|region_\\d+|ridges/\\d+|fit/bins)/(#|[1-9].*)");

  private static final Pattern SIMULATED =
      Pattern.compile(
          "(/grid/\\d+)?/(estimators|tests|verdicts|limits)/.*|(estimators|tests|verdicts|limits)[\\w-]*\\.csv:.*");
  private static final Pattern LIMITS =
      Pattern.compile(".*/(limits|sensitivity)/.*/(value|median|band_\\d+/\\d|\\w+_sigma)");
  private static final Pattern FITTED =
      Pattern.compile(
          "/(mass|verdict|regions|couplings|modulation|forecast/\\d+/mass)/.*"
              + "|/(detectors|targets)/[^/]+/(speed_range|moment|velocity|halo|density_cross|eta|fit|backgrounds|posterior|effective_nucleus/speed|modulation).*");
  private static final Pattern CLOSED_WITHIN_FITTED =
      Pattern.compile(
          ".*/(#|trend_degree|stated|periods_days/\\d+|dead_periods/.*|modulation/eta/.*"
              + "|modulation/(bins|rate)/\\d+/(low|high|start|end|live_days|rate))");

  /** Closed formulas, but of a mass that may be fitted. */
  private static final Pattern OF_THE_MASS =
      Pattern.compile(".*/published/(moment|velocity|halos).*");

  private static final Pattern CLOSED_TABLES =
      Pattern.compile(
          "(rows|detectors|spectrum|dead-periods|through-year|halo|profile|phase-scan|published-(slopes|eta|mass.*|forecast))\\.csv:.*");

  private final Map<String, String> pinned;
  private final boolean hasToys;
  private final double share;

  /** The largest entry of each list, since some are 0 but for rounding. */
  private final Map<String, Double> sizes = new HashMap<>();

  Pin(Map<String, String> pinned, boolean hasToys) {
    this.pinned = pinned;
    this.hasToys = hasToys;
    share =
        pinned.keySet().stream().anyMatch(key -> key.matches(".*/(with_rates/value|fit/bins/#)"))
            ? FOLDED_FIT
            : FIT;
    pinned.keySet().forEach(key -> sizes.merge(listOf(key), Math.abs(at(key)), Math::max));
  }

  static Pin read(Path file, boolean hasToys) {
    Map<String, String> pinned = new LinkedHashMap<>();
    Cli.read(file).lines().forEach(line -> pinned.put(line.split("\t")[0], line.split("\t", 2)[1]));
    return new Pin(pinned, hasToys);
  }

  /** Of the numbers that may move freely, one of each kind is enough to pin its key. */
  void write(Path file) {
    Set<String> kinds = new HashSet<>();
    Cli.write(
        file,
        pinned.keySet().stream()
            .filter(
                key ->
                    kinds.add(
                            key.replaceAll("/\\d+", "")
                                .replaceFirst("^/(detectors|targets)/[^/]+", "/$1"))
                        || key.matches("/regions/region_68/\\d+/mass|.*_68/.*")
                        || (!Double.isNaN(at(key))
                            && allowed(key) < ANY
                            && !key.matches("/targets.*|.*/(published|spectrum|excluded)/.*|.*#")))
            .map(key -> key + "\t" + pinned.get(key) + "\n")
            .collect(Collectors.joining()));
  }

  List<String> differences(Map<String, String> found) {
    List<String> differences = new ArrayList<>();
    pinned.forEach(
        (key, value) -> {
          String now = found.getOrDefault(key, "missing");
          if (!now.equals(value)
              && !SCANNED.matcher(key).matches()
              && !(distance(key, number(now)) <= allowed(key))) {
            differences.add(key + " was " + value + ", and is " + now + "\n");
          }
        });
    return differences;
  }

  private boolean isFitted(String key) {
    return (FITTED.matcher(key).matches()
            && !CLOSED_WITHIN_FITTED.matcher(key).matches()
            && !is("invert"))
        || (OF_THE_MASS.matcher(key).matches()
            && pinned.containsKey("/mass/value")
            && !key.endsWith("#"));
  }

  private boolean is(String command) {
    return pinned.get("/command").contains(command);
  }

  /** A fit's p-values are compared in standard deviations. */
  private double distance(String key, double now) {
    return key.endsWith("p_value") && isFitted(key)
        ? Math.abs(sigmas(now) - sigmas(at(key)))
        : Math.abs(now - at(key));
  }

  private static double sigmas(double p) {
    return Double.isNaN(p) ? p : Tails.sigmasOfLog(Math.log(Math.max(1e-300, p) / 2));
  }

  private double allowed(String key) {
    double size = Math.abs(at(key));
    if (is("ensemble") && SIMULATED.matcher(key).matches()) {
      double error = at(key.endsWith("/value") ? sibling(key, "error") : key + "_error");
      // A share of 0 or 1 has no error of its own.
      double least = key.matches(".*(coverage|value|_sigma).*") ? 1 / at("/experiments") : 0;
      return Double.isNaN(error) ? ANY : MONTE_CARLO * Math.max(error, least) + CLOSED * size;
    }
    String etaMass = pinned.get(key.replaceFirst("(/limits/eta/\\d+/).*", "$1mass"));
    if (key.contains("/limits/eta/")
        && !key.endsWith("#")
        && pinned.getOrDefault("/mass/value", "").equals(etaMass)) {
      // These bounds move with the fitted mass.
      return ANY;
    }
    if (LIMITS.matcher(key).matches()) {
      return size * (!hasToys ? LIMIT : key.endsWith("band_95/0") ? TOY_BAND_END : TOY_LIMIT);
    }
    if (isFitted(key)) {
      return key.matches(".*(p_value|significance)")
          ? key.startsWith("/verdict") && !hasToys ? FIT : share
          : share * error(key);
    }
    if (key.contains(".csv:") && !is("invert") && !CLOSED_TABLES.matcher(key).matches()) {
      return ANY;
    }
    double largest = sizes.get(listOf(key));
    // A p-value is about exp(−χ²/2), and so magnifies the rounding of the sums.
    return CLOSED
        * (Double.isNaN(largest) ? size : largest)
        * (key.endsWith("p_value") && size > 0 && size < 1e-100 ? -Math.log(size) : 1);
  }

  /** The error of a fitted number: the one beside it, or half of the nearest 68% interval. */
  private double error(String key) {
    if (key.matches(".*/(value|error)") && pinned.containsKey(sibling(key, "error"))) {
      return at(sibling(key, "error"));
    }
    if (key.matches("/regions/(mass|region_\\d+/0/mass)")) {
      // A region of two parameters reaches 1.5 errors to each side.
      return (at("/regions/region_68/" + ((int) at("/regions/region_68/#") - 1) + "/mass")
              - at("/regions/region_68/0/mass"))
          / 3;
    }
    if (key.equals("/regions/cross_section")) {
      String middle = "/regions/region_68/" + (int) at("/regions/region_68/#") / 2;
      return (at(middle + "/high") - at(middle + "/low")) / 3;
    }
    String owner = key.replaceFirst("/(value|interval_\\d+/\\d|pieces_\\d+/\\d+/\\d)$", "");
    return Stream.of("/interval_68", "/pieces_68/0", "/pieces_68/1", "/pieces_68/2")
        .map(name -> new Interval(at(owner + name + "/0"), at(owner + name + "/1")))
        .filter(each -> each.width() > 0)
        .min(Comparator.comparingDouble(each -> Math.abs(each.low() + each.high() - 2 * at(key))))
        .map(each -> each.width() / 2)
        .orElse(ANY);
  }

  private static String sibling(String key, String name) {
    return key.substring(0, key.lastIndexOf('/') + 1) + name;
  }

  private static String listOf(String key) {
    return key.replaceAll("/(curve|covariance|phase_scan|chi2)(/\\d+)+", "/$1");
  }

  private double at(String key) {
    return number(pinned.getOrDefault(key, ""));
  }

  private static double number(String text) {
    return text.matches("-?[\\d.]+([eE][+-]?\\d+)?") ? Double.parseDouble(text) : Double.NaN;
  }
}
