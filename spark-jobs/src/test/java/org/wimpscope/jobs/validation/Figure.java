package org.wimpscope.jobs.validation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wimpscope.engine.analysis.Verdict;
import org.wimpscope.engine.ensemble.Trial;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Tails;

/**
 * One entry of a table, written as "KIND ID STUDY KEY=VALUE...". The ID is a regular expression
 * over those of an ensemble's trials, and the study a file below conf/coverage. The keys are
 * `events` and `mass`, which choose points of the grid; `scale` and `set`, which change the study;
 * `digits`; and `show`, which is `min` or `max` in place of a range.
 */
record Figure(Kind kind, String id, String study, Map<String, String> options) {
  private static final Set<String> KEYS =
      Set.of("events", "mass", "scale", "set", "digits", "show");
  private static final double INNER = 1 - Tails.twoSided(1);

  /** Of the windows of one archive. */
  private static final int MONTHS = 72;

  /** All are in per cent, but the last two. */
  enum Kind {
    /**
     * Of the 68% and the 95% interval, among the experiments that give an estimate or an interval.
     */
    COVER,
    COVER68,
    /** How often a 90% limit lies above the truth; it may be more often. */
    LIMIT,
    /** The experiments that give neither. */
    NONE,
    /** Those with p below 0.05, where that should be 5%. */
    P05,
    /** Those with 3 σ, where no more than chance should give them. */
    CLAIM,
    /** The same among archives of 72 experiments each, after the look-elsewhere effect. */
    ARCHIVES,
    /** Those with 3 σ, or with some verdict, where nothing is nominal. */
    SHARE,
    /** The 68% intervals of the mass that are under half as wide as on Asimov data. */
    NARROW,
    /** The largest distance from the truth, in errors. */
    PULL,
    EXPERIMENTS
  }

  /**
   * What one ID gave at one point.
   *
   * @param nominal NaN if there is none
   * @param harmless the sign of a deviation that is no fault; 0 if neither is
   */
  record Value(String where, double value, double nominal, int trials, int harmless) {
    boolean isJudged() {
      return !Double.isNaN(nominal) && trials > 0;
    }

    private double error() {
      return Math.sqrt(nominal * (100 - nominal) / trials);
    }

    boolean isOutside() {
      return isJudged()
          && Math.abs(value - nominal) > 2 * error()
          && (value - nominal) * harmless <= 0;
    }

    @Override
    public String toString() {
      return String.format(Locale.ROOT, "%s: %.2f for %.2f ± %.2f", where, value, nominal, error());
    }
  }

  static Figure parse(String text) {
    String[] words = text.split(" ");
    Map<String, String> options =
        Arrays.stream(words)
            .skip(3)
            .map(word -> word.split("=", 2))
            .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    if (!KEYS.containsAll(options.keySet())) {
      throw new IllegalArgumentException("{" + text + "} has a key that is not one of " + KEYS);
    }
    return new Figure(Kind.valueOf(words[0].toUpperCase(Locale.ROOT)), words[1], words[2], options);
  }

  /** For each number of the entry, its values at all the points and IDs. */
  List<List<Value>> measure(Ensembles ensembles) {
    List<List<Value>> parts = List.of(new ArrayList<>(), new ArrayList<>());
    for (Ensembles.Point point : ensembles.points(this)) {
      Map<String, List<Trial>> byId =
          point.trials().stream()
              .filter(each -> each.id().matches(id))
              .collect(Collectors.groupingBy(Trial::id, TreeMap::new, Collectors.toList()));
      byId.forEach(
          (name, trials) -> {
            List<Value> values = values(point, point.name() + ", " + name, trials);
            IntStream.range(0, values.size()).forEach(i -> parts.get(i).add(values.get(i)));
          });
    }
    if (parts.get(0).isEmpty()) {
      throw new IllegalArgumentException(this + " matches no trial");
    }
    return parts.stream().filter(part -> !part.isEmpty()).toList();
  }

  private List<Value> values(Ensembles.Point point, String where, List<Trial> all) {
    List<Trial> made =
        all.stream()
            .filter(
                each ->
                    each.interval95() != null
                        || !Double.isNaN(each.value())
                        || !Double.isNaN(each.pValue()))
            .toList();
    // The estimators of Shan (2007) are shown for comparison, and are not expected to cover.
    double judged = id.contains("published") ? Double.NaN : 1;
    double threeSigma = id.equals(Trial.EXCESS) ? Verdict.EXCESS : Tails.twoSided(3);
    Value inner = share(where, made, each -> holds(each.interval68(), each), judged * INNER, 0);
    Predicate<Trial> outer = each -> holds(each.interval95(), each);
    return switch (kind) {
      case COVER -> List.of(inner, share(where, made, outer, judged * 0.95, 0));
      case COVER68 -> List.of(inner);
      case LIMIT -> List.of(share(where, made, outer, 0.9, 1));
      case NONE ->
          List.of(new Value(where, 100 - 100.0 * made.size() / all.size(), Double.NaN, 0, 0));
      case P05 -> List.of(share(where, made, each -> each.pValue() < 0.05, judged * 0.05, 0));
      case CLAIM -> List.of(share(where, all, each -> each.pValue() < threeSigma, threeSigma, -1));
      case ARCHIVES -> List.of(archives(where, all));
      case SHARE ->
          List.of(
              share(
                  where,
                  all,
                  each -> each.pValue() < threeSigma || each.value() == 1,
                  Double.NaN,
                  0));
      case NARROW -> {
        double half = width(point.asimovInterval()) / 2;
        yield List.of(
            share(
                where,
                made,
                each -> each.interval68() != null && width(each.interval68()) < half,
                Double.NaN,
                0));
      }
      case PULL ->
          List.of(
              new Value(
                  where,
                  made.stream()
                      .mapToDouble(each -> Math.abs(each.value() - each.truth()) / each.error())
                      .max()
                      .orElse(Double.NaN),
                  Double.NaN,
                  0,
                  0));
      case EXPERIMENTS -> List.of(new Value(where, all.size(), Double.NaN, 0, 0));
    };
  }

  private static boolean holds(Interval interval, Trial trial) {
    return interval != null && interval.contains(trial.truth());
  }

  /** In ln(1 + 100 GeV / m), to which the speeds of a heavy target are in proportion. */
  private static double width(Interval masses) {
    return Math.log1p(100 / Math.max(MassEstimate.LIGHTEST, masses.low()))
        - Math.log1p(100 / masses.high());
  }

  private static <T> Value share(
      String where, List<T> all, Predicate<T> counts, double nominal, int harmless) {
    return new Value(
        where,
        100.0 * all.stream().filter(counts).count() / all.size(),
        100 * nominal,
        all.size(),
        harmless);
  }

  private static Value archives(String where, List<Trial> months) {
    double local = 1 - Math.pow(1 - Verdict.EXCESS, 1.0 / MONTHS);
    List<List<Trial>> archives =
        IntStream.range(0, months.size() / MONTHS)
            .mapToObj(i -> months.subList(i * MONTHS, (i + 1) * MONTHS))
            .toList();
    return share(
        where,
        archives,
        archive -> archive.stream().anyMatch(each -> each.pValue() < local),
        Verdict.EXCESS,
        -1);
  }

  /** An end that lies outside its Monte Carlo error is bold. */
  String format(List<Value> values) {
    List<Value> known =
        values.stream()
            .filter(each -> !Double.isNaN(each.value))
            .sorted(Comparator.comparingDouble(Value::value))
            .toList();
    if (known.isEmpty()) {
      return "none";
    }
    String show = options.getOrDefault("show", "range");
    return Stream.of(
            known.get(show.equals("max") ? known.size() - 1 : 0),
            known.get(show.equals("min") ? 0 : known.size() - 1))
        .map(
            each ->
                String.format(
                    Locale.ROOT,
                    each.isOutside() ? "**%s**" : "%s",
                    String.format(
                        Locale.ROOT,
                        "%,." + options.getOrDefault("digits", "0") + "f",
                        each.value)))
        .distinct()
        .collect(Collectors.joining("–"));
  }
}
