package org.wimpscope.engine.inference;

import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/** The local minima of a function of one parameter, as the best fits of a profile likelihood. */
public final class Minima {
  private static final int MAX_STEPS = 2000;

  private Minima() {}

  /**
   * The indices of the local minima of some values, the lowest first. Two minima are one unless a
   * ridge of some height parts them. Of equal values the first counts.
   */
  public static int[] among(double[] values, double ridge) {
    return IntStream.range(0, values.length)
        .filter(i -> isWalled(values, i, -1, ridge) && isWalled(values, i, 1, ridge))
        .boxed()
        .sorted(Comparator.comparingDouble(i -> values[i]))
        .mapToInt(Integer::intValue)
        .toArray();
  }

  private static boolean isWalled(double[] values, int bottom, int side, double ridge) {
    for (int i = bottom + side;
        i >= 0 && i < values.length && values[i] <= values[bottom] + ridge;
        i += side) {
      if (values[i] < values[bottom] || (values[i] == values[bottom] && side < 0)) {
        return false;
      }
    }
    return true;
  }

  /** The minimum between the neighbours of one point of a rising grid, to an absolute tolerance. */
  public static double near(DoubleUnaryOperator f, double[] grid, int index, double tolerance) {
    double low = grid[Math.max(0, index - 1)];
    double high = grid[Math.min(grid.length - 1, index + 1)];
    return low < high
        ? new BrentOptimizer(1e-12, tolerance)
            .optimize(
                new UnivariateObjectiveFunction(f::applyAsDouble),
                GoalType.MINIMIZE,
                new SearchInterval(low, high, grid[index]),
                MaxEval.unlimited())
            .getPoint()
        : low;
  }

  /** The minimum that lies downhill from a start, in steps that grow from a first to a longest. */
  public static double downhill(DoubleUnaryOperator f, double start, double first, double longest) {
    double step = f.applyAsDouble(start + first) < f.applyAsDouble(start) ? first : -first;
    double behind = start - step;
    double place = start;
    for (int i = 0; i < MAX_STEPS && f.applyAsDouble(place + step) < f.applyAsDouble(place); i++) {
      behind = place;
      place += step;
      step = Math.copySign(Math.min(longest, 1.5 * Math.abs(step)), step);
    }
    return near(
        f, DoubleStream.of(behind, place, place + step).sorted().toArray(), 1, 1e-4 * first);
  }
}
