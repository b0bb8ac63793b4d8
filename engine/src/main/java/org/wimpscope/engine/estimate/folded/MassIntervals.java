package org.wimpscope.engine.estimate.folded;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.Scan;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Tails;
import org.wimpscope.engine.math.Vectors;

/** The masses that a scan does not exclude at a level of z. Each search adds to the scan. */
final class MassIntervals {
  /** A mass is ruled out if its deviance exceeds the estimate's by this; a true one seldom does. */
  static final double MISFIT = 16;

  /** The p-value of the best pilot below which no mass fits. */
  static final double HOPELESS = 1e-9;

  /**
   * Where the spectra say little, z wanders and breaks the interval into pieces, each of which
   * covers too seldom. Gaps are bridged up to a depth in z of this factor times the square of how
   * far z falls on its way up, and at most the next constant. Both come from ensembles of 25 and
   * 250 events.
   */
  private static final double BRIDGING = 0.02;

  private static final double DEEPEST_GAP = 0.6;

  /** An end that is expected within this of the root in ln m is tried at once. */
  private static final double NARROW = 0.11;

  /**
   * Another piece is a rival if its deviance exceeds the estimate's by less than this times the
   * level squared. An interval that left its rivals out would cover too seldom.
   */
  private static final double RIVAL = 1.25;

  /** Where z rises by less than this with ln m, it is small for want of information alone. */
  private static final double RIVAL_SLOPE = 3;

  /** With less signal, in events, a few of them near a threshold make rivals by chance. */
  private static final double RIVAL_EVENTS = 200;

  private static final double LEVEL_STEP = 0.02;

  private final MassScan scan;
  private final Outcome<MassScan.Crossing> root;
  private final double leastDeviance;
  private final double deepestGap;

  MassIntervals(MassScan scan, Outcome<MassScan.Crossing> root) {
    this.scan = scan;
    this.root = root;
    leastDeviance =
        root.optional().map(found -> found.near().deviance()).orElseGet(this::leastPlausible);
    deepestGap = Math.min(DEEPEST_GAP, BRIDGING * Math.pow(wandering(), 2));
  }

  /** The sum of the falls of z with rising mass, within ±3 and where a halo fits. */
  private double wandering() {
    double[] z =
        scan.all().stream()
            .filter(each -> each.deviance() < leastDeviance + MISFIT)
            .mapToDouble(each -> Math.max(-3, Math.min(3, each.z())))
            .toArray();
    return IntStream.range(1, z.length).mapToDouble(i -> Math.max(0, z[i - 1] - z[i])).sum();
  }

  /** Without a root, masses are allowed only if some halo fits at one of them. */
  private double leastPlausible() {
    double least = scan.leastDeviance();
    return Double.isFinite(least) && Tails.chiSquared(least, scan.whole().bins()) > HOPELESS
        ? least
        : Double.NEGATIVE_INFINITY;
  }

  /** Above 0 if a mass is excluded at a level of z. */
  double excess(MassScan.Tried tried, double level) {
    double misfit =
        Double.isFinite(tried.deviance())
            ? Math.min(3, (tried.deviance() - leastDeviance) / MISFIT - 1)
            : 3;
    return Double.isNaN(tried.z()) ? misfit : Math.max(Math.abs(tried.z()) - level, misfit);
  }

  /** The piece around the root, stretched over its rivals; without a root, all pieces together. */
  Optional<Interval> mainPiece(double level) {
    for (int direction = -1; root.isKnown() && level > 1 && direction <= 1; direction += 2) {
      MassScan.Tried start = root.get().near();
      double offset = (direction * level - start.z()) / start.slope();
      double end = start.logMass() + offset;
      if (Math.abs(offset) < NARROW
          && end > scan.all().get(0).logMass()
          && end < Math.log(MassEstimate.HEAVIEST)) {
        scan.at(end);
      }
    }
    List<MassScan.Tried> all = scan.all();
    return mainRun(all, level).map(statistic(all, level)::interval);
  }

  private Optional<Scan.Run> mainRun(List<MassScan.Tried> all, double level) {
    Scan statistic = statistic(all, level);
    Stream<Scan.Run> runs = statistic.runs(0).stream();
    if (root.isKnown()) {
      int place = all.indexOf(root.get().near());
      runs =
          Stream.concat(
              statistic.runs(deepestGap).stream().filter(run -> run.holds(place)),
              runs.filter(
                  run ->
                      all.subList(run.first(), run.last() + 1).stream()
                          .anyMatch(each -> isRival(each, level))));
    }
    return runs.reduce(
        (a, b) -> new Scan.Run(Math.min(a.first(), b.first()), Math.max(a.last(), b.last())));
  }

  /** The least level, up to some highest, at which the main piece holds a value of ln m. */
  double levelHolding(double logMass, double highest) {
    MassScan.Tried tried = scan.at(logMass);
    List<MassScan.Tried> all = scan.all();
    int place = all.indexOf(tried);
    return DoubleStream.iterate(
            LEVEL_STEP / 2, level -> level < highest, level -> level + LEVEL_STEP)
        .filter(
            level ->
                mainRun(all, level + LEVEL_STEP / 2).filter(run -> run.holds(place)).isPresent())
        .findFirst()
        .orElse(highest);
  }

  private boolean isRival(MassScan.Tried tried, double level) {
    return scan.whole().effectiveEvents() >= RIVAL_EVENTS
        && tried.slope() > RIVAL_SLOPE
        && tried.deviance() < leastDeviance + RIVAL * level * level;
  }

  private Scan statistic(List<MassScan.Tried> all, double level) {
    return new Scan(
        Vectors.tabulate(all.size(), i -> excess(all.get(i), level)),
        i ->
            Math.exp(
                scan.crossing(all.get(i), all.get(i + 1), each -> excess(each, level)).logMass()));
  }

  private List<Interval> pieces(double level) {
    return statistic(scan.all(), level).intervals(0);
  }

  /** The main piece stands for those that it has taken in. */
  List<Interval> piecesBeside(@Nullable Interval main, double level) {
    if (main == null || !root.isKnown()) {
      return pieces(level);
    }
    return Stream.concat(
            Stream.of(main),
            pieces(level).stream()
                .filter(piece -> piece.high() < main.low() || piece.low() > main.high()))
        .sorted(Comparator.comparingDouble(Interval::low))
        .toList();
  }
}
