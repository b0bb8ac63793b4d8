package org.wimpscope.engine.estimate.folded;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Banded;
import org.wimpscope.engine.math.Vectors;
import org.wimpscope.engine.model.ScaleShifts;

/** The Poisson fit of a true halo, and of each block's own parameters, at one mass. */
final class Pilot {

  final Problem problem;
  final double mass;
  final HaloBasis basis;

  /** By block: all its parameters. */
  final double[][] own;

  /** By block and bin. */
  final double[][] signal;

  final double[][] expected;

  private final List<Block> blocks;
  private final HaloTemplate[] splines;
  private final double[] startingScales;

  /** The weight of each of the halo's components, in 1/day. */
  final double[] halo;

  private final double[] curvatures;
  private final double deviance;
  private final boolean hasConverged;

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

    own = new double[blocks.size()][];
    Arrays.setAll(own, k -> start(k, near));
    splines = new HaloTemplate[blocks.size()];
    Arrays.setAll(splines, k -> new HaloTemplate(blocks.get(k), mass, own[k][Block.SHIFT]));
    signal = new double[blocks.size()][];
    expected = new double[blocks.size()][];
    basis = HaloBasis.coarse(sensitivity(), components);
    halo = startingHalo(near);
    startingScales = matchScales();
    evaluate();
    InteriorPoint search = new InteriorPoint(this);
    hasConverged = search.converge();
    curvatures = search.curvatures();
    deviance = devianceNow();
  }

  /** So few components that each is measured, growing as for any smoother: 3 N^(1/5). */
  static int componentsFor(Problem problem) {
    return (int) Math.max(6, Math.round(3 * Math.pow(problem.effectiveEvents(), 0.2)));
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
              ? Math.max(guess, Math.min(InteriorPoint.BARRIER, block.errors[p]))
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
        Arrays.stream(splines).map(HaloTemplate::current).toArray(Banded[]::new),
        Vectors.tabulate(own.length, k -> blocks.get(k).gain(own[k])),
        columns);
  }

  /** The basis of every spline that gives signal here. */
  HaloBasis fineBasis() {
    return HaloBasis.fine(sensitivity());
  }

  /** The halo's components and each block's fitted parameters, of which a function is taken. */
  double[] listed(double[] ofHalo, ToDoubleBiFunction<Integer, Integer> ofOwn) {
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

  void move(double[] change, double length) {
    Vectors.addScaled(halo, length, change, 0, halo.length);
    int at = halo.length;
    for (int k = 0; k < own.length; k++) {
      Block block = blocks.get(k);
      for (int p : block.fitted) {
        own[k][p] += length * change[at++];
      }
      own[k][Block.EXPOSURE] = Math.max(-InteriorPoint.TO_BOUNDARY, own[k][Block.EXPOSURE]);
      if (block.errors[Block.SHIFT] > 0) {
        double reach = widestShift(k);
        own[k][Block.SHIFT] = Math.max(-reach, Math.min(reach, own[k][Block.SHIFT]));
        splines[k].moveTo(own[k][Block.SHIFT]);
      }
    }
    evaluate();
  }

  double widestShift(int k) {
    return (ScaleShifts.REACH + 1) * blocks.get(k).errors[Block.SHIFT];
  }

  /** See {@link InteriorPoint#curvatures}. */
  double[] curvatures() {
    return curvatures;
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

  double devianceNow() {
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
