package org.wimpscope.engine.estimate.folded;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Outcome;
import org.wimpscope.engine.estimate.mass.MassEstimate;
import org.wimpscope.engine.math.Tails;

/** The masses that a scan does not exclude at a level of z. Each search adds to the scan. */
final class MassIntervals {
  /** A mass is ruled out if its deviance exceeds the estimate's by this; a true one seldom does. */
  static final double MISFIT = 16;

  /** The p-value of the best pilot below which no mass fits. */
  private static final double HOPELESS = 1e-9;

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
    return Double.isFinite(least) && Tails.chiSquared(least, scan.bins()) > HOPELESS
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
    if (!root.isKnown()) {
      List<Interval> pieces = pieces(level);
      return pieces.isEmpty()
          ? Optional.empty()
          : Optional.of(new Interval(pieces.get(0).low(), pieces.get(pieces.size() - 1).high()));
    }
    return Optional.of(new Interval(end(level, -1), end(level, 1)));
  }

  /** Walks down or up from the root, over gaps that are only jitter, and on to rivals. */
  private double end(double level, int direction) {
    MassScan.Tried start = root.get().near();
    double offset = (direction * level - start.z()) / start.slope();
    List<MassScan.Tried> all = scan.all();
    if (level > 1
        && Math.abs(offset) < NARROW
        && start.logMass() + offset > all.get(0).logMass()
        && start.logMass() + offset < Math.log(MassEstimate.HEAVIEST)) {
      scan.at(start.logMass() + offset);
      all = scan.all();
    }
    int inside = all.indexOf(start);
    double bridged = deepestGap;
    boolean isJoined = true;
    for (int i = inside + direction; i >= 0 && i < all.size(); i += direction) {
      double excess = excess(all.get(i), level);
      isJoined &= excess < bridged;
      if (!isJoined && excess < 0 && isRival(all.get(i), level)) {
        isJoined = true;
        bridged = 0;
      }
      inside = isJoined && excess < 0 ? i : inside;
    }
    int outside = inside + direction;
    return outside < 0 || outside == all.size()
        ? direction * Double.POSITIVE_INFINITY
        : edge(all.get(inside), all.get(outside), level);
  }

  private boolean isRival(MassScan.Tried tried, double level) {
    return scan.effectiveEvents() >= RIVAL_EVENTS
        && tried.slope() > RIVAL_SLOPE
        && tried.deviance() < leastDeviance + RIVAL * level * level;
  }

  private double edge(MassScan.Tried a, MassScan.Tried b, double level) {
    return Math.exp(scan.crossing(a, b, each -> excess(each, level)).logMass());
  }

  private List<Interval> pieces(double level) {
    List<MassScan.Tried> all = scan.all();
    List<Interval> pieces = new ArrayList<>();
    double start = Double.NEGATIVE_INFINITY;
    for (int i = 1; i < all.size(); i++) {
      boolean inside = excess(all.get(i), level) < 0;
      if (inside != excess(all.get(i - 1), level) < 0) {
        double edge = edge(all.get(i - 1), all.get(i), level);
        if (!inside) {
          pieces.add(new Interval(start, edge));
        }
        start = edge;
      }
    }
    if (excess(all.get(all.size() - 1), level) < 0) {
      pieces.add(new Interval(start, Double.POSITIVE_INFINITY));
    }
    return pieces;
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
