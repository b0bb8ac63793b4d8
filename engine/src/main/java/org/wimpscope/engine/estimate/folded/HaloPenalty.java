package org.wimpscope.engine.estimate.folded;

import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.fit.Model;
import org.wimpscope.engine.fit.Parameter;
import org.wimpscope.engine.fit.Penalty;
import org.wimpscope.engine.math.Vectors;

/**
 * What a {@link ConditionalFit} adds to the likelihood. A logarithmic barrier keeps the halo's
 * amplitudes and the backgrounds positive, and makes the fit a smooth function of the mass. It is
 * lowered by primal-dual steps.
 */
final class HaloPenalty implements Penalty {
  /** The barrier adds about this many events to each amplitude; more is smoother, but biases. */
  static final double BARRIER = 0.1;

  /**
   * The likelihood is divided by the whole halo to this power, beyond what cancels the barrier. In
   * a compound, a vast crowd of slow WIMPs on the light nucleus can imitate a few on the heavy one;
   * of such fits this prefers the one with fewer WIMPs.
   */
  private static final double SHRINKAGE = 0.5;

  /** A step goes at most this share of the way to a bound. */
  private static final double TO_BOUND = 0.95;

  /** Of a prior on the logarithm of a free scale. It only keeps a scale without signal finite. */
  private static final double SCALE_PRECISION = 0.1;

  /** The first forces, per event and misfit: larger ones take more steps, smaller ones shorter. */
  private static final double FIRST_FORCE = 0.3;

  private final int firstAmplitude;
  private final int[] scales;
  private final double[] start;

  /**
   * The scales and the shifts, in which the counts are not linear. A step moves them by 1 at most.
   */
  private final int[] curved;

  /** The values behind the barrier, their bounds, and its force on each. */
  private final int[] bounded;

  private final double[] lows;
  private final double[] forces;

  /** The mean of force × distance, and the barrier that the next step aims at. */
  private double gap;

  private double barrier;

  /**
   * For a fit from a start.
   *
   * @param scales the indices of the free scales
   * @param misfits by value: the events that a unit of it gives, times the start's relative misfit
   */
  HaloPenalty(Model model, double[] start, int[] scales, double[] misfits) {
    List<Parameter> parameters = model.parameters();
    firstAmplitude = parameters.size();
    this.scales = scales;
    this.start = start;
    bounded =
        IntStream.range(0, start.length)
            .filter(i -> i >= firstAmplitude || isBounded(parameters.get(i)))
            .toArray();
    curved =
        IntStream.range(0, firstAmplitude).filter(i -> !isBounded(parameters.get(i))).toArray();
    lows =
        Vectors.tabulate(
            bounded.length,
            j -> bounded[j] < firstAmplitude ? parameters.get(bounded[j]).low() : 0);
    forces =
        Vectors.tabulate(
            bounded.length, j -> BARRIER / room(start, j) + FIRST_FORCE * misfits[bounded[j]]);
    aim(start, start, 0);
  }

  /** True of a size, which has a lower bound and no upper one. */
  private static boolean isBounded(Parameter parameter) {
    return Double.isFinite(parameter.low()) && Double.isInfinite(parameter.high());
  }

  private double room(double[] values, int j) {
    return values[bounded[j]] - lows[j];
  }

  private void aim(double[] values, double[] step, double length) {
    gap = 0;
    for (int j = 0; j < bounded.length; j++) {
      gap += forces[j] * (room(values, j) + length * step[bounded[j]]) / bounded.length;
    }
    barrier = Math.max(BARRIER, 0.1 * gap);
  }

  private double halo(double[] values) {
    double sum = 0;
    for (int i = firstAmplitude; i < values.length; i++) {
      sum += values[i];
    }
    return sum;
  }

  private double power() {
    return (start.length - firstAmplitude) * barrier + SHRINKAGE;
  }

  @Override
  public double at(double[] values) {
    double sum = values.length > firstAmplitude ? 2 * power() * Math.log(halo(values)) : 0;
    for (int j = 0; j < bounded.length; j++) {
      sum -= 2 * barrier * Math.log(room(values, j));
    }
    for (int i : scales) {
      sum += SCALE_PRECISION * Math.pow(values[i] - start[i], 2);
    }
    return sum;
  }

  @Override
  public void addTo(double[] values, double[] downhill, double[] diagonal) {
    double shrinkage = power() / halo(values);
    for (int j = 0; j < bounded.length; j++) {
      downhill[bounded[j]] +=
          barrier / room(values, j) - (bounded[j] < firstAmplitude ? 0 : shrinkage);
      diagonal[bounded[j]] = forces[j] / room(values, j);
    }
    for (int i : scales) {
      downhill[i] -= SCALE_PRECISION * (values[i] - start[i]);
      diagonal[i] = SCALE_PRECISION;
    }
  }

  /** Its curvature at some values, which holds what is pressed against a bound. */
  double[] curvatures(double[] values) {
    double[] diagonal = new double[values.length];
    addTo(values, new double[values.length], diagonal);
    return diagonal;
  }

  @Override
  public double longest(double[] values, double[] step) {
    double length = 1;
    for (int j = 0; j < bounded.length; j++) {
      length =
          Math.min(
              length, step[bounded[j]] < 0 ? -TO_BOUND * room(values, j) / step[bounded[j]] : 1);
    }
    for (int i : curved) {
      length = Math.min(length, 1 / Math.abs(step[i]));
    }
    return length;
  }

  @Override
  public void taken(double[] values, double[] step, double length) {
    for (int j = 0; j < bounded.length; j++) {
      double force = (barrier - forces[j] * step[bounded[j]]) / room(values, j);
      forces[j] =
          Math.max(
              (1 - TO_BOUND) * forces[j], forces[j] + Math.max(length, 0.3) * (force - forces[j]));
    }
    aim(values, step, length);
  }

  @Override
  public boolean isSettled() {
    return gap < 1.5 * BARRIER;
  }
}
