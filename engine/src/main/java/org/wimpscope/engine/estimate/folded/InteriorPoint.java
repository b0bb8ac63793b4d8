package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.wimpscope.engine.math.Vectors;

/**
 * Moves a {@link Pilot} to its best fit by primal-dual Newton steps. A logarithmic barrier keeps
 * the halo's components and the backgrounds positive, and makes the fit a smooth function of the
 * mass.
 */
final class InteriorPoint {
  /** The barrier adds about this many events to each component; more is smoother, but biases. */
  static final double BARRIER = 0.1;

  /**
   * The likelihood is divided by the whole halo to this power, beyond what cancels the barrier. In
   * a compound, a vast crowd of slow WIMPs on the light nucleus can imitate a few on the heavy one;
   * of such fits this prefers the one with fewer WIMPs.
   */
  private static final double THRIFT = 0.5;

  private static final int MAX_STEPS = 100;

  /** Twice the log-likelihood still to be gained at which the fit ends. */
  private static final double CONVERGED = 0.01;

  /**
   * A fit that is far off ends sooner, at this share of its misfit: it only has to be ruled out.
   */
  private static final double HOPELESS = 0.003;

  /** A step goes at most this share of the way to 0. */
  static final double TO_BOUNDARY = 0.95;

  /** Of a prior on the logarithm of a free scale. It only keeps a scale without signal finite. */
  private static final double SCALE_PRECISION = 0.1;

  private final Pilot fit;
  private final List<Block> blocks;
  private final int bins;

  /** For each parameter of a {@link Design}: the barrier's force on it; 0 if it may be negative. */
  private double[] forces = new double[0];

  private boolean hasConverged;

  InteriorPoint(Pilot fit) {
    this.fit = fit;
    blocks = fit.problem.blocks();
    bins = fit.problem.bins();
  }

  /** The precisions with the curvature of the barrier, which holds what is pressed against 0. */
  double[] curvatures() {
    double[] positives = positives();
    double[] stated = precisions();
    return Vectors.tabulate(stated.length, i -> stated[i] + forces[i] / positives[i]);
  }

  /** The parameters that must stay positive; infinity for the others. */
  private double[] positives() {
    return fit.listed(
        fit.halo, (k, p) -> p >= Block.BACKGROUNDS ? fit.own[k][p] : Double.POSITIVE_INFINITY);
  }

  /** False if the steps run out. */
  boolean converge() {
    double[] unit = fit.listed(fit.eventsOf(fit.basis), (k, p) -> p >= Block.BACKGROUNDS ? 1 : 0);
    double misfit =
        Math.min(1, Math.sqrt(Math.max(0, fit.devianceNow() - bins) / (1 + fit.problem.events())));
    double[] first = positives();
    forces = Vectors.tabulate(first.length, i -> BARRIER / first[i] + 0.3 * misfit * unit[i]);
    for (int step = 0; step < MAX_STEPS && !hasConverged; step++) {
      step(step >= MAX_STEPS / 4);
    }
    return hasConverged;
  }

  /** A late step is circling or creeping along a flat valley, so it is shorter and ends sooner. */
  private void step(boolean isLate) {
    double[] precisions = precisions();
    double[] positives = positives();
    double gap =
        IntStream.range(0, forces.length)
            .filter(i -> forces[i] > 0)
            .mapToDouble(i -> forces[i] * positives[i])
            .average()
            .orElse(0);
    double barrier = Math.max(BARRIER, 0.1 * gap);
    double[][] residuals = new double[fit.own.length][];
    double[][] weights = new double[fit.own.length][];
    for (int k = 0; k < fit.own.length; k++) {
      double[] counts = blocks.get(k).counts;
      double[] mean = fit.expected[k];
      residuals[k] = Vectors.tabulate(mean.length, bin -> counts[bin] / mean[bin] - 1);
      // The larger of the observed and the expected curvature: such steps do not overshoot.
      weights[k] =
          Vectors.tabulate(
              mean.length, bin -> Math.max(counts[bin], mean[bin]) / (mean[bin] * mean[bin]));
    }
    Design design = fit.design(fit.basis);
    double[] gradient = design.gather(residuals);
    double[] pulled = fit.pulled(fit.halo.length);
    double thrift = (fit.halo.length * barrier + THRIFT) / Vectors.sum(fit.halo);
    Arrays.setAll(
        gradient,
        i ->
            gradient[i]
                - precisions[i] * pulled[i]
                + barrier / positives[i]
                - (i < fit.halo.length ? thrift : 0));
    double[] walls =
        fit.listed(
            new double[fit.halo.length],
            (k, p) ->
                p == Block.SHIFT && Math.abs(fit.own[k][p]) >= fit.widestShift(k)
                    ? Math.signum(fit.own[k][p])
                    : 0);
    // A shift that is pressed against its end is held there.
    double[] change =
        design
            .solver(
                weights,
                Vectors.tabulate(
                    forces.length,
                    i ->
                        precisions[i]
                            + forces[i] / positives[i]
                            + (walls[i] * gradient[i] > 0 ? 1e30 : 0)))
            .apply(gradient);
    hasConverged =
        gap < 1.5 * BARRIER
            && Vectors.dot(change, gradient)
                < (isLate ? 20 : 1) * CONVERGED
                    + HOPELESS * Math.max(0, fit.devianceNow() - 2 * bins);
    if (hasConverged) {
      return;
    }
    double[] limits =
        fit.listed(
            Vectors.times(fit.halo, 0),
            (k, p) -> p == Block.SCALE ? 1 : p < Block.BACKGROUNDS ? blocks.get(k).errors[p] : 0);
    double length = isLate ? 0.5 : 1;
    for (int i = 0; i < change.length; i++) {
      length =
          Math.min(
              length,
              limits[i] > 0
                  ? limits[i] / Math.abs(change[i])
                  : change[i] < 0 ? -TO_BOUNDARY * positives[i] / change[i] : 1);
    }
    for (int i = 0; i < change.length; i++) {
      double force = (barrier - forces[i] * change[i]) / positives[i];
      forces[i] =
          Math.max(
              (1 - TO_BOUNDARY) * forces[i],
              forces[i] + Math.max(length, 0.3) * (force - forces[i]));
    }
    fit.move(change, length);
  }

  private double[] precisions() {
    return fit.listed(
        new double[fit.halo.length],
        (k, p) -> p == Block.SCALE ? SCALE_PRECISION : Math.pow(blocks.get(k).errors[p], -2));
  }
}
