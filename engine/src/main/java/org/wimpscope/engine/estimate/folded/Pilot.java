package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.ScaleShifts;

/**
 * The Poisson fit of a true halo, and of each block's own parameters, at one mass. A logarithmic
 * barrier keeps the halo's components and the backgrounds positive, and makes the fit a smooth
 * function of the mass. The steps are those of a primal-dual interior-point method.
 */
final class Pilot {
  /** The barrier adds about this many events to each component; more is smoother, but biases. */
  private static final double BARRIER = 0.1;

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
  private static final double TO_BOUNDARY = 0.95;

  /** Of a prior on the logarithm of a free scale. It only keeps a scale without signal finite. */
  private static final double SCALE_PRECISION = 0.1;

  final Problem problem;
  final double mass;
  final HaloBasis basis;

  /** By block: all its parameters. */
  final double[][] own;

  /** By block and bin. */
  final double[][] signal;

  final double[][] expected;

  private final List<Block> blocks;
  private final SplineSignals[] splines;
  private final double[] startingScales;

  /** The weight of each of the halo's components, in 1/day. */
  private final double[] halo;

  /** For each parameter of a {@link Design}: the barrier's force on it; 0 if it may be negative. */
  private double[] forces = new double[0];

  private final int bins;
  private final double deviance;
  private boolean hasConverged;

  /**
   * Fits.
   *
   * @param components about how many the halo gets
   * @param near a fit of the same detectors to start from, or null
   */
  Pilot(Problem problem, double mass, int components, @Nullable Pilot near) {
    this.problem = problem;
    this.mass = mass;
    blocks = problem.blocks();
    bins = problem.bins();
    own = new double[blocks.size()][];
    Arrays.setAll(own, k -> start(k, near));
    splines = new SplineSignals[blocks.size()];
    Arrays.setAll(splines, k -> new SplineSignals(blocks.get(k), mass, own[k][Block.SHIFT]));
    signal = new double[blocks.size()][];
    expected = new double[blocks.size()][];
    basis = HaloBasis.coarse(sensitivity(), components);
    halo = startingHalo(near);
    startingScales = matchScales();
    converge();
    deviance = devianceNow();
  }

  /** So few components that each is measured, growing as for any smoother: 3 N^(1/5). */
  static int componentsFor(Problem problem) {

    return (int) Math.max(6, Math.round(3 * Math.pow(problem.worth(), 0.2)));
  }

  private double[] start(int k, @Nullable Pilot near) {
    Block block = blocks.get(k);
    double[] values = near == null ? block.stated.clone() : near.own[k].clone();
    double events = Vectors.sum(block.counts);
    for (int p = Block.BACKGROUNDS; p < values.length; p++) {
      double guess =
          near != null
              ? values[p] * problem.share() / near.problem.share()
              : block.stated[p] > 0 ? block.stated[p] : events / values.length;
      values[p] =
          block.errors[p] > 0
              ? Math.max(guess, Math.min(BARRIER, block.errors[p]))
              : block.stated[p];
    }
    return values;
  }

  /** By spline: each detector's share of its own signal from it, weighted by that signal. */
  private double[] sensitivity() {
    double[] sum = new double[problem.fineness().splines()];
    for (int k = 0; k < splines.length; k++) {
      double[] bySpline = splines[k].current().columnSums();
      double total = Vectors.sum(bySpline);
      Vectors.addScaled(sum, total > 0 ? (1 + blocks.get(k).signalBound) / total : 0, bySpline);
    }
    return sum;
  }

  /** The events that a unit of each of a basis's components gives. */
  double[] eventsOf(HaloBasis components) {
    double[] sum = new double[problem.fineness().splines()];
    for (int k = 0; k < splines.length; k++) {
      Vectors.addScaled(sum, blocks.get(k).gain(own[k]), splines[k].current().columnSums());
    }
    return components.ofSplines(sum);
  }

  /**
   * The near fit's weights, stretched over this basis; or else equal ones. Their scale comes next.
   */
  private double[] startingHalo(@Nullable Pilot near) {
    int size = basis.size();
    double[] weights = new double[size];
    Arrays.fill(weights, 1);
    if (near == null || near.halo.length < 2 || size < 2) {
      return weights;
    }
    double[] unit = eventsOf(basis);
    Arrays.setAll(
        weights, i -> Vectors.interpolate(near.halo, i * (near.halo.length - 1.0) / (size - 1)));
    return Vectors.dot(weights, unit) > 0 ? weights : Vectors.tabulate(size, i -> 1);
  }

  /** Scales the halo and each free scale so that they explain what the backgrounds leave. */
  private double[] matchScales() {
    evaluate();
    double[] wanted =
        Vectors.tabulate(
            own.length,
            k ->
                Math.max(
                    1 + 0.01 * blocks.get(k).signalBound,
                    Vectors.sum(blocks.get(k).counts)
                        - Vectors.sum(blocks.get(k).background(own[k]))));
    double tiedWanted = 0;
    double tiedSignal = 0;
    for (int k = 0; k < own.length; k++) {
      if (blocks.get(k).errors[Block.SCALE] == 0) {
        tiedWanted += wanted[k];
        tiedSignal += Vectors.sum(signal[k]);
      }
    }
    double factor = tiedSignal > 0 ? tiedWanted / tiedSignal : 1;
    Arrays.setAll(halo, i -> factor * halo[i]);
    for (int k = 0; k < own.length; k++) {
      double events = factor * Vectors.sum(signal[k]);
      own[k][Block.SCALE] +=
          blocks.get(k).errors[Block.SCALE] > 0 && events > 0 ? Math.log(wanted[k] / events) : 0;
    }
    return Vectors.tabulate(own.length, k -> own[k][Block.SCALE]);
  }

  private void evaluate() {
    double[] coefficients = basis.coefficients(halo);
    for (int k = 0; k < own.length; k++) {
      double[] perKgDay = splines[k].current().times(coefficients);
      double gain = blocks.get(k).gain(own[k]);
      signal[k] = Vectors.tabulate(perKgDay.length, bin -> gain * Math.max(0, perKgDay[bin]));
      expected[k] = blocks.get(k).background(own[k]);
      Vectors.addScaled(expected[k], 1, signal[k]);
    }
  }

  DoubleUnaryOperator etaTilde() {
    double[] coefficients = basis.coefficients(halo);
    return speed -> problem.fineness().eta(coefficients, speed);
  }

  /** The derivatives at the fit, for a halo in any basis. */
  Design design(HaloBasis components) {
    double[][][] columns = new double[own.length][][];
    Arrays.setAll(
        columns,
        k ->
            blocks
                .get(k)
                .derivatives(
                    own[k], signal[k], () -> splines[k].slope().times(basis.coefficients(halo))));
    return new Design(
        components,
        problem.fineness().splines(),
        Arrays.stream(splines).map(SplineSignals::current).toArray(Banded[]::new),
        Vectors.tabulate(own.length, k -> blocks.get(k).gain(own[k])),
        columns);
  }

  /** The basis of every spline that gives signal here. */
  HaloBasis fineBasis() {
    return HaloBasis.fine(sensitivity());
  }

  /** The halo's components and each block's fitted parameters, of which a function is taken. */
  private double[] listed(double[] ofHalo, ToDoubleBiFunction<Integer, Integer> ofOwn) {
    double[] all =
        Arrays.copyOf(
            ofHalo, ofHalo.length + blocks.stream().mapToInt(block -> block.fitted.length).sum());
    int at = ofHalo.length;
    for (int k = 0; k < own.length; k++) {
      for (int p : blocks.get(k).fitted) {
        all[at++] = ofOwn.applyAsDouble(k, p);
      }
    }
    return all;
  }

  /** One over the stated variance of each parameter of a design, after those given for the halo. */
  double[] precisions(double[] ofHalo) {
    return listed(ofHalo, (k, p) -> Math.pow(blocks.get(k).errors[p], -2));
  }

  /** How far each parameter of a design lies from its stated value; 0 for so many components. */
  double[] pulled(int components) {
    return listed(
        new double[components],
        (k, p) -> own[k][p] - (p == Block.SCALE ? startingScales[k] : blocks.get(k).stated[p]));
  }

  /** The precisions with the curvature of the barrier, which holds what is pressed against 0. */
  double[] curvatures() {
    double[] positives = positives();
    double[] stated = pilotPrecisions();
    return Vectors.tabulate(stated.length, i -> stated[i] + forces[i] / positives[i]);
  }

  private double[] pilotPrecisions() {
    return listed(
        new double[halo.length],
        (k, p) -> p == Block.SCALE ? SCALE_PRECISION : Math.pow(blocks.get(k).errors[p], -2));
  }

  /** The parameters that must stay positive; infinity for the others. */
  private double[] positives() {
    return listed(halo, (k, p) -> p >= Block.BACKGROUNDS ? own[k][p] : Double.POSITIVE_INFINITY);
  }

  private void converge() {
    evaluate();
    double[] unit = listed(eventsOf(basis), (k, p) -> p >= Block.BACKGROUNDS ? 1 : 0);
    double misfit =
        Math.min(1, Math.sqrt(Math.max(0, devianceNow() - bins) / (1 + problem.events())));
    double[] first = positives();
    forces = Vectors.tabulate(first.length, i -> BARRIER / first[i] + 0.3 * misfit * unit[i]);
    for (int step = 0; step < MAX_STEPS && !hasConverged; step++) {

      step(pilotPrecisions(), step >= MAX_STEPS / 4);
    }
  }

  /** A late step is circling or creeping along a flat valley, so it is shorter and ends sooner. */
  private void step(double[] precisions, boolean isLate) {

    double[] positives = positives();
    double gap =
        IntStream.range(0, forces.length)
            .filter(i -> forces[i] > 0)
            .mapToDouble(i -> forces[i] * positives[i])
            .average()
            .orElse(0);
    double barrier = Math.max(BARRIER, 0.1 * gap);
    double[][] residuals = new double[own.length][];
    double[][] weights = new double[own.length][];
    for (int k = 0; k < own.length; k++) {
      double[] counts = blocks.get(k).counts;
      double[] mean = expected[k];
      residuals[k] = Vectors.tabulate(mean.length, bin -> counts[bin] / mean[bin] - 1);
      // The larger of the observed and the expected curvature: such steps do not overshoot.
      weights[k] =
          Vectors.tabulate(
              mean.length, bin -> Math.max(counts[bin], mean[bin]) / (mean[bin] * mean[bin]));
    }
    Design design = design(basis);
    double[] gradient = design.gather(residuals);
    double[] pulled = pulled(halo.length);
    double thrift = (halo.length * barrier + THRIFT) / Vectors.sum(halo);
    Arrays.setAll(
        gradient,
        i ->
            gradient[i]
                - precisions[i] * pulled[i]
                + barrier / positives[i]
                - (i < halo.length ? thrift : 0));
    double[] walls =
        listed(
            new double[halo.length],
            (k, p) ->
                p == Block.SHIFT && Math.abs(own[k][p]) >= widestShift(k)
                    ? Math.signum(own[k][p])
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
                < (isLate ? 20 : 1) * CONVERGED + HOPELESS * Math.max(0, devianceNow() - 2 * bins);
    if (hasConverged) {
      return;
    }
    double[] limits =
        listed(
            Vectors.times(halo, 0),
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
    move(change, length);
  }

  private void move(double[] change, double length) {
    Vectors.addScaled(halo, length, change, 0, halo.length);
    int at = halo.length;
    for (int k = 0; k < own.length; k++) {
      Block block = blocks.get(k);
      for (int p : block.fitted) {
        own[k][p] += length * change[at++];
      }
      own[k][Block.EXPOSURE] = Math.max(-TO_BOUNDARY, own[k][Block.EXPOSURE]);
      if (block.errors[Block.SHIFT] > 0) {
        double reach = widestShift(k);
        own[k][Block.SHIFT] = Math.max(-reach, Math.min(reach, own[k][Block.SHIFT]));
        splines[k].moveTo(own[k][Block.SHIFT]);
      }
    }
    evaluate();
  }

  private double widestShift(int k) {
    return (ScaleShifts.REACH + 1) * blocks.get(k).errors[Block.SHIFT];
  }

  boolean hasConverged() {
    return hasConverged;
  }

  double signalEvents() {
    return Arrays.stream(signal).mapToDouble(Vectors::sum).sum();
  }

  /** −2 ln L against a perfect fit, with the constraints. */
  double deviance() {
    return deviance;
  }

  private double devianceNow() {
    double sum = 0;
    for (int k = 0; k < own.length; k++) {
      Block block = blocks.get(k);
      for (int bin = 0; bin < block.counts.length; bin++) {
        double count = block.counts[bin];
        sum +=
            2
                * (expected[k][bin]
                    - count
                    + (count > 0 ? count * Math.log(count / expected[k][bin]) : 0));
      }
      for (int p : block.fitted) {
        sum += Math.pow((own[k][p] - block.stated[p]) / block.errors[p], 2);
      }
    }
    return sum;
  }
}
