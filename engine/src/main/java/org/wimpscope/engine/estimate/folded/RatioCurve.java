package org.wimpscope.engine.estimate.folded;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.wimpscope.engine.estimate.Interval;
import org.wimpscope.engine.estimate.Scan;
import org.wimpscope.engine.math.Roots;
import org.wimpscope.engine.math.Vectors;

/** A χ² over the places from 0 to 1, joined from curves that each hold near one place. */
final class RatioCurve {
  /**
   * Where the spectra say little of the mass, the curve wanders. Gaps up to this deep, in errors,
   * are bridged.
   */
  private static final double DEEPEST_GAP = 0.6;

  private final boolean isRound;
  private final int steps;
  private final List<Double> solutions;
  private final TreeMap<Double, DoubleUnaryOperator> anchors = new TreeMap<>();

  /** If it is round, 0 and 1 are one place. */
  RatioCurve(boolean isRound, int steps, List<Double> solutions) {
    this.isRound = isRound;
    this.steps = steps;
    this.solutions = solutions;
  }

  void anchor(double place, DoubleUnaryOperator near) {
    anchors.put(place, near);
  }

  /**
   * Between two anchors it passes from the one's curve to the other's. Large values are cut off.
   */
  private double at(double place) {
    Map.Entry<Double, DoubleUnaryOperator> below =
        requireNonNullElse(
            anchors.floorEntry(place), isRound ? anchors.lastEntry() : anchors.firstEntry());
    Map.Entry<Double, DoubleUnaryOperator> above =
        requireNonNullElse(
            anchors.ceilingEntry(place), isRound ? anchors.firstEntry() : anchors.lastEntry());
    double from = place - below.getKey() + (place < below.getKey() ? 1 : 0);
    double to = above.getKey() - place + (place > above.getKey() ? 1 : 0);
    double share = below.getKey().equals(above.getKey()) ? 0 : from / (from + to);
    return Math.min(
        100,
        (1 - share) * below.getValue().applyAsDouble(place)
            + (share > 0 ? share * above.getValue().applyAsDouble(place) : 0));
  }

  /** Where it lies below a level, but for pieces that hold no solution. */
  List<Interval> below(double level) {
    double[] places =
        DoubleStream.concat(
                IntStream.rangeClosed(0, steps).mapToDouble(i -> (double) i / steps),
                anchors.keySet().stream()
                    .flatMapToDouble(
                        each ->
                            DoubleStream.of(
                                each,
                                (each + requireNonNullElse(anchors.higherKey(each), each)) / 2)))
            .sorted()
            .distinct()
            .toArray();
    List<Interval> pieces =
        new Scan(
                Vectors.tabulate(
                    places.length, i -> Math.sqrt(Math.max(0, at(places[i]))) - Math.sqrt(level)),
                i -> Roots.between(place -> at(place) - level, places[i], places[i + 1], 1e-12))
            .intervals(DEEPEST_GAP).stream()
                .map(piece -> new Interval(Math.max(0, piece.low()), Math.min(1, piece.high())))
                .toList();
    Predicate<Interval> holdsOne = piece -> solutions.stream().anyMatch(piece::contains);
    Predicate<Interval> isAtEnd = piece -> isRound && (piece.low() == 0 || piece.high() == 1);
    boolean endsCount = pieces.stream().anyMatch(isAtEnd.and(holdsOne));
    return pieces.stream()
        .filter(piece -> holdsOne.test(piece) || (endsCount && isAtEnd.test(piece)))
        .toList();
  }
}
