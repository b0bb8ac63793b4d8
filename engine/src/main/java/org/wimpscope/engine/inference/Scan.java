package org.wimpscope.engine.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** Inverts a test statistic: finds the values of its parameter that are not excluded. */
public final class Scan {
  private static final int MAX_EVALUATIONS = 1000;

  /** The search for an end widens by this factor, and gives up at so many times its first step. */
  private static final double WIDENING = 3;

  private static final double MAX_WIDENING = 1e18;

  /** A range of values. An end is infinite where the range reaches the end of the grid. */
  public record Piece(double low, double high) {
    public boolean contains(double value) {
      return value >= low && value <= high;
    }
  }

  /** The search for a crossing ends within either of these. */
  public record Tolerance(double ofParameter, double ofStatistic) {}

  /** The indices of the grid from one to another, both of which are not excluded. */
  private record Run(int first, int last) {}

  private final TestStatistic statistic;
  private final double[] grid;
  private final Tolerance tolerance;
  private final Map<Double, Double> known = new HashMap<>();

  /** The grid, in any order, must have a point in every piece. */
  public Scan(TestStatistic statistic, DoubleStream grid, Tolerance tolerance) {
    this.statistic = statistic;
    this.grid = grid.sorted().distinct().toArray();
    this.tolerance = tolerance;
  }

  /** In rising order. Gaps in which the excess stays below some depth are bridged. */
  public List<Piece> pieces(Calibration calibration, double bridged) {
    return runs(calibration, bridged).stream().map(run -> piece(calibration, run)).toList();
  }

  /** The one range that spans all pieces with a wanted point of the grid, if there are any. */
  public Optional<Piece> span(Calibration calibration, DoublePredicate isWanted) {
    return runs(calibration, 0).stream()
        .filter(run -> Arrays.stream(grid, run.first, run.last + 1).anyMatch(isWanted))
        .reduce((lower, higher) -> new Run(lower.first, higher.last))
        .map(run -> piece(calibration, run));
  }

  private double excess(Calibration calibration, double tested) {
    return calibration.excess(tested, known.computeIfAbsent(tested, statistic::at));
  }

  private List<Run> runs(Calibration calibration, double bridged) {
    List<Run> runs = new ArrayList<>();
    boolean isJoined = false;
    for (int i = 0; i < grid.length; i++) {
      double excess = excess(calibration, grid[i]);
      if (excess < 0) {
        runs.add(new Run(isJoined ? runs.remove(runs.size() - 1).first : i, i));
      }
      isJoined = excess < 0 || (isJoined && excess < bridged);
    }
    return runs;
  }

  private Piece piece(Calibration calibration, Run run) {
    IntToDoubleFunction edge =
        i -> crossing(tested -> excess(calibration, tested), grid[i], grid[i + 1], tolerance);
    return new Piece(
        run.first == 0 ? Double.NEGATIVE_INFINITY : edge.applyAsDouble(run.first - 1),
        run.last + 1 == grid.length ? Double.POSITIVE_INFINITY : edge.applyAsDouble(run.last));
  }

  /** Where a function passes 0, between two points at which its signs differ. */
  public static double crossing(DoubleUnaryOperator f, double a, double b, Tolerance tolerance) {
    Map<Double, Double> tried = new HashMap<>();
    UnivariateFunction recorded = x -> tried.computeIfAbsent(x, f::applyAsDouble);
    double low = Math.min(a, b);
    double high = Math.max(a, b);
    double share = recorded.value(low) / (recorded.value(low) - recorded.value(high));
    double start = low + (high - low) * (share > 0 && share < 1 ? share : 0.5);
    double near =
        start > low && start < high
            ? new BrentSolver(1e-15, tolerance.ofParameter, tolerance.ofStatistic)
                .solve(MAX_EVALUATIONS, recorded, low, high, start)
            : start;
    double rest = recorded.value(near);
    // A last step towards the nearest point on the other side costs nothing.
    return tried.entrySet().stream()
        .filter(other -> other.getValue() * rest < 0)
        .min(Comparator.comparingDouble(other -> Math.abs(other.getKey() - near)))
        .map(other -> near + (other.getKey() - near) * rest / (rest - other.getValue()))
        .orElse(near);
  }

  /**
   * The same without a grid: the first crossing from a start, in the direction of a first step.
   *
   * @param share the tolerance, as a share of the way there
   * @return infinite if the function keeps its sign
   */
  public static double firstCrossing(
      DoubleUnaryOperator f, double start, double step, double share) {
    Map<Double, Double> tried = new HashMap<>();
    DoubleUnaryOperator recorded = x -> tried.computeIfAbsent(x, f::applyAsDouble);
    double first = recorded.applyAsDouble(start);
    double last = start;
    for (double width = step; width / step < MAX_WIDENING; width *= WIDENING) {
      if (recorded.applyAsDouble(start + width) * first <= 0) {
        return crossing(recorded, last, start + width, new Tolerance(share * Math.abs(width), 0));
      }
      last = start + width;
    }
    return Math.copySign(Double.POSITIVE_INFINITY, step);
  }
}
